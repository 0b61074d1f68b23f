/** `dependency()`: overrides first, then the system, then a subproject. */
import { DiagnosticError, fail } from '../../host/diagnostics.ts';
import { loadedSubproject, loadSubproject } from '../functions/subproject.ts';
import { callableOf } from '../interpreter/bind.ts';
import type { Context, Project } from '../interpreter/context.ts';
import { type Builtin, defineFunction, type Outcome } from '../interpreter/declare.ts';
import { t } from '../interpreter/types.ts';
import { UNKNOWN } from '../interpreter/values.ts';
import { machineOf } from '../machines/machines.ts';
import { requirednessOf } from '../objects/feature.ts';
import { toSettings } from '../options/keyword.ts';
import { optionsOf } from '../options/of-run.ts';
import { dependencyProvider, providedVariable } from '../wraps/providers.ts';
import { conclude, skipped } from './conclusion.ts';
import { type DependencyValue, dependencyType } from './dependency.ts';
import { findExternal, versionMiss } from './external.ts';
import { DEPENDENCY_KEYWORDS, type DependencyArguments, steeringOf } from './keywords.ts';
import { resolveDependency, resolvedDependency, type Variant } from './overrides.ts';
import { type Finding, firstOf, type Miss, miss } from './search.ts';

interface Lookup {
  readonly context: Context;
  readonly names: readonly string[];
  readonly args: DependencyArguments;
  readonly variant: Variant;
  readonly required: boolean;
}

interface Fallback {
  readonly subproject: string;
  readonly variable?: string | undefined;
}

function checkNames(context: Context, names: readonly string[]): void {
  if (names.length > 1) context.newIn('0.60.0', 'dependency() with several names');
  for (const [index, name] of names.entries()) {
    if (/[<>=]/.test(name)) {
      fail(`"${name}" cannot name a dependency: it holds <, > or =`, {
        remedy: 'Give the constraint with the keyword argument version.',
      });
    }
    if (names.indexOf(name) < index) fail(`the dependency name "${name}" is given twice`);
  }
}

function isForced({ context, names }: Lookup, subproject: string): boolean {
  const options = optionsOf(context.run);
  const forced = options.list('force_fallback_for');
  return (
    options.string('wrap_mode') === 'forcefallback' || [...names, subproject].some((name) => forced.includes(name))
  );
}

function fallbackOf(lookup: Lookup): Fallback | undefined {
  const { context, names, args } = lookup;
  if (args.fallback !== undefined) {
    if (args.allow_fallback !== undefined) fail('give fallback or allow_fallback, not both');
    const [subproject, variable, ...more] = [args.fallback].flat();
    if (more.length > 0) fail('fallback takes one or two items: a subproject, and a variable in it');
    return subproject === undefined ? undefined : { subproject, variable };
  }
  if (args.allow_fallback === false) return undefined;
  const provider = names.map((name) => dependencyProvider(context, name)).find(Boolean);
  if (!provider) return undefined;
  // A project that can do without the dependency often has a second plan, which a wrap must not get ahead of.
  const wanted = lookup.required || args.allow_fallback || isForced(lookup, provider.subproject);
  return wanted || loadedSubproject(context.run, provider.subproject)?.found ? provider : undefined;
}

function judged({ context, args }: Lookup, dependency: DependencyValue, absence: string): Finding {
  context.dependsOn(dependency.cause);
  return dependency.found ? (versionMiss(dependency, args.version) ?? (dependency as Finding)) : miss(absence);
}

/** An override, or the result of an earlier lookup. Either is final, even when it does not suit. */
function alreadyResolved(lookup: Lookup): Finding | undefined {
  const { context, names, variant } = lookup;
  const known = names.map((name) => resolvedDependency(context.run, name, variant)).find(Boolean);
  return known && judged(lookup, known, 'it is overridden with a dependency that was not found');
}

function takeFrom(lookup: Lookup, project: Project, { subproject, variable }: Fallback): Finding {
  const overridden = alreadyResolved(lookup);
  if (overridden) return overridden;
  const { context, names } = lookup;
  const name = variable ?? names.map((wanted) => providedVariable(context, subproject, wanted)).find(Boolean);
  const binding = name ? project.variables.get(name) : undefined;
  const dependency = binding && dependencyType.accept(binding.value);
  context.dependsOn(binding?.cause);
  if (dependency) return judged(lookup, dependency, `the subproject "${subproject}" did not find it either`);
  const problem = !name
    ? 'did not override it, and no variable is named'
    : binding
      ? `has a variable "${name}" that is not a dependency`
      : `has no variable "${name}"`;
  if (!lookup.required) context.warn(`the fallback subproject "${subproject}" ${problem}`);
  return miss(`the subproject "${subproject}" ${problem}`);
}

/** A fallback is needed only for want of the system's package, so its failure says why that one did not do. */
function withMiss(error: unknown, missed: Miss | undefined): unknown {
  if (!(error instanceof DiagnosticError) || !missed) return error;
  const { notes = [], requirement = missed.requirement } = error.diagnostic;
  const note = { message: `the subproject is a fallback, needed because ${missed.message}` };
  error.diagnostic = { ...error.diagnostic, notes: [...notes, note], requirement };
  return error;
}

/** Undefined in the look-ahead when a subproject would have to be evaluated. */
async function find(lookup: Lookup): Promise<Finding | undefined> {
  const { context, names, args, required } = lookup;
  const fallback = fallbackOf(lookup);
  const known = alreadyResolved(lookup);
  if (known) return known;
  const loaded = fallback && loadedSubproject(context.run, fallback.subproject);
  if (fallback && loaded?.found && loaded.project) return takeFrom(lookup, loaded.project, fallback);

  let missed: Miss | undefined;
  if (!fallback || !isForced(lookup, fallback.subproject)) {
    const search = (name: string): Promise<Finding> => findExternal(context, name, args);
    // The error and the lookup go by the first name, so the reason must be that name's.
    const external = names.length > 0 ? await firstOf(names, search, () => true) : miss('it has no name');
    if (external.found || !fallback) return external;
    missed = external;
    if (optionsOf(context.run).string('wrap_mode') === 'nofallback') {
      const note = {
        message: `the fallback to the subproject "${fallback.subproject}" is off: wrap_mode is nofallback`,
      };
      return { ...external, notes: [...(external.notes ?? []), note] };
    }
  }
  if (context.guessing) return undefined;
  const linkage = args.static === undefined ? [] : [`default_library=${args.static ? 'static' : 'shared'}`];
  const { found, project } = await loadSubproject(context, fallback.subproject, {
    required,
    defaults: toSettings(args.default_options, context),
    forced: toSettings(linkage, context),
  }).catch((error: unknown) => {
    throw withMiss(error, missed);
  });
  return found && project
    ? takeFrom(lookup, project, fallback)
    : miss(`the subproject "${fallback.subproject}" could not be configured`);
}

function lookUp(context: Context, names: readonly string[], args: DependencyArguments): Outcome {
  const [name = ''] = names;
  checkNames(context, names);
  const { required, disabled } = requirednessOf(args.required, context);
  if (disabled) return skipped(context, name, args);
  const variant = { machine: machineOf(context.run, args.native), static: args.static, steering: steeringOf(args) };
  const { not_found_message: message } = args;
  return find({ context, names, args, variant, required }).then(
    (finding) =>
      finding
        ? conclude(context, names, args, required, finding, (dependency) => {
            for (const alias of names) resolveDependency(context, alias, variant, dependency);
          })
        : UNKNOWN,
    (error: unknown) => {
      if (message && !context.guessing) context.run.session.reporter.line(`Message: ${message}`);
      throw error;
    },
  );
}

const dependencyFunction = defineFunction(
  'dependency',
  {
    summary:
      'Finds a dependency under the first of these names: an override, a package of the system, or a fallback subproject.',
    effect: 'probe',
    rest: t.str,
    restAtLeast: 1,
    keywords: DEPENDENCY_KEYWORDS,
  },
  (args, context) => lookUp(context, args.rest.filter(Boolean), args),
);

export const lookupBuiltins: readonly Builtin[] = [dependencyFunction];

/** `dependency()`, for a module that needs one. */
export async function findDependency(
  context: Context,
  name: string,
  wanted: { readonly required: boolean; readonly native: boolean },
): Promise<DependencyValue> {
  const args = { ...callableOf(dependencyFunction).defaults, ...wanted } as DependencyArguments;
  return (await lookUp(context, [name], args)) as DependencyValue;
}
