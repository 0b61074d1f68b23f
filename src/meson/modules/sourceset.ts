/** Source sets: sources and dependencies that a configuration switches on and off. */
import type { Dependency } from '../../graph/dependencies.ts';
import type { Source } from '../../graph/targets.ts';
import { fail, type Place } from '../../host/diagnostics.ts';
import { dependencyType } from '../dependencies/dependency.ts';
import type { Context, Run } from '../interpreter/context.ts';
import { type Builtin, defineMethod, moduleType } from '../interpreter/declare.ts';
import { kw, t } from '../interpreter/types.ts';
import { type Dict, isDict, isTruthy } from '../interpreter/values.ts';
import type { ConfigurationData } from '../objects/configuration-data.ts';

/** A string stays a string: the target that gets it decides which directory it is in. */
type Member = string | Source;

/** One `add()` or `add_all()`. */
interface SourceRule {
  /** It holds when every key is true in the configuration and every one of `needs` was found. */
  readonly keys: readonly string[];
  readonly needs: readonly Dependency[];
  readonly ifTrue: readonly Member[];
  readonly ifFalse: readonly Member[];
  readonly dependencies: readonly Dependency[];
  readonly sets: readonly SourceSet[];
}

interface SourceSet {
  readonly type: 'source_set';
  readonly rules: SourceRule[];
  /** Where it was first read or nested; from then on it cannot grow. */
  frozenAt?: Place;
}

interface Selection {
  readonly type: 'source_configuration';
  readonly sources: readonly Member[];
  readonly dependencies: readonly Dependency[];
}

const canonicalFiles = () => new Map<string, Member>();

/** Equal files become one object here, so that applying a set needs to compare only identities. */
function canonical(member: Member, run: Run): Member {
  if (typeof member === 'string' || member.type !== 'file') return member;
  const files = run.state.get(canonicalFiles);
  const key = (member.built ? 'b' : 's') + member.path;
  const known = files.get(key);
  if (known) return known;
  files.set(key, member);
  return member;
}

const isDependency = (item: Member | Dependency): item is Dependency =>
  typeof item !== 'string' && item.type === 'dependency';

interface Addition {
  readonly when: readonly (string | Dependency)[];
  readonly ifTrue?: readonly (Member | Dependency)[];
  readonly ifFalse?: readonly Member[];
  readonly sets?: readonly SourceSet[];
}

function addRule(set: SourceSet, { when, ifTrue = [], ifFalse = [], sets = [] }: Addition, context: Context): void {
  for (const nested of sets) nested.frozenAt ??= context.place;
  if (set.frozenAt) {
    fail('nothing can be added to a source set that is already in use', {
      notes: [{ message: 'it was first used here', place: set.frozenAt }],
      remedy: 'Add to it before that line.',
    });
  }
  const { run } = context;
  set.rules.push({
    keys: when.filter((condition) => typeof condition === 'string'),
    needs: when.filter(isDependency),
    ifTrue: ifTrue.flatMap((item) => (isDependency(item) ? [] : [canonical(item, run)])),
    ifFalse: ifFalse.map((item) => canonical(item, run)),
    dependencies: ifTrue.filter(isDependency),
    sets,
  });
  // Records this call, which `why` finds by its place and follows to the rule's conditions.
  context.cause();
}

/** Without a configuration every key counts as both true and false. */
function select(root: SourceSet, context: Context, isOn?: (key: string) => boolean): Selection {
  root.frozenAt ??= context.place;
  const sources = new Set<Member>();
  const dependencies = new Set<Dependency>();
  const visited = new Set<SourceSet>();
  const visit = (set: SourceSet): void => {
    if (visited.has(set)) return;
    visited.add(set);
    for (const rule of set.rules) {
      const holds = rule.needs.every(isFound) && (!isOn || rule.keys.every(isOn));
      if (holds) {
        for (const source of rule.ifTrue) sources.add(source);
        for (const dependency of rule.needs) dependencies.add(dependency);
        for (const dependency of rule.dependencies) dependencies.add(dependency);
        for (const nested of rule.sets) visit(nested);
      }
      if (!holds || !isOn) for (const source of rule.ifFalse) sources.add(source);
    }
  };
  visit(root);
  return { type: 'source_configuration', sources: [...sources], dependencies: [...dependencies] };
}

const isFound = (dependency: Dependency): boolean => dependency.found;

function keyTest(configuration: Dict | ConfigurationData, strict: boolean): (key: string) => boolean {
  return (key) => {
    const value = isDict(configuration) ? configuration.get(key) : configuration.entries.get(key)?.value;
    if (value !== undefined) return isTruthy(value);
    if (!strict) return false;
    return fail(`the source set depends on "${key}", which the configuration lacks`, {
      remedy: 'Set that key, or pass strict: false to take absent keys as false.',
    });
  };
}

function refuseMixture(positional: readonly unknown[], ...keywords: (readonly unknown[])[]): void {
  if (positional.length > 0 && keywords.some((items) => items.length > 0)) {
    fail('a source set takes either positional or keyword arguments, not both', {
      remedy: 'Move the positional arguments to if_true.',
    });
  }
}

const setType = t.object<SourceSet>('source_set');
const selectionType = t.object<Selection>('source_configuration');
const memberType = t.or(t.str, t.object<Source>('file', 'custom_target', 'custom_target_index', 'generated_list'));
const when = t.list(t.or(t.str, dependencyType));

export const sourceSetBuiltins: readonly Builtin[] = [
  defineMethod(
    moduleType('sourceset'),
    'source_set',
    { summary: 'Makes an empty source set.', effect: 'state', since: '0.51.0' },
    (): SourceSet => ({ type: 'source_set', rules: [] }),
  ),
  defineMethod(
    setType,
    'add',
    {
      summary: 'Adds sources and dependencies, to be used when all of `when` holds (`if_true`) or not (`if_false`).',
      effect: 'state',
      rest: t.or(memberType, dependencyType),
      keywords: { when, if_true: t.list(t.or(memberType, dependencyType)), if_false: t.list(memberType) },
    },
    (set, args, context) => {
      refuseMixture(args.rest, args.when, args.if_true, args.if_false);
      addRule(set, { when: args.when, ifTrue: [...args.rest, ...args.if_true], ifFalse: args.if_false }, context);
    },
  ),
  defineMethod(
    setType,
    'add_all',
    {
      summary: 'Adds other source sets, to be used when all of `when` holds.',
      effect: 'state',
      rest: setType,
      keywords: { when, if_true: t.list(setType) },
    },
    (set, args, context) => {
      refuseMixture(args.rest, args.when, args.if_true);
      addRule(set, { when: args.when, sets: [...args.rest, ...args.if_true] }, context);
    },
  ),
  defineMethod(
    setType,
    'all_sources',
    { summary: 'The sources that any configuration could select.', effect: 'state' },
    (set, _args, context) => select(set, context).sources,
  ),
  defineMethod(
    setType,
    'all_dependencies',
    { summary: 'The dependencies that any configuration could select.', effect: 'state', since: '0.52.0' },
    (set, _args, context) => select(set, context).dependencies,
  ),
  defineMethod(
    setType,
    'apply',
    {
      summary: 'Selects the sources and dependencies for one configuration.',
      effect: 'state',
      positional: { configuration: t.or(t.object<ConfigurationData>('configuration_data'), t.dict(t.any)) },
      keywords: { strict: kw(t.bool, { default: true }) },
    },
    (set, { configuration, strict }, context) => select(set, context, keyTest(configuration, strict)),
  ),
  defineMethod(
    selectionType,
    'sources',
    { summary: 'The selected sources.', effect: 'none' },
    (selection) => selection.sources,
  ),
  defineMethod(
    selectionType,
    'dependencies',
    { summary: 'The selected dependencies.', effect: 'none' },
    (selection) => selection.dependencies,
  ),
];
