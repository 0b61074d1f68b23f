/** Solves a device configuration, or refuses it with the chains that contradict each other. */
import { type Diagnostic, DiagnosticError } from '../host/diagnostics.ts';
import { buildModel, type Problem } from './model.ts';
import { asNotes, decidingSymbols, flatten, type Reason, Reasons } from './reasons.ts';
import { type Conflict, Solution } from './solver.ts';
import type { KconfigSources } from './sources.ts';
import { formatRule, type Rule } from './syntax.ts';

/** The assignment in a chain that a user can change. */
function changeable(solution: Solution, chain: Reason): Rule | undefined {
  const rules = flatten(chain).flatMap(({ rule }) => (rule?.kind === 'assign' ? [rule] : []));
  return rules.find((rule) => !solution.model.problem.given.includes(rule));
}

function describe(solution: Solution, { symbol, on, off }: Conflict, subject: string): Diagnostic {
  const [wanted, refused] = [on, off].map((rule) => new Reasons(solution).ofRule(rule)) as [Reason, Reason];
  const [asking, denying] = [changeable(solution, wanted), changeable(solution, refused)];
  const removal = (rule: Rule): string => `${formatRule(rule)}${rule.origin ? ` from ${rule.origin}` : ''}`;
  const askers = (solution.model.symbols.get(symbol)?.demands ?? []).flatMap((rule) =>
    rule.by !== undefined && solution.applies(rule) ? [rule.by] : [],
  );
  const unmet = decidingSymbols(solution, off.condition).map(
    (name) => `turn ${solution.isOn(name) ? 'off' : 'on'} ${name}`,
  );
  const ways = [
    ...(denying ? [`remove ${removal(denying)}`] : unmet),
    ...(askers.length > 0 ? [`turn off all that selects it (${[...new Set(askers)].join(', ')})`] : []),
    ...(askers.length === 0 && asking ? [`remove ${removal(asking)}`] : []),
  ];
  return {
    message: `${symbol} must be both on and off${subject}`,
    place: denying?.place ?? asking?.place ?? off.place ?? on.place,
    notes: [
      { message: 'It is on because:' },
      ...asNotes(wanted),
      { message: 'It is off because:' },
      ...asNotes(refused),
    ],
    remedy: ways.length > 0 ? `To settle it, ${ways.join(', or ')}.` : undefined,
  };
}

/** Whether a conflict only arises from the value that an earlier one left behind. */
function follows(solution: Solution, conflict: Conflict, index: number): boolean {
  const chains = [conflict.on, conflict.off].flatMap((rule) => flatten(new Reasons(solution).ofRule(rule)));
  return solution.conflicts.slice(0, index).some((earlier) => chains.some(({ symbol }) => symbol === earlier.symbol));
}

const MOST_CONFLICTS = 10;

/** `target` names the configuration in messages. */
export function solve(problem: Problem, sources: KconfigSources, target?: string): Solution {
  const solution = new Solution(buildModel(problem, sources));
  const [first, ...others] = solution.conflicts
    .slice(0, MOST_CONFLICTS)
    .filter((conflict, index) => !follows(solution, conflict, index))
    .map((conflict) => describe(solution, conflict, target ? ` in ${target}` : ''));
  if (first) throw new DiagnosticError(first, others);
  return solution;
}
