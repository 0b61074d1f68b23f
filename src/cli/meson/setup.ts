import { type Invocation, storedInvocation } from '../../configure/build-directory/invocation.ts';
import { DiagnosticError, fail, failUsage } from '../../host/diagnostics.ts';
import { exists, isFile, listDirectory, realPath } from '../../host/files.ts';
import { dirname, join, resolve } from '../../host/paths.ts';
import { MESON_VERSION } from '../../meson/state.ts';
import { configure, repetitionOf, type Surroundings } from '../../pipeline/pipeline.ts';
import { defineCommand } from '../arguments.ts';
import { configureFromTerminal } from '../configure.ts';
import { earlierRun } from '../repetition.ts';
import { print, terminalReporter } from '../terminal.ts';
import { OPTION_FLAGS, optionWords, withoutImplied } from './option-flags.ts';
import { afterWipe, wipe } from './wipe.ts';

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

function refuseWarning(diagnostic: DiagnosticError['diagnostic']): never {
  const notes = [...(diagnostic.notes ?? []), { message: '--fatal-meson-warnings makes this warning an error.' }];
  throw new DiagnosticError({ ...diagnostic, notes });
}

async function configureStrictly(
  words: readonly string[],
  surroundings: Omit<Surroundings, 'reporter'>,
): Promise<number> {
  const reporter = terminalReporter(process.stdout);
  await configure(words, {
    ...surroundings,
    reporter: { ...reporter, warning: (found) => (found.advisory ? reporter.warning(found) : refuseWarning(found)) },
  });
  return 0;
}

function runOf(
  buildDir: string,
  earlier: Invocation | undefined,
  given: readonly string[],
  wipes: boolean,
): ReturnType<typeof repetitionOf> {
  const { env } = process;
  if (!earlier) return { words: ['--no-config', ...given], cwd: resolve('.'), env };
  if (!wipes) return repetitionOf(buildDir, given, env, withoutImplied(earlier, given, buildDir));
  // As in Meson, the stored flags count as if they had just been typed.
  return { ...repetitionOf(buildDir, given, env, afterWipe(earlier, given, env)), stored: [] };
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
      wipe: { help: "Empty the build directory, then configure it with the same flags and today's variables" },
      version: { short: 'v', help: 'Print the Meson release that tsconfigure follows' },
      'fatal-meson-warnings': { help: 'Fail at the first warning' },
      ...OPTION_FLAGS,
    },
  },
  async (flags, operands) => {
    if (flags.version) {
      print(MESON_VERSION);
      return 0;
    }
    const { sourceDir, buildDir } = directoriesOf(operands, resolve('.'));
    // A bare name is looked up among the shared machine files.
    const machineFiles = (['cross-file', 'native-file'] as const).flatMap((flag) =>
      flags[flag].map((file) => `--${flag}=${exists(file) ? resolve(file) : file}`),
    );
    const given = [...machineFiles, ...optionWords(flags)];
    const again = flags.reconfigure || flags.clearcache || flags.wipe;
    const configured = isFile(join(buildDir, 'build.ninja'));
    if (configured && !again && given.length === 0 && storedInvocation.readIfPresent(buildDir)) {
      print('The directory is configured already, and Ninja keeps it current. --reconfigure configures it again.');
      return 0;
    }
    const place = [`--source-path=${sourceDir}`, `--build-dir=${buildDir}`];
    const earlier =
      configured || again ? await earlierRun(buildDir, given, flags.wipe ? 'anew' : 'as before') : undefined;
    const { words, ...surroundings } = runOf(buildDir, earlier && { ...earlier, sourceDir }, given, flags.wipe);
    if (flags.wipe && !earlier && listDirectory(buildDir).length > 0) {
      fail(`${buildDir} holds no configuration, so it is not wiped`, { remedy: 'Leave out --wipe.' });
    }
    const restore = flags.wipe ? wipe({ sourceDir, buildDir, cwd: surroundings.cwd, args: words }) : undefined;
    let status = 1;
    try {
      status = await (flags['fatal-meson-warnings'] ? configureStrictly : configureFromTerminal)(
        [...words, ...place],
        surroundings,
      );
    } finally {
      if (status !== 0) restore?.();
    }
    return status;
  },
);
