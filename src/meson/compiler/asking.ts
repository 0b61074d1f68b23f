/** Putting a question to the probes, and telling the user and `why` what came of it. */

import { type Lookup, lookupText, type Sought } from '../../graph/lookups.ts';
import { type Note, UNKNOWN_VERSION } from '../../host/diagnostics.ts';
import { joinWords } from '../../host/shell-words.ts';
import { missingHeader } from '../../probe/checks/messages.ts';
import type { Answer, Check, Evidence } from '../../probe/types.ts';
import type { Context } from '../interpreter/context.ts';
import { Refusal } from '../interpreter/refusals.ts';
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
}

/** A header that is not usable may well be there. Then the compiler complains of something else. */
function isFaultyHeader(check: Check, { ok, output }: Answer): boolean {
  return !ok && check.kind === 'usable-header' && missingHeader(output) !== check.header;
}

function reportVerdict(context: Context, { title, check, label }: Question, answer: Answer): void {
  const { kind, name } = soughtBy(check, label);
  const value = isFaultyHeader(check, answer) ? UNKNOWN_VERSION : undefined;
  reportLookup(context, title, answer, { kind, name, found: answer.ok, value });
}

export function refuse({ refusal, check }: Question, answer: Answer): never {
  const header = missingHeader(answer.output) ?? (check.kind === 'header' ? check.header : undefined);
  const requirement = header === undefined ? undefined : ({ kind: 'header', name: header } as const);
  throw new Refusal({ message: refusal, notes: evidenceNotes(answer), requirement });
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
