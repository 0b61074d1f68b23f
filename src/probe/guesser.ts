/** Answers the look-ahead at once: with the real answer if that is known, else with a guess, while the check is queued. */
import { guessAnswer } from './checks/guess.ts';
import { isMeasurement } from './checks/numbers.ts';
import { planCheck } from './checks/plan.ts';
import { mayHaveEffects } from './checks/shared-numbers.ts';
import { ExpectedChecks } from './expected-checks.ts';
import type { Probe, Prober } from './prober.ts';
import type { Ticket } from './scheduler.ts';
import type { Answer, Check } from './types.ts';
import type { Workshop } from './workshop.ts';

export class Guesser {
  readonly checks = new ExpectedChecks();
  readonly #workshop: Workshop;
  readonly #prober: Prober;
  /** The libraries and packages that were asked for, with the result where that rests on no guess. */
  readonly #searches = new Map<string, unknown>();

  constructor(workshop: Workshop, prober: Prober) {
    this.#workshop = workshop;
    this.#prober = prober;
  }

  expects(key: string): boolean {
    return this.#searches.has(key) || this.checks.expects(key);
  }

  async check(check: Check): Promise<Answer> {
    const planned = planCheck(check);
    const { job, key } = planned;
    // A test program can do anything, so it runs only if the project really asks for it.
    const hasEffects = check.kind === 'runs' || (isMeasurement(check) && mayHaveEffects(check));
    if (hasEffects || this.#workshop.buildDirRequests.includes(key)) return guessAnswer(check, job);
    this.#workshop.scheduler.wake();
    return (await this.#prober.checker.checkIfKnown(planned, this.checks.add(key))) ?? guessAnswer(check, job);
  }

  /** For a probe that is made of checks, which it goes through on guesses. */
  async search<V>({ key, run }: Probe<V>, ticket: Ticket): Promise<V> {
    const known = this.#searches.get(key) as V | undefined;
    if (known) return known;
    this.#searches.set(key, undefined);
    let certain = !this.#workshop.buildDirRequests.includes(key);
    const check = async (request: Check): Promise<Answer> => {
      const answer = await this.check(request);
      certain &&= !answer.guessed;
      return answer;
    };
    const result = await run({ ticket, early: true, check });
    if (certain) this.#searches.set(key, result);
    return result;
  }
}
