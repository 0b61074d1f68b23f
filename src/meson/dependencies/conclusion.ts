/** Turns the outcome of a search into a value, a line of progress, a cause, or an error. */

import { type Lookup, lookupText } from '../../graph/lookups.ts';
import { fail } from '../../host/diagnostics.ts';
import type { Context } from '../interpreter/context.ts';
import { DISABLER, type Value } from '../interpreter/values.ts';
import { isCross } from '../machines/machines.ts';
import { type DependencyValue, notFoundDependency } from './dependency.ts';
import type { SearchArguments } from './keywords.ts';
import { type Finding, isInstalled, type Miss } from './search.ts';
import { noteRequired } from './static-links.ts';

/** `names` are alternatives. */
function titleOf(context: Context, names: readonly string[], { modules, native }: SearchArguments): string {
  const parts = modules.length > 0 ? ` (${modules.join(', ')})` : '';
  const machine = native && isCross(context.run) ? ' for the build machine' : '';
  return `Dependency ${names.map((name) => `"${name}"`).join(' or ')}${parts}${machine}`;
}

/** The result of a lookup that gives nothing. */
export function skipped(context: Context, name: string, { disabler }: SearchArguments): Value {
  return disabler ? DISABLER : notFoundDependency(name, context.cause());
}

/** Why a search failed, with what its tools said. Of a plain absence they say nothing new. */
function detailOf(missed: Miss): string {
  const { message, notes = [], requirement, remedy } = missed;
  const isPlain = requirement?.kind === 'pkg-config' && (!isInstalled(missed) || remedy !== undefined);
  return [message, ...(isPlain ? [] : notes.map((note) => note.message)), ...(remedy ? [remedy] : [])].join('\n');
}

function concludeMiss(
  context: Context,
  names: readonly string[],
  args: SearchArguments,
  required: boolean,
  missed: Miss,
): Value {
  const [name = ''] = names;
  const { message, notes = [], remedy, requirement, blocker } = missed;
  const own = args.not_found_message;
  const isUnusable = isInstalled(missed) || blocker !== undefined;
  if (required) {
    fail(`the dependency "${name}" is required but ${isUnusable ? 'cannot be used' : 'was not found'}: ${message}`, {
      notes: own ? [...notes, { message: own }] : notes,
      remedy,
      requirement,
    });
  }
  if (own && !context.guessing) context.run.session.reporter.line(`Message: ${own}`);
  if (name !== '') {
    const title = titleOf(context, names, args);
    const lookup: Lookup = { kind: 'package', name, found: false, value: blocker ? undefined : requirement?.installed };
    context.status(`${lookupText(title, lookup)}${isUnusable ? ` (${message})` : ''}`);
    context.lookedUp(title, lookup, detailOf(missed), blocker);
  }
  return skipped(context, name, args);
}

/** `remember` gets a dependency that was found, as later lookups are to see it. It is not called on a guess. */
export function conclude(
  context: Context,
  names: readonly string[],
  args: SearchArguments,
  required: boolean,
  finding: Finding,
  remember?: (dependency: DependencyValue) => void,
): Value {
  if (!finding.found) return concludeMiss(context, names, args, required, finding);
  const [name = ''] = names;
  const title = titleOf(context, names.includes(finding.name) ? [finding.name] : names, args);
  const version = finding.version === 'unknown' ? undefined : finding.version;
  const lookup: Lookup = { kind: 'package', name, found: true, value: version };
  context.status(lookupText(title, lookup));
  const isNew = finding.cause === undefined;
  const dependency = isNew
    ? { ...finding, cause: context.lookedUp(title, lookup, `found by ${finding.kind}`) }
    : finding;
  if (!context.guessing) remember?.(dependency);
  if (required) noteRequired(context, dependency);
  const { include_type: includeType } = args;
  const converted: DependencyValue = { ...dependency, includeType };
  return includeType === 'preserve' || includeType === dependency.includeType ? dependency : converted;
}
