/**
 * Linking many test programs in one run. Each is compiled alone. Their objects then get private names for all that they
 * define, so none can satisfy or clash with another. If that link succeeds, each program links. If it fails, a program
 * that needs an undefined symbol does not, and the others are linked again unless the messages prove them sound.
 */
import { readBytes, writeFile } from '../../host/files.ts';
import { SYSTEM_LIBRARIES } from '../argument-list.ts';
import { isLibrary } from '../arguments.ts';
import { Batcher } from '../batcher.ts';
import { type Basis, joinBases } from '../cache/cache.ts';
import { type ObjectFile, parseObject } from '../elf.ts';
import { Memo, type Ticket } from '../scheduler.ts';
import { type Flag, readFlags, wordsOf } from '../shortcuts/flags.ts';
import type { Toolchain } from '../toolchain/toolchains.ts';
import type { Failure } from '../types.ts';
import type { Workshop } from '../workshop.ts';
import { saysOnlyUndefined, undefinedSymbols } from './messages.ts';
import type { Job } from './plan.ts';
import type { Outcome, Runner } from './runner.ts';
import type { Tools } from './verdict.ts';

export interface Linked {
  readonly ok: boolean;
  /** The compiler's messages; the linker's too if the program was linked alone. */
  readonly messages: string;
  readonly undefinedSymbols: readonly string[];
  readonly failure?: Failure | undefined;
  /** It is certain that the undefined symbols are all that keeps it from linking. */
  readonly otherwiseSound?: boolean;
  readonly basis: Basis;
}

const argsOf = ({ compiler, before, after }: Job): string[] => [...compiler.command.slice(1), ...before, ...after];

const librariesBesideTheSystems = (job: Job): string[] =>
  argsOf(job).filter((arg) => isLibrary(arg) && !SYSTEM_LIBRARIES.some((name) => arg === `-l${name}`));

/** Whether what one program takes from the job's libraries cannot complete what another takes. */
export function canShareLink(job: Job): boolean {
  const args = argsOf(job);
  const grouped = args.filter(isLibrary).length <= 1 || args.includes('-Wl,--start-group');
  return grouped && librariesBesideTheSystems(job).length <= 1;
}

/** The job as a compile and a link. */
function separateSteps(job: Job): { compile: Job; link: Job } | undefined {
  const { compiler } = job;
  if (job.name !== undefined || job.files) return undefined;
  // Assembly can name symbols in ways that a link treats specially.
  if (compiler.language !== 'c' || !('__ELF__' in compiler.macros) || /\b_*asm_*\b/.test(job.source)) return undefined;
  // The command's own flags go to both steps, and Clang warns about those that a step does not use.
  if (!canShareLink(job) || readFlags(compiler.command.slice(1)).some(({ step }) => step === 'link')) return undefined;
  const without = (step: Flag['step']): Pick<Job, 'before' | 'after'> => ({
    before: wordsOf(readFlags(job.before).filter((flag) => flag.step !== step)),
    after: wordsOf(readFlags(job.after).filter((flag) => flag.step !== step)),
  });
  return {
    compile: { ...job, mode: 'compile', ...without('link') },
    link: { ...job, source: '', ...without('compile') },
  };
}

/** Helpers that compilers emit into every object, and that linkers merge. */
const isShared = (symbol: string): boolean => symbol.startsWith('__x86.');

/** Whether the libraries could take any interest in what the object defines beside `main`. */
function definesForLibraries({ defined }: ObjectFile, link: Job): boolean {
  const others = defined.filter((symbol) => symbol !== 'main' && !isShared(symbol));
  const hasLibraries = [...link.before, ...link.after].some((arg) => isLibrary(arg) || arg.startsWith('-static'));
  return others.some((symbol) => hasLibraries || /^(?:_|data_start$)/.test(symbol));
}

interface Member {
  readonly object: ObjectFile;
  readonly path: string;
}

export class JointLinker {
  readonly #workshop: Workshop;
  readonly #runner: Runner;
  readonly #batcher: Batcher<Member, Linked>;
  readonly #objects = new Memo<Outcome>();

  constructor(workshop: Workshop, runner: Runner) {
    this.#workshop = workshop;
    this.#runner = runner;
    this.#batcher = new Batcher(workshop.scheduler);
  }

  /** Undefined if the program must be linked on its own. */
  async link(job: Job, toolchain: Toolchain, ticket: Ticket): Promise<Linked | undefined> {
    const steps = separateSteps(job);
    // Such a program is often tried with one library after another.
    const reusable = !job.source.includes('#');
    // A script seldom links two programs with one library, and its next flags wait for the answer.
    const staysAlone = job.inBuildDir && !reusable && librariesBesideTheSystems(job).length > 0;
    if (!steps || staysAlone) return undefined;
    const { compile, link } = steps;
    const compileAlone = (asker: Ticket): Promise<Outcome> => this.#runner.compile(compile, toolchain, asker);
    const compileKey = JSON.stringify([toolchain.command, compile.before, compile.after, job.inBuildDir, job.source]);
    const { ok, messages, path, failure, basis } = await (reusable
      ? this.#objects.get(compileKey, ticket, compileAlone)
      : compileAlone(ticket));
    // The whole command would not have got as far as its output.
    if (!ok)
      return { ok, messages, basis, undefinedSymbols: [], failure: failure && { ...failure, keepsOutput: true } };
    const object = parseObject(readBytes(path) ?? Buffer.alloc(0));
    if (!object?.defined.includes('main') || !object.hasOrdinaryNeeds) return undefined;
    const key = JSON.stringify([
      toolchain.command,
      link.before,
      link.after,
      job.inBuildDir,
      definesForLibraries(object, link) && path,
    ]);
    // A script's later flags depend on its answers.
    const work = job.inBuildDir ? 'early-link' : 'joint-link';
    const verdict = await this.#batcher.add(key, { object, path }, { work, ticket }, (members, shared) =>
      this.#attempt(link, toolchain, members, shared),
    );
    return (
      verdict && {
        ...verdict,
        messages: [messages, verdict.messages].filter(Boolean).join('\n'),
        basis: joinBases(basis, verdict.basis),
      }
    );
  }

  async #attempt(
    link: Job,
    toolchain: Toolchain,
    members: readonly Member[],
    ticket: Ticket,
  ): Promise<(Linked | undefined)[]> {
    const paths = members.map(({ object, path }, index) => {
      if (members.length === 1) return path;
      const copy = this.#workshop.newFile('o');
      const keeps = (name: string): boolean => isShared(name) || (index === 0 && name === 'main');
      writeFile(
        copy,
        object.renamed((name) => (keeps(name) ? name : `${name}.tsprobe.${index}`)),
      );
      return copy;
    });
    const title = members.length === 1 ? link.title : `${members.length} programs (link)`;
    const { ok, messages, failure, basis } = await this.#runner.link({ ...link, title }, paths, toolchain, ticket);
    if (ok) return members.map(() => ({ ok, messages: '', undefinedSymbols: [], basis }));
    const missing = undefinedSymbols(messages);
    // A symbol that a library lacks belongs in the verdict of the programs that use it, and the messages do not say which.
    const explained = missing.every((symbol) => members.some(({ object }) => object.required.includes(symbol)));
    // GNU ld goes on to the end of a link. It is silent about a library's need of a symbol that a program needs too.
    const complete = toolchain.linker.id === 'ld.bfd' && librariesBesideTheSystems(link).length === 0;
    const otherwiseSound = complete && explained && saysOnlyUndefined(messages);
    if (members.length === 1) return [{ ok, messages, undefinedSymbols: missing, otherwiseSound, failure, basis }];
    return members.map(({ object }) => {
      const own = missing.filter((symbol) => object.required.includes(symbol));
      const decided = own.length > 0 ? explained : otherwiseSound;
      if (!decided) return undefined;
      return { ok: own.length === 0, messages: '', undefinedSymbols: own, otherwiseSound, failure, basis };
    });
  }
}

export async function linkProgram(job: Job, { linker, runner, toolchain }: Tools, ticket: Ticket): Promise<Linked> {
  const joint = await linker?.link(job, toolchain, ticket);
  if (joint) return joint;
  const { ok, messages, failure, basis } = await runner.compile(job, toolchain, ticket);
  return { ok, messages, failure, basis, undefinedSymbols: ok ? [] : undefinedSymbols(messages) };
}
