import type { OptionReport } from '../configure/build-directory/result-types.ts';
import { storedResult } from '../configure/build-directory/stored-result.ts';
import { fail } from '../host/diagnostics.ts';
import { didYouMean } from '../host/suggest.ts';
import { formatOptionValue } from '../meson/options/values.ts';
import { defineCommand, JSON_FLAG, printJson } from './arguments.ts';
import { BUILD_DIR_FLAGS, findBuildDir } from './build-directory.ts';
import { print, style } from './terminal.ts';

const WIDEST_COLUMN = 32;

const shown = (value: OptionReport['value']): string =>
  value === '' || /[\n\r]/.test(String(value)) ? JSON.stringify(value) : formatOptionValue(value);

function setter({ kind, text, file, line }: OptionReport['setBy']): string {
  if (kind === 'default') return '';
  if (kind === 'project' && file) return `project: ${file}:${line}`;
  return `${kind}: ${text.replaceAll('\n', '\\n')}${file ? ` (${file}${line ? `:${line}` : ''})` : ''}`;
}

export function optionTable(options: readonly OptionReport[], described: boolean): string {
  const header = ['Option', 'Value', 'Default', 'Set by'];
  const rows = options.map((option) => [option.name, shown(option.value), shown(option.default), setter(option.setBy)]);
  const widths = header.map((title, column) =>
    Math.max(title.length, ...rows.map((row) => row[column]?.length ?? 0).filter((width) => width <= WIDEST_COLUMN)),
  );
  const line = (cells: readonly string[] = []) =>
    cells
      .map((cell, column) => cell.padEnd(widths[column] ?? 0))
      .join('  ')
      .trimEnd();
  const description = ({ description, choices }: OptionReport) =>
    style.dim(`    ${description}${choices ? ` [${choices.join(', ')}]` : ''}`);
  return [
    style.bold(line(header)),
    ...options.flatMap((option, index) => [line(rows[index]), ...(described ? [description(option)] : [])]),
  ].join('\n');
}

export const main = defineCommand(
  {
    synopsis: 'options [TEXT...]',
    description: 'Lists the options, or those whose name holds TEXT: the value, the default, and who set it.',
    operands: 'any',
    flags: {
      ...BUILD_DIR_FLAGS,
      changed: { help: 'List only the options that something has set' },
      verbose: { short: 'v', help: 'Add descriptions and choices' },
      ...JSON_FLAG,
    },
  },
  async (flags, operands) => {
    const { options } = storedResult.read(await findBuildDir(flags));
    const holds = ({ name }: OptionReport, text: string) =>
      name.replaceAll('-', '_').includes(text.replaceAll('-', '_'));
    const stray = operands.find((text) => !options.some((option) => holds(option, text)));
    if (stray !== undefined) {
      const names = options.map(({ name }) => name);
      fail(`no option has "${stray}" in its name`, { remedy: didYouMean(stray, names) });
    }
    const chosen = options
      .filter((option) => operands.length === 0 || operands.some((text) => holds(option, text)))
      .filter(({ setBy }) => !flags.changed || setBy.kind !== 'default');
    if (flags.json) printJson(chosen);
    else print(optionTable(chosen, flags.verbose || operands.length > 0));
    return 0;
  },
);
