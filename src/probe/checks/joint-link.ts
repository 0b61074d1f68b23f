/**
 * Linking many test programs in one run. Each is compiled alone. Their objects then get private names for all that they
 * define, so none can satisfy or clash with another, and a program links exactly if none of its symbols stays undefined.
 */
import { readBytes, writeFile } from '../../host/files.ts';
import { isLibrary } from '../arguments.ts';
import { Batcher } from '../batcher.ts';
import { type Basis, joinBases } from '../cache/cache.ts';
import { type ObjectFile, parseObject } from '../elf.ts';
import { Memo, type Ticket } from '../scheduler.ts';
import type { Toolchain } from '../toolchain/toolchains.ts';
import type { Workshop } from '../workshop.ts';
import type { Job } from './plan.ts';
import type { Outcome, Runner } from './runner.ts';
import { undefinedSymbols } from './traces.ts';

export interface Linked {
  readonly ok: boolean;
  /** The compiler's messages; the linker's too if the program was linked alone. */
  readonly messages: string;
  readonly undefinedSymbols: readonly string[];
  /** The undefined symbols are all that is wrong with the program. */
  readonly otherwiseSound: boolean;
  readonly basis: Basis;
}

const COMPILE_ONLY =
  /^-(?:[IDU].|isystem|iquote|idirafter|include$|std=|O[0-3sg]?$|g\d?$|pipe$|pedantic|W(?![lap],)|f(?:no-)?(?:strict-aliasing|common|wrapv|builtin|pi[ce]$|PI[CE]$|omit-frame-pointer|visibility=|trivial-auto-var-init=|zero-call-used-regs=))/;
const X86_FEATURE = /^-m(?:cx16|popcnt|bmi2?|aes|pclmul|s?sse[\d.]*|avx\w*)$/;
const LINK_ONLY =
  /^-(?:L.|static$|static-pie$|(?:no-)?pie$|rdynamic$|fuse-ld=|Wl,(?:-z,(?:relro|now|noexecstack)|--(?:start-group|end-group|warn-common|(?:no-)?as-needed|allow-shlib-undefined|export-dynamic)|-O1|-rpath(?:-link)?[,=][^,]+)$)/;
const BOTH_STEPS =
  /^-(?:pthread$|m(?:31|32|x32|64)$|m(?:arch|tune|cpu|abi)=|m(?:little|big)-endian$|-sysroot=|-target=|fstack-protector)/;
const VALUE_FOLLOWS = /^-(?:isystem|iquote|idirafter|include)$/;
const LINKERS = ['ld.bfd', 'ld.gold', 'ld.lld', 'ld.mold'];

/** The job as a compile and a link, if every flag is known not to make programs affect one another. */
function separateSteps(job: Job, { linker }: Toolchain): { compile: Job; link: Job } | undefined {
  const { compiler } = job;
  if (compiler.language !== 'c' || !('__ELF__' in compiler.macros) || !LINKERS.includes(linker.id)) return undefined;
  const stepOf = (arg: string, index: number, args: readonly string[]): 'compile' | 'link' | 'both' | undefined => {
    // Clang warns about link flags that it does not use.
    if (BOTH_STEPS.test(arg) || (compiler.id === 'clang' && /^-W.*(?:error$|unused-command-line)/.test(arg)))
      return 'both';
    if (COMPILE_ONLY.test(arg) || X86_FEATURE.test(arg) || VALUE_FOLLOWS.test(args[index - 1] ?? '')) return 'compile';
    return LINK_ONLY.test(arg) || isLibrary(arg) ? 'link' : undefined;
  };
  const all = [...job.before, ...job.after];
  const own = compiler.command.slice(1);
  if (!all.every(stepOf) || !own.every((arg, index) => ['compile', 'both'].includes(stepOf(arg, index, own) ?? '')))
    return undefined;
  // Outside a group, what one program takes from an earlier library can complete what another takes from a later one.
  if (all.filter(isLibrary).length > 1 && !all.includes('-Wl,--start-group')) return undefined;
  const without = (step: string): Pick<Job, 'before' | 'after'> => ({
    before: job.before.filter((arg, index, args) => stepOf(arg, index, args) !== step),
    after: job.after.filter((arg, index, args) => stepOf(arg, index, args) !== step),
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

  async link(job: Job, toolchain: Toolchain, ticket: Ticket): Promise<Linked> {
    return (await this.#linkJointly(job, toolchain, ticket)) ?? this.linkAlone(job, toolchain, ticket);
  }

  async linkAlone(job: Job, toolchain: Toolchain, ticket: Ticket): Promise<Linked> {
    const { ok, messages, basis } = await this.#runner.compile(job, toolchain, ticket);
    return { ok, messages, basis, undefinedSymbols: ok ? [] : undefinedSymbols(messages), otherwiseSound: ok };
  }

  async #linkJointly(job: Job, toolchain: Toolchain, ticket: Ticket): Promise<Linked | undefined> {
    const steps = separateSteps(job, toolchain);
    if (!steps) return undefined;
    const { compile, link } = steps;
    const compileAlone = (asker: Ticket): Promise<Outcome> => this.#runner.compile(compile, toolchain, asker);
    // Library checks all link the same empty program.
    const reusable = !job.source.includes('#');
    const compileKey = JSON.stringify([toolchain.command, compile.before, compile.after, job.inBuildDir, job.source]);
    const { ok, messages, path, basis } = await (reusable
      ? this.#objects.get(compileKey, ticket, compileAlone)
      : compileAlone(ticket));
    if (!ok) return { ok, messages, basis, undefinedSymbols: [], otherwiseSound: false };
    const object = parseObject(readBytes(path) ?? Buffer.alloc(0));
    if (!object?.defined.includes('main')) return undefined;
    const key = JSON.stringify([
      toolchain.command,
      link.before,
      link.after,
      job.inBuildDir,
      definesForLibraries(object, link) && path,
    ]);
    const verdict = await this.#batcher.add(key, { object, path }, { work: 'joint-link', ticket }, (members, shared) =>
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
    // The link then goes on to its end, and fails only for some other reason.
    const after = [...link.after, '-Wl,--warn-unresolved-symbols'];
    const title = members.length === 1 ? link.title : `${members.length} programs (link)`;
    const { ok, messages, basis } = await this.#runner.link({ ...link, title, after }, paths, toolchain, ticket);
    const missing = undefinedSymbols(messages);
    // A symbol that a library lacks counts against whichever programs use that library, and the messages do not say which.
    const librariesLack = missing.length > 0 && /\.(?:a|so)\b|more undefined|more times/.test(messages);
    const explained = missing.every((symbol) => members.some(({ object }) => object.required.includes(symbol)));
    const otherwiseSound = ok && explained && !librariesLack;
    if (members.length === 1) {
      const links = ok && missing.length === 0;
      return [{ ok: links, messages: ok ? '' : messages, undefinedSymbols: missing, otherwiseSound, basis }];
    }
    return members.map(({ object }) => {
      const own = missing.filter((symbol) => object.required.includes(symbol));
      return otherwiseSound || (own.length > 0 && explained)
        ? { ok: own.length === 0, messages: '', undefinedSymbols: own, otherwiseSound, basis }
        : undefined;
    });
  }
}
