/** Turns the outcome of a search into a value, a line of progress, a cause, or an error. */
import { fail } from '../../host/diagnostics.ts';
import type { Context } from '../interpreter/context.ts';
import { DISABLER, type Value } from '../interpreter/values.ts';
import { type DependencyValue, notFoundDependency } from './dependency.ts';
import type { SearchArguments } from './keywords.ts';
import type { Finding, Miss } from './search.ts';
import { noteRequired } from './static-links.ts';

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
    context.status(`Dependency "${name}": no`);
    context.because('dependency', `Dependency "${name}": no`, message);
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
  const text = `Dependency "${name}": yes${finding.version === 'unknown' ? '' : ` ${finding.version}`}`;
  context.status(text);
  const isNew = finding.cause === undefined;
  const dependency = isNew
    ? { ...finding, cause: context.because('dependency', text, `found by ${finding.kind}`) }
    : finding;
  if (!context.guessing) remember?.(dependency);
  if (required) noteRequired(context, dependency);
  const { include_type: includeType } = args;
  const converted: DependencyValue = { ...dependency, includeType };
  return includeType === 'preserve' || includeType === dependency.includeType ? dependency : converted;
}
