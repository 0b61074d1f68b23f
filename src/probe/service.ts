import { findOnPath } from '../host/path-search.ts';
import type { Session } from '../host/session.ts';
import { Checker } from './checks/checker.ts';
import { guessAnswer } from './checks/guess.ts';
import { Guesses } from './guesses.ts';
import { helperTitle, runHelper } from './helpers.ts';
import { formatLog } from './log.ts';
import { findLibrary } from './packages/libraries.ts';
import { resolvePackage } from './packages/link-line.ts';
import { PkgConfig } from './packages/pkg-config.ts';
import { Memo, Need, Ticket } from './scheduler.ts';
import { detectArchiver } from './toolchain/archiver.ts';
import { Toolchains } from './toolchain/toolchains.ts';
import type * as T from './types.ts';
import { Workshop } from './workshop.ts';

type Role = 'real' | 'background' | 'last' | 'guessing';
type Listener = Parameters<T.ProbeService['onWait']>[0];
type Report = Omit<T.ProbeRecord, 'title'>;

const yesOrNo = (found: unknown): string => (found ? 'yes' : 'no');

/** A compiler is known by its command; its hundreds of macros would only make keys long. */
const keyOf = (...parts: unknown[]): string =>
  JSON.stringify(parts, (name, value) => (name === 'compiler' && value ? [value.language, value.command] : value));

function reportDetected<V>(
  detected: T.Detected<V>,
  command: readonly string[],
  describe: (value: V) => string,
): Report {
  return detected.found
    ? { command, output: '', result: describe(detected.value) }
    : { ...detected.evidence, result: detected.reason };
}

const reportRun = (command: readonly string[], { status, stdout, stderr }: T.RunResult): Report => ({
  command,
  output: (stdout + stderr).trim(),
  result: `exit status ${status}`,
});

export function createProbes(session: Session, options: T.ProbeOptions): T.ProbeService {
  const listeners = new Set<Listener>();
  const unannounced = new Set<Parameters<Listener>[0]>();
  const workshop = new Workshop(session, options, announceWaits);
  const toolchains = new Toolchains(workshop);
  const checker = new Checker(workshop, toolchains);
  const pkgConfigs = new Map<string, PkgConfig>();
  const memo = new Memo<unknown>();
  const guesses = new Guesses();
  /** The libraries and packages that the look-ahead has asked for, with the result where that rests on no guess. */
  const foreseen = new Map<string, unknown>();
  const records = new Map<string, T.ProbeRecord | undefined>();
  const buildDirInKeys = JSON.stringify(session.buildDir).slice(1, -1);

  /** Runs a tick after a request, by when every answer that needs no process has settled. */
  function announceWaits(): void {
    const waits = [...unannounced];
    unannounced.clear();
    for (const wait of waits) {
      for (const listener of listeners) {
        const lookingAhead = listener(wait);
        if (lookingAhead instanceof Promise) workshop.scheduler.hold(lookingAhead);
      }
    }
  }

  /** Configure may yet write the files that such a request reads, so an early answer is of no use to a real caller. */
  const readsBuildDir = (key: string): boolean => key.includes(buildDirInKeys);

  function pkgConfigFor(tool: T.PkgConfigTool, role: Role): PkgConfig {
    const own = keyOf(tool.command, tool.cross, tool.path, tool.libdir, tool.sysroot);
    const key = role !== 'real' && readsBuildDir(own) ? `early ${own}` : own;
    const known = pkgConfigs.get(key) ?? new PkgConfig(workshop, tool);
    pkgConfigs.set(key, known);
    return known;
  }

  function view(role: Role): T.Probes {
    const asker = new Ticket(role === 'real' ? Need.now : role === 'last' ? Need.last : Need.soon);

    function ask<V>(
      key: string,
      title: string,
      compute: (ticket: Ticket) => Promise<V>,
      report: (value: V) => Report,
    ): Promise<V> {
      const wait = { title, queued: memo.has(key) || foreseen.has(key) || guesses.expects(key) };
      const result = memo.get(key, asker, compute) as Promise<V>;
      if (role !== 'real' || records.has(key)) {
        // The work may have been withdrawn, and be wanted again.
        workshop.scheduler.wake();
        // A prefetcher may drop the promise; the error then waits for a real caller.
        result.catch(() => {});
        return result;
      }
      records.set(key, undefined);
      unannounced.add(wait);
      workshop.scheduler.wake();
      const record = (value: V): void => {
        const { command, output, source, result: text } = report(value);
        records.set(key, { title, result: text, command, output, source });
        unannounced.delete(wait);
      };
      result.then(record, () => unannounced.delete(wait));
      return result;
    }

    const early = (key: string): string => (role !== 'real' && readsBuildDir(key) ? `early ${key}` : key);

    async function check(request: T.Check): Promise<T.Answer> {
      const planned = checker.plan(request);
      const { job, key } = planned;
      if (role === 'guessing') {
        // A test program can do anything, so it runs only if the project really asks for it.
        if (request.kind === 'runs' || readsBuildDir(key)) return guessAnswer(request, job);
        workshop.scheduler.wake();
        return (await checker.checkIfKnown(request, guesses.add(key), planned)) ?? guessAnswer(request, job);
      }
      return ask(
        key,
        job.title,
        (ticket) => checker.check(request, ticket, planned),
        (answer) => ({
          ...answer,
          result: answer.ok && answer.number !== undefined ? String(answer.number) : yesOrNo(answer.ok),
        }),
      );
    }

    async function foresee<V>(key: string, work: (link: typeof check, ticket: Ticket) => Promise<V>): Promise<V> {
      const known = foreseen.get(key) as V | undefined;
      if (known) return known;
      foreseen.set(key, undefined);
      let certain = !readsBuildDir(key);
      const result = await work(async (request) => {
        const answer = await check(request);
        certain &&= !answer.guessed;
        return answer;
      }, asker);
      if (certain) foreseen.set(key, result);
      return result;
    }

    /** For work that is made of checks, which the look-ahead goes through on guesses. */
    function composite<V>(
      key: string,
      title: string,
      work: (link: typeof check, ticket: Ticket) => Promise<V>,
      report: (value: V) => Report,
    ): Promise<V> {
      if (role === 'guessing') return foresee(key, work);
      return ask(early(key), title, (ticket) => work((request) => checker.check(request, ticket), ticket), report);
    }

    const query = (tool: T.PkgConfigTool, args: readonly string[]): Promise<T.RunResult> =>
      ask(
        early(keyOf('query', tool, args)),
        `pkg-config ${args.join(' ')}`,
        (ticket) => pkgConfigFor(tool, role).query(args, ticket),
        (result) => reportRun([...tool.command, ...args], result),
      );

    const probes: T.Probes = {
      check(request) {
        const result = check(request);
        result.catch(() => {});
        return result;
      },
      detectCompiler: (request) =>
        ask(
          keyOf('detect', request),
          `${request.language} compiler`,
          (ticket) => toolchains.detect(request, ticket),
          (detected) =>
            reportDetected(
              detected,
              request.command,
              ({ banner, linker }) => `${banner}, ${linker.id} ${linker.version}`,
            ),
        ),
      detectArchiver: (candidates) =>
        ask(
          keyOf('archiver', candidates),
          'archiver',
          (ticket) =>
            detectArchiver(
              candidates,
              session.env,
              async (request) => (await runHelper(workshop, request, ticket)).value,
            ),
          (detected) => reportDetected(detected, [], ({ path }) => path),
        ),
      findLibrary: (request) =>
        composite(
          keyOf('library', request),
          `library ${request.name}`,
          (link) => findLibrary(request, link),
          (answer) => ({
            ...answer,
            result: answer.linkArgs?.join(' ') ?? 'no',
          }),
        ),
      detectPkgConfig: (tool) =>
        ask(
          keyOf('pkg-config', tool),
          'pkg-config',
          () => pkgConfigFor(tool, role).detect(),
          (detected) => reportDetected(detected, [...tool.command, '--version'], String),
        ),
      findPackage: (request) =>
        composite(
          keyOf('package', request),
          `package ${request.name}`,
          async (link, ticket): Promise<T.PackageAnswer> => {
            const { tool, name, static: isStatic = false } = request;
            const command = [...tool.command, ...(isStatic ? ['--static'] : []), '--cflags', '--libs', name];
            const description = await pkgConfigFor(tool, role).describe(name, isStatic, ticket);
            if ('error' in description) return { command, output: description.error };
            const found = await resolvePackage(request, description, session.buildDir, (library) =>
              findLibrary(library, link),
            );
            return { command, output: [...found.compileArgs, ...found.rawLinkArgs].join(' '), package: found };
          },
          (answer) => ({ ...answer, result: answer.package?.version ?? 'no' }),
        ),
      async packageVariable(tool, name, variable, defines = []) {
        const definitions = defines.map(([key, value]) => `--define-variable=${key}=${value}`);
        const { status, stdout } = await query(tool, [...definitions, `--variable=${variable}`, name]);
        if (status !== 0) return undefined;
        if (stdout.trim() !== '') return stdout.trim();
        return (await query(tool, ['--print-variables', name])).stdout.split('\n').includes(variable) ? '' : undefined;
      },
      pkgConfig: query,
      findProgram: (name) => findOnPath(name, session.env),

      runHelper(request) {
        const key = keyOf('helper', request.command, request.cwd, request.scratch, request.env, request.stdin);
        const result = ask(
          key,
          helperTitle(request),
          (ticket) => runHelper(workshop, request, ticket),
          ({ value }) => reportRun(request.command, value),
        ).then(({ value }) => value);
        result.catch(() => {});
        return result;
      },
      // The look-ahead must not start what it would otherwise only guess at.
      background: (when) => (role === 'guessing' ? probes : views[when ?? 'background']),
      pause: () => (workshop.scheduler.busy ? new Promise((resume) => setImmediate(resume)) : undefined),
      guessing() {
        guesses.startPass();
        return views.guessing;
      },
    };
    return probes;
  }

  const views = { background: view('background'), last: view('last'), guessing: view('guessing') };
  const finished = (): T.ProbeRecord[] => [...records.values()].filter((record) => record !== undefined);
  let closed: Promise<void> | undefined;
  return {
    ...view('real'),
    onWait(listener) {
      listeners.add(listener);
      return () => listeners.delete(listener);
    },
    newWork: () => workshop.cache.misses,

    log: () => formatLog(finished()),
    close() {
      closed ??= workshop.close();
      return closed;
    },
  };
}
