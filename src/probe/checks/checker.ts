/** Answers a check in the cheapest way that is exact: from the cache, a shared run or its own run. */
import { isAbsolute } from '../../host/paths.ts';
import { Batcher } from '../batcher.ts';
import { Memo, type Ticket } from '../scheduler.ts';
import { allows, firstReasons } from '../shortcuts/declined.ts';
import type { Flag } from '../shortcuts/flags.ts';
import type { Toolchains } from '../toolchain/toolchains.ts';
import type { Answer, Check, Declined } from '../types.ts';
import type { Workshop } from '../workshop.ts';
import { declinedFor, flagsOf } from './exactness.ts';
import { JointLinker } from './joint-link.ts';
import { runAlone, trySecondForm } from './lone.ts';
import { isMeasurement } from './numbers.ts';
import { type Job, type Planned, shownCommand } from './plan.ts';
import { Runner } from './runner.ts';
import { shareOf, sharingShortcuts } from './sharing.ts';
import type { Tools, Verdict } from './verdict.ts';

interface Decided extends Verdict {
  readonly declined: readonly Declined[];
}

function answerOf({ check, job }: Planned, { value, declined }: Decided): Answer {
  const { digits = '-1', ...rest } = value;
  const answer = { command: shownCommand(job), source: job.source, ...rest, ...(declined.length > 0 && { declined }) };
  if (!isMeasurement(check)) return answer;
  return { ...answer, number: Number.isSafeInteger(Number(digits)) ? Number(digits) : BigInt(digits) };
}

const mayNameRelativePath = ({ paths, words: [name = ''] }: Flag, { files }: Job): boolean =>
  !paths.every((path) => isAbsolute(path) || files?.[path] !== undefined) ||
  /^-(?:include|imacros|Wl,.*-rpath)/.test(name);

/** Meson asks no compiler about these. */
function isWindowsAttributeElsewhere(check: Check): boolean {
  const forWindows = ['windows', 'cygwin'].includes(check.compiler.target.system);
  return check.kind === 'function-attribute' && check.name.startsWith('dll') && !forWindows;
}

export class Checker {
  readonly #workshop: Workshop;
  readonly #toolchains: Toolchains;
  readonly #runner: Runner;
  readonly #linker: JointLinker;
  readonly #batcher: Batcher<unknown, Verdict>;
  readonly #decided = new Memo<Decided>();
  readonly #misses = new Map<string, Promise<undefined>>();

  constructor(workshop: Workshop, toolchains: Toolchains) {
    this.#workshop = workshop;
    this.#toolchains = toolchains;
    this.#runner = new Runner(workshop);
    this.#linker = new JointLinker(workshop, this.#runner);
    this.#batcher = new Batcher(workshop.scheduler);
  }

  async check(planned: Planned, asker: Ticket, early: boolean): Promise<Answer> {
    return answerOf(planned, await this.#recall(planned, asker, early));
  }

  /** The answer if it is to be had without waiting for the compiler. The check is queued either way. */
  checkIfKnown(planned: Planned, asker: Ticket): Promise<Answer | undefined> {
    const result = this.check(planned, asker, true);
    return Promise.race([result, this.#misses.get(planned.key)]);
  }

  #recall({ check, job, key }: Planned, asker: Ticket, early: boolean): Promise<Decided> {
    return this.#decided.get(this.#workshop.buildDirRequests.keyFor(key, early), asker, async (ticket) => {
      let onMiss = (): void => {};
      this.#misses.set(
        key,
        new Promise((resolve) => {
          onMiss = () => resolve(undefined);
        }),
      );
      if (isWindowsAttributeElsewhere(check))
        return { value: { ok: false, output: 'the attribute is for Windows' }, basis: [], declined: [] };
      const workshop = this.#workshop;
      const toolchain = await this.#toolchains.forCheck(job.compiler, [...job.before, ...job.after], ticket);
      const flags = flagsOf(job);
      const declined = firstReasons(declinedFor(job, toolchain, flags), ['cache', ...sharingShortcuts(check, job)]);
      workshop.noteDeclined(job.title, declined);
      const linker = !workshop.alone && allows(declined, 'shared-link') ? this.#linker : undefined;
      const tools = { workshop, runner: this.#runner, linker, toolchain };
      const decide = (): Promise<Verdict> => this.#decide(check, job, tools, declined, ticket);
      const start =
        job.inBuildDir && flags.some((flag) => mayNameRelativePath(flag, job)) ? workshop.session.buildDir : '';
      // With `declined`, so that nothing is used that was kept for this compiler in a plainer environment.
      const situation = [toolchain.plan, toolchain.declined, start];
      const verdict = await workshop.cache.remember(toolchain.shelf, [key, situation], decide, { ticket, onMiss });
      return { ...verdict, declined };
    });
  }

  async #decide(check: Check, job: Job, tools: Tools, declined: readonly Declined[], ticket: Ticket): Promise<Verdict> {
    const mayShare = !this.#workshop.alone && allows(declined, ...sharingShortcuts(check, job));
    const shared = mayShare ? await this.#share(check, job, tools, ticket) : undefined;
    const first = shared ?? (await runAlone(check, job, tools, ticket));
    return first.value.ok ? first : trySecondForm(check, job, first, tools, ticket);
  }

  async #share(check: Check, job: Job, tools: Tools, ticket: Ticket): Promise<Verdict | undefined> {
    const share = shareOf(check, job, tools);
    if (!share) return undefined;
    const group = JSON.stringify([job.mode, job.compiler.language, tools.toolchain.command, share.key]);
    const turn = { work: share.slow ? 'slow-batch' : 'batch', ticket } as const;
    return this.#batcher.add(group, share.item, turn, async (items, together) =>
      items.length > 1 || share.worthOne ? share.attempt(items, together) : [undefined],
    );
  }
}
