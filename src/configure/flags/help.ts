/** `--help`: the stage's flags, then the tree's own. */
import type { Environment } from '../../host/environment.ts';
import { declaredFlags } from '../declared/flags.ts';
import type { Check } from '../declared/types.ts';
import { FLAG_GROUPS, type FlagSpec, flagsOfScope, matchFlag } from './flag-table.ts';
import { inspectTree, type ScriptFlags } from './inspection.ts';
import { helpLine } from './option-flags.ts';
import { type HelpEntry, switchOf } from './script-help.ts';

function describe({ name, short, toggle, value, choices, help }: FlagSpec): string {
  const joint = name === '-D' ? '' : '=';
  const operand = value === undefined ? '' : joint + value;
  const flag = toggle ? `--enable-${name}` : `${short ? `${short}, ` : ''}${name}${operand}`;
  return helpLine(flag, choices ? `${help} (${choices.join(', ')})` : help);
}

function wrap(words: readonly string[]): string[] {
  return (
    words
      .join(' ')
      .match(/\S.{0,94}(?= |$)/g)
      ?.map((line) => `  ${line}`) ?? []
  );
}

const section = (title: string, lines: readonly string[]): string[] =>
  lines.length > 0 ? [[`${title}:`, ...lines].join('\n')] : [];

/** The script's own help without the flags that are `shown` already, and then those that it is silent about. */
function scriptSections({ help, flags }: ScriptFlags, shown: readonly FlagSpec[]): string[] {
  const isShown = (flag: string): boolean => flag.startsWith('-D') || matchFlag(flag, shown) !== undefined;
  const isNew = ({ flag }: HelpEntry): boolean => !isShown(flag);
  const paragraphs = help
    .filter(({ entries }) => entries.length === 0 || entries.some(isNew))
    .map(({ heading, entries }) => [...heading, ...entries.filter(isNew).flatMap(({ lines }) => lines)].join('\n'));
  const described = new Set(help.flatMap(({ entries }) => entries.map(({ flag }) => switchOf(flag))));
  const hasEnablingForm = (flag: string): boolean =>
    flag.startsWith('--disable-') && flags.includes(flag.replace('--disable-', '--enable-'));
  const hidden = flagsOfScope('project').filter((spec) => spec.hidden);
  const others = flags.filter(
    (flag) => !(isShown(flag) || matchFlag(flag, hidden) || described.has(switchOf(flag)) || hasEnablingForm(flag)),
  );
  return [
    ...(paragraphs.length > 0 ? ["The rest is from this tree's configure.", ...paragraphs] : []),
    ...section("Other flags that this tree's configure has a case for", wrap(others.sort())),
  ];
}

export async function configureHelp(
  sourceDir: string | undefined,
  env: Environment,
  checks: readonly Check[] = [],
): Promise<string> {
  const { tree, vocabulary, script } = sourceDir === undefined ? {} : await inspectTree(sourceDir, env);
  const specs = vocabulary?.specs ?? flagsOfScope('project', 'emulator');
  const shown = [...flagsOfScope('run'), ...specs].filter(({ hidden }) => !hidden);
  const declared = declaredFlags(checks).filter(
    ({ flag }) => flag.startsWith('--enable-') && !script?.flags.includes(flag),
  );
  const groups = FLAG_GROUPS.flatMap(({ title, flags }) =>
    section(title, flags.filter((flag) => shown.includes(flag)).map(describe)),
  );
  return [
    'Usage: tsconfigure [configure] [FLAG...]',
    'Configures a source tree for Ninja. Defaults are in brackets, and each --enable- flag has a --disable- form.\n' +
      'For the other commands, see "tsconfigure help".',
    ...groups,
    ...section('Targets of this tree', wrap(tree?.targets ?? [])),
    ...section('Options of this tree', vocabulary?.options.help() ?? []),
    ...section(
      'Checks of the config file',
      declared.map(({ flag, help }) => helpLine(flag, help)),
    ),
    ...(script ? scriptSections(script, shown) : []),
    ...(tree ? [] : ["With --source-path=DIR, this text also lists that tree's targets and options."]),
  ].join('\n\n');
}
