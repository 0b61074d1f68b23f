/** Turns the leads of a chain into changes that are worth a trial, the likeliest first. */
import { OUTSIDE_FLAGS } from '../../../build-defs/script.ts';
import type { Question } from '../question.ts';
import { type Answer, allSteps, type Lead, requirementsIn, type Step } from '../steps.ts';
import { type Candidate, withFlag } from './changes.ts';
import { flagsForOption } from './options.ts';
import type { SymbolPlanner } from './symbols.ts';
import { adding, likelyTargets } from './targets.ts';

interface PlacedLead {
  readonly lead: Lead;
  readonly step: Step;
  /** Whether the nearest variable above it is true or found. */
  readonly holds: boolean;
}

function leadsIn(steps: readonly Step[], holds = false): PlacedLead[] {
  return steps.flatMap((step) => [
    ...(step.lead ? [{ lead: step.lead, step, holds }] : []),
    ...leadsIn(step.because, step.holds ?? holds),
  ]);
}

/** Whoever has kept a configuration off the network has kept its trials off too. */
const byFlag = (change: Extract<Lead, { flag: string }>): Candidate[] =>
  OUTSIDE_FLAGS.test(change.flag) ? [] : [{ changes: [change] }];

/** `subject` is off in the build of `question`. */
export async function* candidatesFor(
  { build, target }: Question,
  subject: Answer,
  symbols: SymbolPlanner,
): AsyncGenerator<Candidate> {
  const { kind, name, steps } = subject;
  const mayAddTarget = target === undefined;
  // Where a check has failed, only a flag that says no is worth the wait.
  const hasFailedCheck = allSteps(steps).some(({ lookup }) => lookup?.found === false);
  const isScriptsFeature = kind === 'feature' && !build.options.has(name);
  if (isScriptsFeature && !hasFailedCheck) yield* byFlag({ kind: 'with', flag: `--enable-${name}` });

  const longShots: Candidate[] = [];
  /** The steps under a symbol that no target has. */
  const hopeless = new Set<Step>();
  let wantsOtherTarget = false;
  for (const { lead, step, holds } of leadsIn(steps)) {
    switch (lead.kind) {
      case 'with':
      case 'without':
        yield* byFlag(lead);
        break;
      case 'option':
        for (const { flag, plain, isLongShot } of flagsForOption(build, lead.name, name, holds)) {
          const candidate = { changes: [withFlag(flag)], respelt: [withFlag(plain)] };
          if (isLongShot) longShots.push(candidate);
          else yield candidate;
        }
        break;
      case 'symbol':
        for await (const candidate of symbols.candidates(build, lead, mayAddTarget)) {
          yield kind === 'symbol' && lead.name === name ? candidate : { changes: candidate.changes };
        }
        if (symbols.knowsAllTargets && requirementsIn([step]).length === 0) {
          for (const inner of allSteps(step.because)) hopeless.add(inner);
        }
        break;
      case 'target':
        if (!mayAddTarget || hopeless.has(step)) break;
        if (lead.name === undefined) wantsOtherTarget ||= !holds;
        else yield { changes: adding(build, lead.name) };
    }
  }
  const code = allSteps(steps).map((step) => step.code ?? '');
  for (const other of wantsOtherTarget ? likelyTargets(build, code.join('\n')) : []) {
    yield { changes: adding(build, other) };
  }
  if (!hasFailedCheck) yield* longShots;
}
