/** Completes a command from its declared flags, and its operands from the build directory. */

import { isMainTarget, storedResult } from '../../configure/build-directory/stored-result.ts';
import { configuredTargets } from '../../configure/build-directory/variables.ts';
import { splitFlag } from '../../configure/flags/flag-table.ts';
import { storedTestPlan } from '../../graph/plans.ts';
import { resolve } from '../../host/paths.ts';
import { ninjaNames } from '../../run/targets.ts';
import type { Flag, Usage } from '../arguments.ts';
import { nearbyBuildDir } from '../build-directory.ts';
import type { Command } from '../commands.ts';
import { publicCommands } from '../help.ts';
import { MESON_COMMANDS } from '../meson.ts';
import { printable } from '../print.ts';
import { type Candidate, paths, plain, prefixed } from './candidates.ts';
import { completeConfigure, presetNames, valueAmong } from './configure.ts';
import { SCRIPTS } from './scripts.ts';

const buildDirOf = (words: readonly string[]): string =>
  resolve(valueAmong(words, '-C', '--build-dir') ?? nearbyBuildDir() ?? '.');

const summaries = (commands: readonly (readonly [string, Command])[]): Candidate[] =>
  commands.map(([name, { summary }]) => [name, summary]);

function flagValues(name: string, { value }: Flag, words: readonly string[], typed: string) {
  const tests = () => storedTestPlan.read(buildDirOf(words));
  const label = (qualified: string) => qualified.replace(/^[^:]*:/, '');
  if (name === 'preset') return presetNames(words);
  if (name === 'suite' || name === 'no-suite') return plain(tests().tests.flatMap(({ suites }) => suites.map(label)));
  if (name === 'setup') return plain(tests().setups.map((setup) => label(setup.name)));
  if (name === 'target') return plain(configuredTargets(buildDirOf(words)));
  return value === 'DIR'
    ? paths(typed, 'directory')
    : value === 'FILE' || value === 'PROGRAM'
      ? paths(typed, 'file')
      : [];
}

/** With nothing typed, thousands of generated files would bury the emulators. */
function buildTargets(buildDir: string, typed: string): Candidate[] {
  const { buildTargets: all } = storedResult.read(buildDir);
  const main = all.filter(isMainTarget).flatMap(ninjaNames);
  return plain(main.some((name) => name.startsWith(typed)) ? main : all.flatMap(ninjaNames));
}

function operands(command: string, words: readonly string[], typed: string): Candidate[] {
  const buildDir = buildDirOf(words);
  switch (command) {
    case 'build':
    case 'compile':
    case 'clean':
      return buildTargets(buildDir, typed);
    case 'test':
      return plain(storedTestPlan.read(buildDir).tests.map(({ name }) => name));
    case 'options':
      return storedResult.read(buildDir).options.map(({ name, description }) => [name, description]);
    case 'print':
    case 'why':
      return plain(printable(buildDir).keys());
    case 'help':
      return summaries(publicCommands());
    case 'completion':
      return plain(SCRIPTS.keys());
    case 'setup':
    case 'configure':
    case 'introspect':
    case 'diff':
      return paths(typed, 'directory');
    default:
      return [];
  }
}

async function completeCommand(name: string, command: Command | undefined, words: readonly string[], current: string) {
  const main = (await command?.load())?.main;
  const flags = Object.entries(main && 'usage' in main ? (main.usage as Usage).flags : {});
  const valued = (word: string | undefined) =>
    flags.find(([long, { short, value }]) => value !== undefined && (word === `--${long}` || word === `-${short}`));
  const previous = valued(words.at(-1));
  if (previous) return flagValues(...previous, words, current);
  const { head, value } = splitFlag(current);
  const attached = valued(head);
  if (attached && value !== undefined) return prefixed(`${head}=`, await flagValues(...attached, words, value));
  if (!current.startsWith('-')) return operands(name, words, current);
  return flags.map(([long, flag]): Candidate => [`--${long}${flag.value && !flag.implied ? '=' : ''}`, flag.help]);
}

/** `words` stand between the program's name and the word at the cursor. The caller filters by what is typed. */
export async function completeLine(words: readonly string[], current: string): Promise<Candidate[]> {
  const [first, second, ...rest] = words;
  if (first === undefined && current.startsWith('print-')) return prefixed('print-', operands('print', [], ''));
  if (first === undefined && !current.startsWith('-')) return summaries(publicCommands());
  if (first === undefined || /^(-|configure$|regenerate$)/.test(first)) return completeConfigure(words, current);
  if (first !== 'meson') return completeCommand(first, new Map(publicCommands()).get(first), words.slice(1), current);
  const mesonCommands = Object.entries(MESON_COMMANDS);
  return second === undefined
    ? summaries(mesonCommands)
    : completeCommand(second, new Map(mesonCommands).get(second), rest, current);
}
