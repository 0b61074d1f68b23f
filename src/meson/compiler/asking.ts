/** Putting a question to the probes, and telling the user and `why` what came of it. */
import { type Lookup, lookupText, type Sought } from '../../graph/lookups.ts';
import { fail, type Note, type Requirement } from '../../host/diagnostics.ts';
import { joinWords } from '../../host/shell-words.ts';
import type { Answer, Check, Evidence } from '../../probe/types.ts';
import type { Context } from '../interpreter/context.ts';
import { kw, type TypeOf } from '../interpreter/types.ts';
import { REQUIRED, requirednessOf } from '../objects/feature.ts';
import { soughtBy } from './sought.ts';

const QUOTED_LINES = 6;

/** The `required` keyword of a check, which is off unless given. */
export const requiredSince = (since: string) => kw(REQUIRED, { default: false, since });

/** A tool's output from its first error on, cut to a few lines. */
export function ownWords({ output }: Pick<Evidence, 'output'>): string {
  const lines = output.trim().split('\n');
  const first = lines.findIndex((line) => /\berror\b|undefined (reference|symbol)|cannot find/.test(line));
  return lines.slice(Math.max(first, 0), Math.max(first, 0) + QUOTED_LINES).join('\n');
}

export function evidenceNotes(evidence: Evidence): Note[] {
  const command = evidence.command.length > 0 ? `$ ${joinWords(evidence.command)}` : '';
  const message = [command, ownWords(evidence)].filter(Boolean).join('\n');
  return message ? [{ message }] : [];
}

export function reportLookup(context: Context, title: string, answer: Answer, lookup: Lookup): void {
  if (context.guessing) return;
  context.status(lookupText(title, lookup));
  context.lookedUp(title, lookup, answer.ok ? undefined : ownWords(answer) || undefined);
}

/** For a check that has a value for its answer. A number has no name but its title. */
export function report(
  context: Context,
  title: string,
  answer: Answer,
  value: string | undefined,
  { kind, name }: Sought = { kind: 'number', name: title },
): void {
  reportLookup(context, title, answer, { kind, name, found: answer.ok && value !== undefined, value });
}

export interface Question {
  /** As progress shows it: `Header "zlib.h"`. */
  readonly title: string;
  readonly check: Check;
  /** The name of a test program. */
  readonly label?: string;
  /** The error, if a yes was required. */
  readonly refusal: string;
  readonly requirement?: Requirement;
}

function reportVerdict(context: Context, { title, check, label }: Question, answer: Answer): void {
  const { kind, name } = soughtBy(check, label);
  reportLookup(context, title, answer, { kind, name, found: answer.ok });
}

export function refuse({ refusal, requirement }: Question, answer: Answer): never {
  return fail(refusal, { notes: evidenceNotes(answer), requirement });
}

/** A question with a yes or a no for its answer. A disabled feature says no without asking. */
export function decide(
  context: Context,
  question: Question,
  wanted: TypeOf<typeof REQUIRED> = false,
): boolean | Promise<boolean> {
  const { required, disabled } = requirednessOf(wanted, context);
  if (disabled) return false;
  return context.probes.check(question.check).then((answer) => {
    reportVerdict(context, question, answer);
    if (required && !answer.ok) refuse(question, answer);
    return answer.ok;
  });
}

/** Asks all at once, so that they can share compiler runs, and reports in order. */
export async function decideAll(context: Context, questions: readonly Question[]): Promise<Answer[]> {
  const answers = await Promise.all(questions.map(({ check }) => context.probes.check(check)));
  for (const [index, answer] of answers.entries()) reportVerdict(context, questions[index] as Question, answer);
  return answers;
}
