/** `--help`: the stage's flags, then the tree's own. */
import { FLAG_GROUPS, type FlagSpec } from './flag-table.ts';
import { helpLine } from './option-flags.ts';
import { inspectTree } from './vocabulary.ts';

function describe({ name, short, toggle, value, choices, help }: FlagSpec): string {
  const operand = value === undefined ? '' : name === '-D' ? value : `=${value}`;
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

export async function configureHelp(sourceDir: string | undefined): Promise<string> {
  const { tree, vocabulary } = sourceDir === undefined ? {} : await inspectTree(sourceDir);
  const groups = FLAG_GROUPS.flatMap(({ title, scope, flags }) => {
    const shown = flags.filter(
      (flag) => !flag.hidden && (scope === 'run' || vocabulary?.specs.includes(flag) !== false),
    );
    return section(title, shown.map(describe));
  });
  return [
    'Usage: tsconfigure [configure] [FLAG...]',
    'Configures a source tree for Ninja. Defaults are in brackets, and each --enable- flag has a --disable- form.\n' +
      'For the other commands, see "tsconfigure help".',
    ...groups,
    ...section('Targets of this tree', wrap(tree?.targets ?? [])),
    ...section('Options of this tree', vocabulary?.options.help() ?? []),
    ...(tree ? [] : ["With --source-path=DIR, this text also lists that tree's targets and options."]),
  ].join('\n\n');
}
