/** Answers a check in the cheapest way that is certain: from what is known, the cache, a shared run or its own run. */
import { readBytes } from '../../host/files.ts';
import { Batcher } from '../batcher.ts';
import { joinBases } from '../cache/cache.ts';
import { Memo, type Ticket } from '../scheduler.ts';
import { flagIdentity } from '../toolchain/flags.ts';
import type { Toolchains } from '../toolchain/toolchains.ts';
import type { Answer, Check, RunResult } from '../types.ts';
import type { Workshop } from '../workshop.ts';
import { JointLinker, type Linked } from './joint-link.ts';
import { type Job, planCheck, shownCommand } from './plan.ts';
import * as programs from './programs.ts';
import { Runner } from './runner.ts';
import { flagComplaint, foreignFlagWarnings, shareFlag, shareLinkFlag } from './shared-flags.ts';
import { shareHeaders } from './shared-headers.ts';
import { absenceOf, shareLibrary } from './shared-libraries.ts';
import { NOT_BUILT_IN, shareDeclaration, shareFunction, shareLookup, shareNumber } from './shared-programs.ts';
import { describeUndefined } from './traces.ts';
import { gist, type Share, type Tools, type Verdict } from './verdict.ts';

/** Equal for checks that are the same program, command and question. */
function keyOf(check: Check, { compiler, mode, source, file, before, after }: Job): string {
  const variant = [
    'run' in check && check.run,
    'wrapper' in check && check.wrapper,
    check.kind === 'verbatim' && [check.mode, check.wantOutput],
  ];
  return JSON.stringify([check.kind, variant, compiler.language, compiler.command, mode, before, after, file, source]);
}

/** Answers that need no process. */
function evident(check: Check, { after }: Job): Verdict['value'] | undefined {
  const { macros, target } = check.compiler;
  if (
    check.kind === 'function-attribute' &&
    /^dll/.test(check.name) &&
    !['windows', 'cygwin'].includes(target.system)
  ) {
    return { ok: false, output: 'the attribute is for Windows' };
  }
  const keepsTarget = after.every((arg) => /^-(?:[DUIOg]|W(?![ap],)|std=|pipe$|pthread$)/.test(arg));
  if (
    check.kind === 'sizeof' &&
    /^void ?\*$/.test(check.type) &&
    !check.prefix &&
    keepsTarget &&
    macros.__SIZEOF_POINTER__
  ) {
    return { ok: true, output: '', number: target.pointerBytes };
  }
  return undefined;
}

function shareOf(check: Check, job: Job, tools: Tools): Share<unknown> | undefined {
  switch (check.kind) {
    case 'flag':
      return shareFlag(check, job, tools);
    case 'link-flag':
      return shareLinkFlag(check, job, tools);
    case 'function':
      return shareFunction(check, job, tools);
    case 'sizeof':
    case 'alignment':
    case 'compute-int':
      return shareNumber(check, job, tools);
    case 'library':
      return shareLibrary(check, job, tools);
    case 'header':
    case 'define':
      return shareLookup(check, job, tools);
    case 'compiles':
    case 'links':
    case 'verbatim':
      return shareHeaders(check, job, tools);
    default:
      return shareDeclaration(check, job, tools);
  }
}

function linkVerdict({ ok, messages, undefinedSymbols, basis }: Linked, shorten = (text: string) => text): Verdict {
  const output = ok ? '' : undefinedSymbols.length > 0 ? describeUndefined(undefinedSymbols) : shorten(messages);
  return { value: { ok, output }, basis };
}

export class Checker {
  readonly #workshop: Workshop;
  readonly #toolchains: Toolchains;
  readonly #runner: Runner;
  readonly #linker: JointLinker;
  /** Absent when every check is to run alone. */
  readonly #batcher: Batcher<unknown, Verdict> | undefined;
  readonly #answers = new Memo<Answer>();
  readonly #misses = new Map<string, Promise<undefined>>();

  constructor(workshop: Workshop, toolchains: Toolchains) {
    this.#workshop = workshop;
    this.#toolchains = toolchains;
    this.#runner = new Runner(workshop);
    this.#linker = new JointLinker(workshop, this.#runner);
    this.#batcher = workshop.session.env.TSCONFIGURE_NO_BATCH ? undefined : new Batcher(workshop.scheduler);
  }

  plan(check: Check): { job: Job; key: string } {
    const job = planCheck(check);
    return { job, key: keyOf(check, job) };
  }

  check(check: Check, asker: Ticket, { job, key } = this.plan(check)): Promise<Answer> {
    return this.#answers.get(key, asker, async (ticket) => {
      let missed = (): void => {};
      this.#misses.set(
        key,
        new Promise((resolve) => {
          missed = () => resolve(undefined);
        }),
      );
      const evidence = { command: shownCommand(job), source: job.source };
      const known = evident(check, job);
      if (known) return { ...evidence, ...known };
      const { cache, session } = this.#workshop;
      const args = [...job.before, ...job.after];
      const toolchain = await this.#toolchains.forCheck(job.compiler, args, ticket);
      const tools = { runner: this.#runner, linker: this.#linker, toolchain };
      const identity = flagIdentity(
        [...job.compiler.command.slice(1), ...args],
        job.inBuildDir ? session.buildDir : undefined,
      );
      const { value } = await cache.remember(toolchain.shelf, [key, identity], () => {
        missed();
        return this.#decide(check, job, tools, ticket);
      });
      return { ...evidence, ...value };
    });
  }

  /** The answer if it is to be had without waiting for the compiler. The check is queued either way. */
  checkIfKnown(check: Check, asker: Ticket, planned: { job: Job; key: string }): Promise<Answer | undefined> {
    const result = this.check(check, asker, planned);
    return Promise.race([result, this.#misses.get(planned.key)]);
  }

  async #decide(check: Check, job: Job, tools: Tools, ticket: Ticket): Promise<Verdict> {
    const share = this.#batcher && shareOf(check, job, tools);
    const group =
      share &&
      JSON.stringify([
        check.kind === 'function',
        job.mode,
        job.source === programs.QUIET_PROGRAM,
        job.compiler.language,
        tools.toolchain.command,
        share.key,
      ]);
    const shared =
      share && group
        ? await this.#batcher?.add(
            group,
            share.item,
            { work: share.slow ? 'slow-batch' : 'batch', ticket },
            share.attempt,
          )
        : undefined;
    const first = shared ?? (await this.#alone(check, job, tools, ticket));
    if (first.value.ok) return first;
    const refusal = { value: { ok: false, output: first.value.output }, basis: first.basis };
    // A name that is no function may be a built-in, and in C++ one that is no value may be a class or template.
    let second: string | undefined;
    if (check.kind === 'function') {
      if (first.value.text === NOT_BUILT_IN) return refusal;
      second = programs.builtinProgram(check.prefix ?? '', check.name);
    } else if (check.kind === 'header-symbol' && job.compiler.language === 'cpp') {
      second = programs.lines(check.prefix ?? '', programs.include(check.header), `using ${check.symbol};`);
    } else return first;
    const retry = { ...job, source: job.mode === 'link' ? second : second + programs.EMPTY_MAIN };
    const { ok, basis } = await (job.mode === 'link'
      ? this.#link(retry, tools, ticket)
      : this.#runner.compile(retry, tools.toolchain, ticket));
    return { value: ok ? { ok, output: '' } : refusal.value, basis: joinBases(first.basis, basis) };
  }

  #link(job: Job, { toolchain }: Tools, ticket: Ticket): Promise<Linked> {
    return this.#batcher ? this.#linker.link(job, toolchain, ticket) : this.#linker.linkAlone(job, toolchain, ticket);
  }

  async #alone(check: Check, job: Job, tools: Tools, ticket: Ticket): Promise<Verdict> {
    if (check.kind === 'function') return linkVerdict(await this.#link(job, tools, ticket), gist);
    if (check.kind === 'links' || (check.kind === 'verbatim' && check.mode === 'link' && !check.wantOutput)) {
      return linkVerdict(await this.#link(job, tools, ticket));
    }
    const { ok, messages, stdout, path, basis } = await this.#runner.compile(job, tools.toolchain, ticket);
    const verdict = (value: Partial<Verdict['value']>): Verdict => ({
      value: { ok, output: ok ? '' : gist(messages), ...value },
      basis,
    });
    const product = (): string => readBytes(path)?.toString('latin1') ?? '';
    switch (check.kind) {
      case 'flag': {
        const [foreign] = foreignFlagWarnings(job, messages);
        return verdict({ ok: ok && !foreign, output: ok && !foreign ? '' : flagComplaint(foreign ?? messages) });
      }
      case 'library':
        return verdict({ output: ok ? '' : (absenceOf(check.library, messages) ?? messages) });
      case 'link-flag':
        return verdict({ output: ok ? '' : messages });
      case 'header':
        return verdict(messages.includes(': no such header"') ? { output: `${check.header}: no such header` } : {});
      case 'define':
        return verdict({ text: programs.expansionIn(stdout) });
      case 'underscore-prefix':
        return verdict({ ok: programs.expansionIn(stdout) === '_' });
      case 'sizeof':
      case 'alignment':
      case 'compute-int': {
        const number = ok ? programs.numberIn(product()) : undefined;
        return verdict({ ok: number !== undefined, number: number ?? -1 });
      }
      case 'sanity': {
        if (!ok || !check.run || check.compileOnly) return verdict({ output: messages });
        const run = await this.#execute([path], job, ticket);
        // The program needs only what the linker read, so a success can be stored.
        if (run.status === 0) return verdict({ output: messages, run });
        return {
          value: { ok: false, output: run.stderr.trim() || `the program ended with status ${run.status}`, run },
          basis: undefined,
        };
      }
      case 'runs':
      case 'verbatim': {
        if (ok && (check.kind === 'runs' || check.mode === 'run')) {
          const run = await this.#execute([...('wrapper' in check ? (check.wrapper ?? []) : []), path], job, ticket);
          return { value: { ok, output: messages, run }, basis: undefined };
        }
        const wanted = ok && check.kind === 'verbatim' && check.wantOutput;
        return verdict({ output: messages, text: job.mode === 'preprocess' ? stdout : wanted ? product() : undefined });
      }
      case 'compiles':
        return verdict({ output: messages });
      default:
        return verdict({});
    }
  }

  async #execute(command: readonly string[], { title }: Job, ticket: Ticket): Promise<RunResult> {
    const workshop = this.#workshop;
    const request = {
      work: 'quick',
      ticket,
      title,
      cwd: workshop.scratch,
      env: workshop.session.env,
      mayCrash: true,
    } as const;
    const { status, stdout, stderr } = await workshop.scheduler.run(command, request);
    return { status, stdout, stderr: stderr.includes(workshop.scratch) ? workshop.tidy(stderr) : stderr };
  }
}
