import { storedInvocation } from '../../configure/build-directory/invocation.ts';
import { DiagnosticError, fail, failUsage } from '../../host/diagnostics.ts';
import { isFile, listDirectory, realPath, remove } from '../../host/files.ts';
import { dirname, isInside, join, resolve } from '../../host/paths.ts';
import { configure, repetitionOf } from '../../pipeline/pipeline.ts';
import { defineCommand } from '../arguments.ts';
import { configureFromTerminal } from '../configure.ts';
import { print, terminalReporter } from '../terminal.ts';
import { OPTION_FLAGS, optionWords } from './option-flags.ts';

const isSource = (directory: string): boolean => isFile(join(directory, 'meson.build'));

/** The two come in either order, and the current directory stands in for one that is left out. */
function directoriesOf([first, second]: readonly string[], cwd: string): { sourceDir: string; buildDir: string } {
  if (first === undefined && (isSource(cwd) || !isSource(dirname(cwd)))) {
    failUsage('meson setup needs a build directory', { remedy: 'Try "tsconfigure meson setup build".' });
  }
  const [one, other] = [realPath(resolve(cwd, first ?? '..')), realPath(resolve(cwd, second ?? '.'))];
  if (isSource(one) === isSource(other)) {
    failUsage(
      isSource(one) ? `both ${one} and ${other} have a meson.build` : `neither ${one} nor ${other} has a meson.build`,
      {
        remedy: 'Name one source directory and one build directory.',
      },
    );
  }
  return isSource(one) ? { sourceDir: one, buildDir: other } : { sourceDir: other, buildDir: one };
}

/** Keeps the record of the last run, and any file that its flags name, so that a failure loses no settings. */
function wipe(directory: string, kept: readonly string[]): void {
  for (const entry of listDirectory(directory)) {
    const path = join(directory, entry.name);
    if (!kept.some((file) => isInside(path, file))) remove(path);
    else if (entry.isDirectory() && !kept.includes(path)) wipe(path, kept);
  }
}

function refuseWarning(diagnostic: DiagnosticError['diagnostic']): never {
  const notes = [...(diagnostic.notes ?? []), { message: '--fatal-meson-warnings makes this warning an error.' }];
  throw new DiagnosticError({ ...diagnostic, notes });
}

export const main = defineCommand(
  {
    synopsis: 'meson setup [BUILD_DIR] [SOURCE_DIR]',
    description:
      'Configures a build directory. One that is configured already keeps its options, and takes the new ones.',
    operands: 2,
    flags: {
      'cross-file': { value: 'FILE', repeats: true, help: 'A cross file' },
      'native-file': { value: 'FILE', repeats: true, help: 'A native file' },
      reconfigure: { help: 'Configure again, even with no new option' },
      clearcache: { help: 'The same: every run checks the machine anew' },
      wipe: { help: 'Empty the build directory, then configure it as before' },
      'fatal-meson-warnings': { help: 'Fail at the first warning' },
      ...OPTION_FLAGS,
    },
  },
  async (flags, operands) => {
    const cwd = resolve('.');
    const { sourceDir, buildDir } = directoriesOf(operands, cwd);
    // A bare name is looked up among the shared machine files.
    const machineFiles = (['cross-file', 'native-file'] as const).flatMap((flag) =>
      flags[flag].map((file) => `--${flag}=${isFile(file) ? resolve(file) : file}`),
    );
    const given = [...machineFiles, ...optionWords(flags)];
    const earlier = storedInvocation.readIfPresent(buildDir);
    const configured = earlier !== undefined && isFile(join(buildDir, 'build.ninja'));
    const again = flags.reconfigure || flags.clearcache || flags.wipe;
    if (configured && !again && given.length === 0) {
      print('The directory is configured already, and Ninja keeps it current. --reconfigure configures it again.');
      return 0;
    }
    const place = [`--source-path=${sourceDir}`, `--build-dir=${buildDir}`];
    const { words, ...surroundings } =
      earlier && (configured || again)
        ? repetitionOf(buildDir, given, process.env)
        : { words: ['--no-config', ...given], cwd, env: process.env };
    if (flags.wipe && !earlier && listDirectory(buildDir).length > 0) {
      fail(`tsconfigure did not configure ${buildDir}, so it does not wipe it`, { remedy: 'Leave out --wipe.' });
    }
    if (flags.wipe) {
      const named = words.flatMap((word) => /^--(?:cross-file|native-file|config)=(.*)/s.exec(word)?.[1] ?? []);
      const records = ['meson-private/tsconfigure-invocation.json', '.tsconfigure-source'].map((name) =>
        join(buildDir, name),
      );
      wipe(buildDir, [sourceDir, ...records, ...named.map((file) => resolve(surroundings.cwd, file))]);
    }
    if (!flags['fatal-meson-warnings']) return configureFromTerminal([...words, ...place], surroundings);
    const reporter = { ...terminalReporter(process.stdout), warning: refuseWarning };
    await configure([...words, ...place], { ...surroundings, reporter });
    return 0;
  },
);
