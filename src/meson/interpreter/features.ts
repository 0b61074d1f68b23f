/** Warnings about features that do not fit a project's `meson_version`. Each is given once. */
import type { Place } from '../../host/diagnostics.ts';
import type { Expression } from '../syntax/ast.ts';
import { subexpressions } from '../syntax/walk.ts';
import type { Guard, Scope } from './scope.ts';
import { guarantees } from './version.ts';

const judged = (): Set<string> => new Set();

/** The project's constraint, if it has one and this feature has not been judged against it. */
function constraintToJudge({ engine, project }: Scope, feature: string): string | undefined {
  if (engine.guesswork || project.mesonVersion === undefined) return undefined;
  const seen = project.state.get(judged);
  if (seen.has(feature)) return undefined;
  seen.add(feature);
  return project.mesonVersion;
}

export function warnIfNew(scope: Scope, guard: Guard, version: string, feature: string, place: Place): void {
  if (guard.mesonVersion && guarantees(guard.mesonVersion, version)) return;
  const constraint = constraintToJudge(scope, feature);
  if (constraint === undefined || guarantees(constraint, version)) return;
  scope.engine.run.session.reporter.warning({
    message: `${feature} needs Meson ${version}, but the project asks for '${constraint}'`,
    place,
    remedy: `Set meson_version to '>=${version}'.`,
  });
}

export function warnIfDeprecated(scope: Scope, version: string, feature: string, place: Place, remedy?: string): void {
  const constraint = constraintToJudge(scope, `deprecated ${feature}`);
  if (constraint === undefined || !guarantees(constraint, version)) return;
  scope.engine.run.session.reporter.warning({
    message: `${feature} is deprecated since Meson ${version}`,
    place,
    remedy,
  });
}

const isMesonVersion = (node: Expression | undefined): boolean =>
  node?.kind === 'call' &&
  node.name === 'version' &&
  node.receiver?.kind === 'variable' &&
  node.receiver.name === 'meson';

/** The constraint of the last `meson.version().version_compare('...')` in a condition. */
export function testedMesonVersion(condition: Expression): string | undefined {
  let constraint: string | undefined;
  for (const node of subexpressions(condition)) {
    if (node.kind !== 'call' || node.name !== 'version_compare' || !isMesonVersion(node.receiver)) continue;
    const argument = node.positional[0];
    if (argument?.kind === 'literal') constraint = String(argument.value);
  }
  return constraint;
}
