/** Turns the outcome of a search into a value, a line of progress, a cause, or an error. */
import { type Lookup, lookupText } from '../../graph/lookups.ts';
import { fail } from '../../host/diagnostics.ts';
import type { Context } from '../interpreter/context.ts';
import { DISABLER, type Value } from '../interpreter/values.ts';
import { type DependencyValue, notFoundDependency } from './dependency.ts';
import type { SearchArguments } from './keywords.ts';
import type { Finding, Miss } from './search.ts';
import { noteRequired } from './static-links.ts';

const titleOf = (name: string): string => `Dependency "${name}"`;

/** The result of a lookup that gives nothing. */
export function skipped(context: Context, name: string, { disabler }: SearchArguments): Value {
  return disabler ? DISABLER : notFoundDependency(name, context.cause());
}

function concludeMiss(context: Context, name: string, args: SearchArguments, required: boolean, missed: Miss): Value {
  const { message, notes = [], remedy, requirement } = missed;
  const own = args.not_found_message;
  if (required) {
    fail(`the dependency "${name}" is required but was not found: ${message}`, {
      notes: own ? [...notes, { message: own }] : notes,
      remedy,
      requirement,
    });
  }
  if (own && !context.guessing) context.run.session.reporter.line(`Message: ${own}`);
  if (name !== '') {
    const lookup: Lookup = { kind: 'package', name, found: false };
    context.status(lookupText(titleOf(name), lookup));
    context.lookedUp(titleOf(name), lookup, message);
  }
  return skipped(context, name, args);
}

/** `remember` gets a dependency that was found, as later lookups are to see it. It is not called on a guess. */
export function conclude(
  context: Context,
  name: string,
  args: SearchArguments,
  required: boolean,
  finding: Finding,
  remember?: (dependency: DependencyValue) => void,
): Value {
  if (!finding.found) return concludeMiss(context, name, args, required, finding);
  const version = finding.version === 'unknown' ? undefined : finding.version;
  const lookup: Lookup = { kind: 'package', name, found: true, value: version };
  context.status(lookupText(titleOf(name), lookup));
  const isNew = finding.cause === undefined;
  const dependency = isNew
    ? { ...finding, cause: context.lookedUp(titleOf(name), lookup, `found by ${finding.kind}`) }
    : finding;
  if (!context.guessing) remember?.(dependency);
  if (required) noteRequired(context, dependency);
  const { include_type: includeType } = args;
  const converted: DependencyValue = { ...dependency, includeType };
  return includeType === 'preserve' || includeType === dependency.includeType ? dependency : converted;
}
