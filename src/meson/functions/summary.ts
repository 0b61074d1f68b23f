/** `summary()`, and the sections that every summary has. */

import type { CauseId } from '../../graph/causes.ts';
import { fail } from '../../host/diagnostics.ts';
import { basename, dirname } from '../../host/paths.ts';
import { dependencyType } from '../dependencies/dependency.ts';
import type { Run } from '../interpreter/context.ts';
import { type Builtin, defineFunction } from '../interpreter/declare.ts';
import { compareStrings } from '../interpreter/operators.ts';
import { kw, type TypeOf, t } from '../interpreter/types.ts';
import { type Dict, isDict, typeOf, type Value } from '../interpreter/values.ts';
import { FEATURE } from '../objects/feature.ts';
import { PROGRAM } from '../objects/program.ts';
import { formatOptionValue, parseOptionKey } from '../options/values.ts';
import { allProjects } from './project-info.ts';
import { allSubprojects, type Subproject, subprojectChain } from './subproject.ts';

export interface SummaryEntry {
  readonly name: string;
  /** The items, joined on one line. */
  readonly value: string;
  readonly items: readonly string[];
  /** Without one, each item has a line of its own. */
  readonly separator?: string | undefined;
  readonly cause?: CauseId | undefined;
}

export interface SummarySection {
  readonly subproject: string;
  /** The project's name and version. */
  readonly heading: string;
  readonly title: string;
  readonly entries: readonly SummaryEntry[];
}

interface Recorded extends SummaryEntry {
  readonly subproject: string;
  readonly title: string;
}

/** By project, section and name. */
const recorded = () => new Map<string, Recorded>();

const ITEMS = t.list(
  t.or(t.str, t.wideInt, t.bool, FEATURE, PROGRAM, dependencyType, t.object<{ type: 'disabler' }>('disabler')),
);

function itemText(item: TypeOf<typeof ITEMS>[number], yesNo: boolean): string {
  if (typeof item === 'boolean' && yesNo) return item ? 'YES' : 'NO';
  if (typeof item !== 'object') return String(item);
  if (item.type === 'feature') return item.state;
  if (item.type === 'disabler' || !item.found) return 'NO';
  if (item.type === 'program') return item.path;
  // The version of an internal dependency is mostly just the project's.
  return item.kind === 'internal' || item.version === 'unknown' ? 'YES' : `YES ${item.version}`;
}

function entry(name: string, items: readonly string[], separator?: string): SummaryEntry {
  return { name, value: items.join(separator ?? ', '), items, separator };
}

function subprojectEntry({ name, found, problem, project }: Subproject): SummaryEntry {
  if (!found) return entry(name, ['NO', problem ?? ''], ' ');
  const callers = subprojectChain(project?.parent);
  return entry(name, callers.length > 0 ? ['YES', `(from ${callers.join(' => ')})`] : ['YES'], ' ');
}

function ownSections(run: Run): Pick<SummarySection, 'title' | 'entries'>[] {
  const { options, crossFiles, nativeFiles } = run.request;
  const subprojects = allSubprojects(run)
    .map(subprojectEntry)
    .sort((a, b) => compareStrings(a.name, b.name));
  const byKey = new Map(options.map(({ key, value }) => [key, entry(key, [formatOptionValue(value)])]));
  // The options of one name stand together, whichever project and machine they are for.
  const bareName = ({ name }: SummaryEntry): string => parseOptionKey(name).name;
  const settings = [...byKey.values()].sort((a, b) => compareStrings(bareName(a), bareName(b)));
  const shorten = (path: string): string => (dirname(path) === run.session.buildDir ? basename(path) : path);
  const files = [entry('Cross files', crossFiles.map(shorten)), entry('Native files', nativeFiles.map(shorten))].filter(
    ({ value }) => value,
  );
  return [
    { title: 'Subprojects', entries: subprojects },
    { title: 'User defined options', entries: [...files, ...settings] },
  ].filter(({ entries }) => entries.length > 0);
}

/** The sections of each subproject, then those of the main project. */
export function collectSummary(run: Run): SummarySection[] {
  const all = [...run.state.get(recorded).values()];
  const [main, ...others] = allProjects(run);
  others.sort((a, b) => (a.subproject < b.subproject ? -1 : 1));
  return [...others, ...(main ? [main] : [])].flatMap(({ subproject, name, version }) => {
    const own = all.filter((it) => it.subproject === subproject);
    const sections = [...new Set(own.map(({ title }) => title))].map((title) => ({
      title,
      entries: own.filter((it) => it.title === title).map(({ subproject: _, title: __, ...rest }) => rest),
    }));
    const heading = version === 'undefined' ? name : `${name} ${version}`;
    return [...sections, ...(subproject === '' ? ownSections(run) : [])].map((it) => ({ subproject, heading, ...it }));
  });
}

function tableOf(first: string | Dict, second: Value | undefined): Dict {
  if (isDict(first) && second === undefined) return first;
  if (typeof first === 'string' && second !== undefined) return new Map([[first, second]]);
  return fail('summary() takes a dictionary, or a name and a value');
}

export const summaryBuiltins: readonly Builtin[] = [
  defineFunction(
    'summary',
    {
      effect: 'state',
      since: '0.53.0',
      summary: 'Adds an entry, or a dictionary of them, to the table that is printed at the end.',
      positional: { key: t.or(t.str, t.dict(t.any)) },
      optional: { value: t.any },
      keywords: {
        bool_yn: kw(t.bool, { default: false }),
        list_sep: kw(t.str, { since: '0.54.0' }),
        section: kw(t.str, { default: '' }),
      },
      keepArrays: true,
    },
    ({ key, value, bool_yn, list_sep, section: title }, context) => {
      const { subproject } = context.project;
      const all = context.run.state.get(recorded);
      for (const [name, given] of tableOf(key, value)) {
        const id = JSON.stringify([subproject, title, name]);
        if (all.has(id)) fail(`the summary section '${title}' already has the key '${name}'`);
        const items = ITEMS.accept(given) ?? fail(`the summary's ${name} must be ${ITEMS.name}, not ${typeOf(given)}`);
        const texts = items.map((item) => itemText(item, bool_yn));
        all.set(id, { ...entry(name, texts, list_sep), subproject, title, cause: context.cause() });
      }
    },
  ),
];
