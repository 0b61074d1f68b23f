/** How each kind of request is named, answered and reported. */
import { joinWords } from '../host/shell-words.ts';
import { digestOf } from './cache/stamps.ts';
import { Checker } from './checks/checker.ts';
import { type Planned, planCheck } from './checks/plan.ts';
import { helperTitle, runHelper } from './helpers.ts';
import { findLibrary } from './packages/libraries.ts';
import { Packages } from './packages/packages.ts';
import type { Ticket } from './scheduler.ts';
import { detectArchiver } from './toolchain/archiver.ts';
import { Toolchains } from './toolchain/toolchains.ts';
import type * as T from './types.ts';
import type { Workshop } from './workshop.ts';

type Kind = T.ProbeRequest['kind'];
export type RequestOf<K extends Kind> = Extract<T.ProbeRequest, { kind: K }>['request'];

export interface Answers {
  compiler: T.Detected<T.Compiler>;
  archiver: T.Detected<T.Archiver>;
  check: T.Answer;
  library: T.LibraryAnswer;
  'pkg-config': T.Detected<string>;
  package: T.PackageAnswer;
  query: T.RunResult;
  helper: T.RunResult;
}

/** Who is asking. */
export interface Caller {
  readonly ticket: Ticket;
  /** Nobody waits for it yet, so configure may still write files that it reads. */
  readonly early: boolean;
  /** Answers the checks that a search for a library is made of. The look-ahead puts guesses here. */
  readonly check?: (check: T.Check) => Promise<T.Answer>;
}

export interface Probe<Value> {
  /** Equal for requests that have the same answer. */
  readonly key: string;
  readonly title: string;
  run(caller: Caller): Promise<Value>;
  report(value: Value): T.ProbeReport;
}

/** A compiler is known by its command; its hundreds of macros would only make keys long. */
const keyOf = (...parts: unknown[]): string =>
  JSON.stringify(parts, (name, value) => (name === 'compiler' && value ? [value.language, value.command] : value));

function reportDetected<V>(
  detected: T.Detected<V>,
  command: readonly string[],
  describe: (value: V) => Pick<T.ProbeReport, 'result' | 'particulars'>,
): T.ProbeReport {
  if (!detected.found) return { ...detected.evidence, result: detected.reason };
  return { command, output: '', ...describe(detected.value) };
}

function reportRun(
  command: readonly string[],
  { status, stdout, stderr }: T.RunResult,
  printed = stdout,
): T.ProbeReport {
  return { command, output: (stdout + stderr).trim(), result: `exit status ${status}`, particulars: printed.trim() };
}

function reportCheck(check: T.Check, answer: T.Answer): T.ProbeReport {
  const { ok, number, text, run, command, output, source, declined } = answer;
  let particulars = run ? `exit status ${run.status}\n${run.stdout}`.trim() : text;
  // An object file holds the names of scratch files too. Callers look in it for words.
  if (check.kind === 'verbatim' && check.wantOutput) particulars = text?.match(/[A-Za-z]{8,}/g)?.join(' ');
  const yes = number === undefined ? 'yes' : String(number);
  return { command, output, source, declined, result: ok ? yes : 'no', particulars };
}

function describeCompiler(compiler: T.Compiler): Pick<T.ProbeReport, 'result' | 'particulars'> {
  const { banner, linker, path, macros, includeDirs, libraryDirs } = compiler;
  const macroDigest = digestOf(JSON.stringify(macros));
  return {
    result: `${banner}, ${linker.id} ${linker.version}`,
    particulars: [path, `macros ${macroDigest}`, joinWords(includeDirs), joinWords(libraryDirs)].join('\n'),
  };
}

/** It remembers all that it learns, and so serves only until files may have changed. */
export class Prober {
  readonly checker: Checker;
  readonly #workshop: Workshop;
  readonly #toolchains: Toolchains;
  readonly #packages: Packages;

  constructor(workshop: Workshop) {
    this.#workshop = workshop;
    this.#toolchains = new Toolchains(workshop);
    this.checker = new Checker(workshop, this.#toolchains);
    this.#packages = new Packages(workshop);
  }

  prepare<K extends Kind>(kind: K, request: RequestOf<K>): Probe<Answers[K]> {
    return this.#kinds[kind](request);
  }

  #check(planned: Planned, { ticket, early }: Caller): Promise<T.Answer> {
    return this.checker.check(planned, ticket, early);
  }

  #findLibrary(request: T.LibraryRequest, caller: Caller): Promise<T.LibraryAnswer> {
    return findLibrary(request, caller.check ?? ((link) => this.#check(planCheck(link), caller)));
  }

  readonly #kinds: { readonly [K in Kind]: (request: RequestOf<K>) => Probe<Answers[K]> } = {
    check: (check) => {
      const planned = planCheck(check);
      return {
        key: planned.key,
        title: planned.job.title,
        run: (caller) => this.#check(planned, caller),
        report: (answer) => reportCheck(check, answer),
      };
    },
    compiler: (request) => ({
      key: keyOf('detect', request),
      title: `${request.language} compiler`,
      run: ({ ticket }) => this.#toolchains.detect(request, ticket),
      report: (detected) => reportDetected(detected, request.command, describeCompiler),
    }),
    archiver: (candidates) => ({
      key: keyOf('archiver', candidates),
      title: 'archiver',
      run: ({ ticket }) =>
        detectArchiver(candidates, this.#workshop.session.env, (request) => runHelper(this.#workshop, request, ticket)),
      report: (detected) =>
        reportDetected(detected, [], ({ path, thinFlags }) => ({ result: path, particulars: thinFlags })),
    }),
    library: (request) => ({
      key: keyOf('library', request),
      title: `library ${request.name}`,
      run: (caller) => this.#findLibrary(request, caller),
      report: ({ linkArgs, ...evidence }) => ({ ...evidence, result: linkArgs?.join(' ') ?? 'no' }),
    }),
    'pkg-config': (tool) => ({
      key: keyOf('pkg-config', tool),
      title: 'pkg-config',
      run: ({ early }) => this.#packages.toolFor(tool, early).detect(),
      report: (detected) => reportDetected(detected, [...tool.command, '--version'], (result) => ({ result })),
    }),
    package: (request) => ({
      key: keyOf('package', request),
      title: `package ${request.name}`,
      run: (caller) => this.#packages.find(request, caller, (library) => this.#findLibrary(library, caller)),
      report: ({ package: found, fault: _, ...evidence }) => ({
        ...evidence,
        result: found?.version ?? 'no',
        particulars: found && joinWords([...found.compileArgs, ...found.linkArgs]),
      }),
    }),
    query: ({ tool, args }) => ({
      key: keyOf('query', tool, args),
      title: `pkg-config ${args.join(' ')}`,
      run: ({ ticket, early }) => this.#packages.toolFor(tool, early).query(args, ticket),
      report: (result) => reportRun([...tool.command, ...args], result),
    }),
    helper: (request) => ({
      key: keyOf('helper', request.command, request.cwd, request.scratch, request.env, request.stdin),
      title: helperTitle(request),
      run: ({ ticket }) => runHelper(this.#workshop, request, ticket),
      report: (result) => reportRun(request.command, result, request.onlyStatus ? '' : result.stdout),
    }),
  };
}
