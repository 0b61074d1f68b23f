/** Looks for the flags that turn something on. Each lead of its chain is tried, and so are those of the chain that results. */
import { type Diagnostic, DiagnosticError } from '../../host/diagnostics.ts';
import type { Build } from '../build.ts';
import type { Question } from '../question.ts';
import type { PackageHost } from '../requirements.ts';
import type { Answer, Step } from '../steps.ts';
import { why } from '../why.ts';
import { candidatesFor } from './candidates.ts';
import { type Change, changedArguments, withFlag } from './changes.ts';
import { flagsForMentioned } from './options.ts';
import { SymbolPlanner } from './symbols.ts';
import type { Trial, Trials } from './trials.ts';
import { type Advice, type Attempt, adviceFrom, type Findings } from './wording.ts';

/** For one question. */
const MOST_TRIALS = 8;
const MOST_CHANGES = 4;

const isRefused = (trial: Trial | undefined): boolean => trial?.ok === false && trial.isMisuse;

class Search {
  readonly attempts: Attempt[] = [];
  readonly #trials: Trials;
  readonly #symbols: SymbolPlanner;
  readonly #question: Question;
  readonly #subject: Answer;
  readonly #tried = new Set<string>();

  constructor(trials: Trials, symbols: SymbolPlanner, question: Question, subject: Answer) {
    this.#trials = trials;
    this.#symbols = symbols;
    this.#question = question;
    this.#subject = subject;
  }

  /** Depth first. `build` has been configured with `made`, and gives `steps` for the subject. */
  async from(made: readonly Change[], build: Build, steps: readonly Step[]): Promise<readonly Change[] | undefined> {
    const candidates = candidatesFor({ ...this.#question, build }, { ...this.#subject, steps }, this.#symbols);
    for await (const candidate of candidates) {
      if (candidate.isProven && made.length === 0) return candidate.changes;
      const known = new Set(made.map((change) => JSON.stringify(change)));
      const fresh = candidate.changes.filter((change) => !known.has(JSON.stringify(change)));
      if (fresh.length === 0 || made.length + fresh.length > MOST_CHANGES) continue;
      let changes = [...made, ...fresh];
      let trial = await this.#try(changes);
      if (isRefused(trial) && candidate.respelt) {
        const respelt = [...made, ...candidate.respelt];
        const second = await this.#try(respelt);
        if (second && !isRefused(second)) [changes, trial] = [respelt, second];
      }
      const found = trial && (await this.#follow(changes, trial));
      if (found) return found;
    }
    return undefined;
  }

  /** Without the changes that turn out not to be needed. The last one was. */
  async fewest(changes: readonly Change[]): Promise<readonly Change[]> {
    let needed = changes;
    for (const change of changes.slice(0, -1)) {
      const rest = needed.filter((other) => other !== change);
      const trial = await this.#trials.run(changedArguments(this.#trials.build, rest));
      if (trial.ok && this.#answersIn(trial.build).some(({ on }) => on)) needed = rest;
    }
    return needed;
  }

  #answersIn(build: Build): Answer[] {
    const { name, kind } = this.#subject;
    try {
      return why({ ...this.#question, build, all: false }, name, kind).filter((answer) => answer.name === name);
    } catch (error) {
      if (error instanceof DiagnosticError) return [];
      throw error;
    }
  }

  /** Nothing if the same changes have been tried in another order, or enough has been tried. */
  async #try(changes: readonly Change[]): Promise<Trial | undefined> {
    const args = changedArguments(this.#trials.build, changes);
    const key = JSON.stringify(args.toSorted());
    if (this.#tried.has(key) || this.#tried.size >= MOST_TRIALS) return undefined;
    this.#tried.add(key);
    return this.#trials.run(args);
  }

  async #follow(changes: readonly Change[], trial: Trial): Promise<readonly Change[] | undefined> {
    if (!trial.ok) {
      this.attempts.push({ changes, errors: trial.errors, steps: [] });
      return this.#afterErrors(changes, trial.errors);
    }
    const answers = this.#answersIn(trial.build);
    if (answers.some(({ on }) => on)) return changes;
    const steps = answers.flatMap((answer) => answer.steps);
    this.attempts.push({ changes, errors: [], steps });
    return this.from(changes, trial.build, steps);
  }

  /** An error may name another feature that this one needs. */
  async #afterErrors(
    changes: readonly Change[],
    errors: readonly Diagnostic[],
  ): Promise<readonly Change[] | undefined> {
    const { build } = this.#trials;
    const given = changedArguments(build, changes);
    const said = errors.map(({ message }) => message).join('\n');
    const wanted = flagsForMentioned(build, said).filter((flag) => !given.includes(flag));
    const more = [...wanted.map(withFlag), ...changes];
    const trial = wanted.length > 0 && more.length <= MOST_CHANGES ? await this.#try(more) : undefined;
    return trial && this.#follow(more, trial);
  }
}

export class Adviser {
  readonly #trials: Trials;
  readonly #host: PackageHost;
  readonly #symbols: SymbolPlanner;

  constructor(trials: Trials, host: PackageHost) {
    this.#trials = trials;
    this.#host = host;
    this.#symbols = new SymbolPlanner(trials);
  }

  /** `answer` is about something that is off. */
  async advise(question: Question, answer: Answer): Promise<Advice> {
    return adviceFrom(question.build, await this.#search(question, answer), this.#host);
  }

  async #search(question: Question, answer: Answer): Promise<Findings> {
    const { build } = question;
    const [decided = answer] = question.all ? why({ ...question, all: false }, answer.name, answer.kind) : [];
    const { steps } = decided;
    const search = new Search(this.#trials, this.#symbols, question, answer);
    const found = await search.from([], build, steps);
    if (found) return { steps, attempts: [], working: await search.fewest(found) };
    const { attempts } = search;
    // A failure says nothing about a flag if the run fails without it too, as after an edit of the tree.
    const isInDoubt = attempts.length > 0 && attempts.every(({ errors }) => errors.length > 0);
    const control = isInDoubt ? await this.#trials.run(build.args) : undefined;
    return control?.ok === false ? { steps, attempts: [], broken: control.errors[0] } : { steps, attempts };
  }
}
