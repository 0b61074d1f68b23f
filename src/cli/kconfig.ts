import { storedResult } from '../configure/build-directory/stored-result.ts';
import { Build } from '../explain/build.ts';
import { checkTarget } from '../explain/question.ts';
import { unconfiguredModel } from '../explain/symbols.ts';
import { harmless } from '../explain/text.ts';
import { fail, failUsage, type Place } from '../host/diagnostics.ts';
import { readText } from '../host/files.ts';
import { isInside, relative, resolve } from '../host/paths.ts';
import { didYouMean } from '../host/suggest.ts';
import { type Link, linksOf } from '../kconfig/links.ts';
import { buildModel, type KconfigSymbol, type Model } from '../kconfig/model.ts';
import { BUNDLES, readySelections, symbolName } from '../kconfig/selection.ts';
import type { Solution } from '../kconfig/solver.ts';
import { KconfigSources } from '../kconfig/sources.ts';
import { formatRule } from '../kconfig/syntax.ts';
import { columns, defineCommand, type FlagValues, JSON_FLAG, printJson } from './arguments.ts';
import { BUILD_DIR_FLAGS, findBuildDir } from './build-directory.ts';
import { print, style } from './terminal.ts';

const FLAGS = {
  ...BUILD_DIR_FLAGS,
  'source-path': { value: 'DIR', help: 'Read a source tree that is not configured; symbols then have no values' },
  target: { value: 'TARGET', help: 'The system target whose values are shown [the first]' },
  on: { help: 'List only symbols that are on' },
  off: { help: 'List only symbols that are off' },
  selections: { help: 'List the ready selections and bundles that --devices takes' },
  ...JSON_FLAG,
} as const;

interface View {
  readonly sourceDir: string;
  readonly model: Model;
  readonly solution?: Solution;
}

async function openView(flags: FlagValues<typeof FLAGS>): Promise<View> {
  const directory = flags['source-path'] === undefined ? await findBuildDir(flags) : undefined;
  const build =
    directory && (flags['build-dir'] !== undefined || storedResult.readIfPresent(directory))
      ? new Build(directory)
      : undefined;
  checkTarget(flags.target, build?.systemTargets ?? []);
  const sourceDir = build?.result.sourceDir ?? resolve(flags['source-path'] ?? '.');
  const target = flags.target ?? build?.systemTargets[0];
  const solution = target === undefined ? undefined : build?.devices(target);
  if (solution) return { sourceDir, model: solution.model, solution };
  if (flags.on || flags.off) failUsage('--on and --off need a build directory with a system target');
  const remedy = 'Run this in a build directory, or name a tree with --source-path.';
  return { sourceDir, model: unconfiguredModel(sourceDir) ?? fail(`there is no Kconfig in ${sourceDir}`, { remedy }) };
}

function describe(
  { sourceDir, solution }: View,
  links: readonly Link[],
  { name, place, demands, defaults }: KconfigSymbol,
) {
  const at = ({ file, line }: Place): string =>
    `${isInside(sourceDir, file) ? relative(sourceDir, file) : file}:${line}`;
  const ends = (kind: Link['kind'], near: 'from' | 'to', far: 'from' | 'to') =>
    links
      .filter((link) => link.kind === kind && link[near] === name)
      .map((link) => ({
        name: link[far],
        on: solution?.isOn(link[far]),
        condition: link.condition,
        at: link.place && at(link.place),
      }));
  return {
    name,
    on: solution?.isOn(name),
    at: at(place),
    rules: [...demands, ...defaults]
      .filter(({ by }) => by === undefined)
      .map((rule) => ({ text: formatRule(rule), at: rule.place ? at(rule.place) : rule.origin })),
    selectedBy: ends('select', 'to', 'from'),
    impliedBy: ends('imply', 'to', 'from'),
    selects: ends('select', 'from', 'to'),
    implies: ends('imply', 'from', 'to'),
    neededBy: ends('depends', 'to', 'from'),
  };
}

const mark = (on: boolean | undefined): string =>
  on === undefined ? '' : on ? `${style.green('on ')}  ` : `${style.dim('off')}  `;

function detailText({
  name,
  on,
  at,
  rules,
  selectedBy,
  impliedBy,
  selects,
  implies,
  neededBy,
}: ReturnType<typeof describe>): string {
  const groups = {
    'Selected by': selectedBy,
    'Implied by': impliedBy,
    Selects: selects,
    Implies: implies,
    'Needed by': neededBy,
  };
  const sections = Object.entries(groups)
    .filter(([, ends]) => ends.length > 0)
    .map(
      ([title, ends]) =>
        `${title}:\n${columns(ends.map((end) => [`${end.name}${end.condition ? ` if ${end.condition}` : ''}`, `${mark(end.on)}${end.at ?? ''}`]))}`,
    );
  const own = rules.length > 0 ? [columns(rules.map((rule) => [rule.text, rule.at ?? '']))] : [];
  return [`${style.bold(name)}  ${mark(on)}${at}`, ...own, ...sections].join('\n');
}

/** Each with the comment that stands above it. */
function offers() {
  const commentAbove = (file: string, line: number): string =>
    (readText(file) ?? '').split('\n')[line - 2]?.replace(/^# */, '') ?? '';
  const { symbols } = buildModel(
    { defaults: 'off', files: [], given: [], layer: BUNDLES },
    new KconfigSources(readText),
  );
  const bundles = [...symbols.values()].filter(({ name }) => name.startsWith('BUNDLE_'));
  return {
    selections: [...readySelections()].map(([name, file]) => ({ name, description: commentAbove(file, 2) })),
    bundles: bundles.map(({ name, place }) => ({ name, description: commentAbove(place.file, place.line) })),
  };
}

function printOffers(json: boolean): void {
  const found = offers();
  const table = (rows: typeof found.bundles): string =>
    columns(rows.map(({ name, description }) => [name, description]));
  if (json) printJson(found);
  else
    print(
      `${style.bold('Selections')}\n${table(found.selections)}\n\n${style.bold('Bundles')}\n${table(found.bundles)}`,
    );
}

export const main = defineCommand(
  {
    synopsis: 'kconfig [WORD...]',
    description:
      'Lists the Kconfig symbols, or those with WORD in their name or file.\nFor a whole name, it also shows what selects the symbol and what the symbol selects.',
    operands: 'any',
    flags: FLAGS,
  },
  async (flags, words) => {
    if (flags.on && flags.off) failUsage('--on and --off rule each other out');
    if (flags.selections) {
      if (words.length > 0) failUsage('--selections takes no WORD');
      printOffers(flags.json);
      return 0;
    }
    const view = await openView(flags);
    const { model, solution, sourceDir } = view;
    const all = [...model.symbols.values()].sort((a, b) => (a.name < b.name ? -1 : 1));
    const matches = ({ name, place }: KconfigSymbol, word: string): boolean =>
      name.toUpperCase().includes(symbolName(word)) ||
      (word.includes('/') && relative(sourceDir, place.file).includes(word));
    const stray = words.find((word) => !all.some((symbol) => matches(symbol, word)));
    if (stray !== undefined)
      fail(`no symbol has "${stray}" in its name`, { remedy: didYouMean(symbolName(stray), model.symbols.keys()) });
    const links = linksOf(model);
    const found = all
      .filter((symbol) => words.length === 0 || words.some((word) => matches(symbol, word)))
      .filter(({ name }) => !(flags.on || flags.off) || solution?.isOn(name) === flags.on)
      .map((symbol) => describe(view, links, symbol));
    const isNamed = ({ name }: { name: string }): boolean => words.some((word) => symbolName(word) === name);
    const list = columns(
      found.filter((symbol) => !isNamed(symbol)).map(({ name, on, at }) => [name, `${mark(on)}${harmless(at)}`]),
    );
    const details = found.filter(isNamed).map(detailText);
    if (flags.json) printJson(found);
    else print([...details, ...(list ? [details.length > 0 ? `Also matching:\n${list}` : list] : [])].join('\n\n'));
    return 0;
  },
);
