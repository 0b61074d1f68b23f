/** Meson's own commands and flags, for the Makefile of a QEMU tree, editors and scripts. */
import { failUsage } from '../host/diagnostics.ts';
import { readText } from '../host/files.ts';
import { didYouMean } from '../host/suggest.ts';
import { columns } from './arguments.ts';
import type { Command, CommandMain } from './commands.ts';
import { print, style } from './terminal.ts';

export const MESON_COMMANDS: Readonly<Record<string, Command>> = {
  setup: { summary: 'Configure a build directory', load: () => import('./meson/setup.ts') },
  configure: { summary: 'List or change options', load: () => import('./meson/configure.ts') },
  compile: { summary: 'Build', load: () => import('./build.ts') },
  test: { summary: 'Run the tests', load: async () => ({ main: (await import('./test.ts')).mesonTest }) },
  install: { summary: 'Install', load: () => import('./install.ts') },
  introspect: { summary: 'Describe a build directory as JSON', load: () => import('./meson/introspect.ts') },
  devenv: { summary: 'Run a command as if the build were installed', load: () => import('./meson/devenv.ts') },
  subprojects: {
    summary: 'Download, update or remove subprojects',
    load: () => import('./meson/subprojects.ts'),
  },
};

/** These hand words on to another program, which may have its own use for an `@`. */
const STARTING_PROGRAMS = ['devenv', 'subprojects'];

const NOT_IMPLEMENTED = ['dist', 'env2mfile', 'fmt', 'format', 'init', 'reprotest', 'rewrite', 'wrap'];

/** `@FILE` stands for the words in that file. A word that names no file stays, since it may be a value. */
function withArgumentFiles(words: readonly string[]): string[] {
  return words.flatMap((word) => {
    const text = word.startsWith('@') ? readText(word.slice(1)) : undefined;
    return text?.split(/\s+/).filter(Boolean) ?? word;
  });
}

export const main: CommandMain = async (args) => {
  const [name = '--help', ...rest] = args;
  const names = Object.keys(MESON_COMMANDS);
  if (name === '--version' || name === '-v') {
    print((await import('../meson/state.ts')).MESON_VERSION);
    return 0;
  }
  if (['help', '--help', '-h'].includes(name)) {
    if (names.includes(rest[0] ?? '')) return main([...rest, '--help']);
    const rows = Object.entries(MESON_COMMANDS).map(([command, { summary }]) => [command, summary] as const);
    print(`${style.bold('Usage:')} tsconfigure meson COMMAND [ARGUMENT...]\n\n${columns(rows)}`);
    return 0;
  }
  const command = names.includes(name) ? MESON_COMMANDS[name] : undefined;
  if (command) return (await command.load()).main(STARTING_PROGRAMS.includes(name) ? rest : withArgumentFiles(rest));
  if (NOT_IMPLEMENTED.includes(name)) {
    failUsage(`tsconfigure does not have "meson ${name}"`, { remedy: `It has ${names.join(', ')}.` });
  }
  // Meson takes any other word for the directory of a `setup`, and so turns a mistyped command into a build directory.
  if (/^\w+$/.test(name) && didYouMean(name, names)) {
    failUsage(`there is no command "meson ${name}"`, { remedy: didYouMean(name, names) });
  }
  return main(['setup', ...args]);
};
