/**
 * Finding many constants with one program. A native one prints them. For another machine they are read from the object
 * file, in place of a search for each. Any failure is left to the lone check.
 */
import { readBytes } from '../../host/files.ts';
import { joinBases } from '../cache/cache.ts';
import type { Ticket } from '../scheduler.ts';
import {
  holdsNumber,
  isConstant,
  type Measurement,
  numberIn,
  numberParts,
  printedNumbers,
  printsConstants,
} from './numbers.ts';
import type { Job } from './plan.ts';
import { lines } from './programs.ts';
import { runHarmlessProgram } from './test-programs.ts';
import { batchTitle, type Share, type Tools, type Verdict } from './verdict.ts';

/** With no brackets, it can neither declare nor hide anything. */
const CONTAINED = /^[\w *+<>|&~-]*$/;
const DEPENDS_ON_PLACE = /__(?:LINE|COUNTER|func|FUNCTION|PRETTY_FUNCTION)__/;

const subjectOf = (check: Measurement): string => (check.kind === 'compute-int' ? check.expression : check.type);

const hasCode = ({ prefix = '' }: Measurement): boolean => prefix.includes('{');

/** Whether its program could do more than print a number. */
export const mayHaveEffects = (check: Measurement): boolean =>
  Boolean(check.native) && (hasCode(check) || !CONTAINED.test(subjectOf(check)));

const verdictOf = (number: bigint | undefined, basis: Verdict['basis']): Verdict | undefined =>
  number === undefined ? undefined : { value: { ok: true, output: '', digits: String(number) }, basis };

async function print(
  members: readonly Measurement[],
  job: Job,
  tools: Tools,
  ticket: Ticket,
): Promise<(Verdict | undefined)[]> {
  const source = printsConstants(members.map((member, index) => numberParts(member, index)));
  const built = await tools.runner.compile({ ...job, source }, tools.toolchain, ticket);
  const run = built.ok ? await runHarmlessProgram(built.path, job, tools, ticket) : undefined;
  const numbers = run?.value.status === 0 ? printedNumbers(run.value.stdout) : [];
  const complete = numbers.length === members.length;
  return members.map((_, index) =>
    verdictOf(complete ? numbers[index] : undefined, joinBases(built.basis, run?.basis)),
  );
}

async function read(
  members: readonly Measurement[],
  job: Job,
  tools: Tools,
  ticket: Ticket,
): Promise<(Verdict | undefined)[]> {
  const all = members.map((member, index) => numberParts(member, index));
  const source = lines(
    all[0]?.prelude ?? '',
    ...all.map((parts, index) => holdsNumber(parts, index) + isConstant(parts, index)),
  );
  const { ok, path, basis } = await tools.runner.compile({ ...job, source }, tools.toolchain, ticket);
  const object = ok ? (readBytes(path)?.toString('latin1') ?? '') : '';
  return members.map((_, index) => verdictOf(numberIn(object, index), basis));
}

export function shareNumber(check: Measurement, job: Job, tools: Tools): Share<Measurement> | undefined {
  const subject = subjectOf(check);
  if (DEPENDS_ON_PLACE.test(subject) || (check.native && hasCode(check))) return undefined;
  return {
    key: ['number', numberParts(check).prelude, job.after, CONTAINED.test(subject) || subject],
    item: check,
    worthOne: true,
    attempt: (members, ticket) =>
      (check.native ? print : read)(members, { ...job, title: batchTitle(job, members) }, tools, ticket),
  };
}
