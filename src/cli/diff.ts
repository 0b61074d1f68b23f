import { Build } from '../explain/build.ts';
import { type Change, differences, SECTIONS, type Section } from '../explain/diff.ts';
import { harmless } from '../explain/text.ts';
import { failUsage } from '../host/diagnostics.ts';
import { resolve } from '../host/paths.ts';
import { didYouMean } from '../host/suggest.ts';
import { defineCommand, JSON_FLAG, printJson } from './arguments.ts';
import { print, style } from './terminal.ts';

const MOST_LINES = 20;

function changeText({ name, a, b, note }: Change): string {
  const value = (a ?? b) ? ` = ${a ?? b}` : '';
  const line =
    a === null
      ? style.green(harmless(`+ ${name}${value}`))
      : b === null
        ? style.red(harmless(`- ${name}${value}`))
        : harmless(`  ${name}: ${a || '""'} -> ${b || '""'}`);
  return `  ${line}${note ? style.dim(`  (${harmless(note)})`) : ''}`;
}

function sectionText(section: Section, changes: readonly Change[], whole: boolean): string {
  const [removed, added] = [changes.filter(({ b }) => b === null), changes.filter(({ a }) => a === null)];
  const altered = changes.filter(({ a, b }) => a !== null && b !== null);
  const groups = Object.entries({ changed: altered, 'only in A': removed, 'only in B': added }).filter(
    ([, group]) => group.length > 0,
  );
  const lines = groups.flatMap(([, group]) =>
    whole || group.length <= MOST_LINES + 1
      ? group.map(changeText)
      : [
          ...group.slice(0, MOST_LINES).map(changeText),
          style.dim(`    and ${group.length - MOST_LINES} more; see --only=${section}`),
        ],
  );
  return [
    `${style.bold(section)}: ${groups.map(([title, group]) => `${group.length} ${title}`).join(', ')}`,
    ...lines,
  ].join('\n');
}

export const main = defineCommand(
  {
    synopsis: 'diff A B',
    description: 'Compares two build directories. "-" marks what only A has, and "+" what only B has.',
    operands: 2,
    flags: {
      only: { value: 'SECTIONS', repeats: true, help: `Show only these, in full: ${SECTIONS.join(', ')}` },
      all: { help: 'Do not shorten long lists' },
      'exit-code': { help: 'Exit with 1 if there are differences' },
      ...JSON_FLAG,
    },
  },
  (flags, operands) => {
    if (operands.length < 2) failUsage('"diff" needs two build directories', { remedy: 'Usage: tsconfigure diff A B' });
    const only = flags.only.flatMap((list) => list.split(/[,\s]+/)).filter(Boolean);
    const stray = only.find((word) => !SECTIONS.some((section) => section === word));
    if (stray)
      failUsage(`there is no section "${stray}"`, {
        remedy: didYouMean(stray, SECTIONS) ?? `The sections are ${SECTIONS.join(', ')}.`,
      });
    const [a, b] = operands.map((directory) => new Build(resolve(directory))) as [Build, Build];
    const found = SECTIONS.filter((section) => only.length === 0 || only.includes(section)).map(
      (section) => [section, differences(a, b, section)] as const,
    );
    const differing = found.filter(([, changes]) => changes.length > 0);
    if (flags.json) printJson(Object.fromEntries(found));
    else
      print(
        differing
          .map(([section, changes]) => sectionText(section, changes, flags.all || only.length > 0))
          .join('\n\n') || 'No differences.',
      );
    return flags['exit-code'] && differing.length > 0 ? 1 : 0;
  },
);
