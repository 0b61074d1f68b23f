/** Runs Ninja for the commands that build. */
import { storedResult } from '../configure/build-directory/stored-result.ts';
import { relayedLine } from '../host/ci-commands.ts';
import { fail } from '../host/diagnostics.ts';
import { lineSplitter } from '../host/lines.ts';
import { onWindows } from '../host/paths.ts';
import { whileCatchingSignals } from '../host/signals.ts';
import { leadsToFile } from '../host/standard-streams.ts';
import { supervise } from '../host/supervise.ts';
import { clusterJobs } from '../run/cluster.ts';
import {
  formatDiagnostic,
  isTerminal,
  print,
  printError,
  showProgress,
  wantsColour,
  writeVerbatim,
} from './terminal.ts';

interface NinjaRun {
  readonly targets?: readonly string[];
  /** Ninja's own flags. Without `-j`, the number of jobs fits the cluster if there is one. */
  readonly flags?: readonly string[];
  /** Keeps standard output free for the caller's own, and says nothing when there is no work. */
  readonly aside?: boolean;
}

const PROMOTED_WARNING = /\[-Werror[=,\]]|warnings being treated as errors/;
const STATUS_LINE = /^\[\d+\/\d+\] /;
const COMMAND_LINE_LIMIT = onWindows ? 30_000 : 500_000;

/** A test run may need more targets than a command line holds. */
function batches(targets: readonly string[]): string[][] {
  const all: string[][] = [[]];
  let length = 0;
  for (const target of targets) {
    length += target.length + 3;
    if (length > COMMAND_LINE_LIMIT) {
      all.push([]);
      length = target.length;
    }
    all.at(-1)?.push(target);
  }
  return all;
}

function pointToWerror(): void {
  const remedy = 'Run "tsconfigure regenerate --disable-werror" in the build directory, and build again.';
  const notes = [{ message: 'A compiler that is newer than the source often finds new things to warn about.' }];
  printError(formatDiagnostic({ message: 'the build stopped at a warning, because -Werror is on', notes, remedy }));
}

/** Returns the exit status. */
export async function runNinja(buildDir: string, { targets = [], flags = [], aside }: NinjaRun): Promise<number> {
  const { ninja, launcher, compilers, options } = storedResult.read(buildDir);
  const launchers = [...launcher, ...compilers.flatMap((compiler) => compiler.launcher)];
  const jobs = flags.some((flag) => /^-[jt]/.test(flag)) ? undefined : await clusterJobs(launchers, process.env);

  // Ninja keeps the terminal to itself, unless its output has to be read or moved. It takes no notice of a full disk.
  const watched =
    aside ||
    leadsToFile(process.stdout) ||
    options.some(({ name, value }) => /(^|:)werror$/.test(name) && value === true);
  const stream = aside ? process.stderr : process.stdout;
  const overwrites = isTerminal(stream) && !flags.includes('-v');
  let promotedWarning = false;
  let lastStatus: string | undefined;
  const lines = lineSplitter((line) => {
    // biome-ignore lint/suspicious/noControlCharactersInRegex: compilers colour the name of a warning
    promotedWarning ||= PROMOTED_WARNING.test(line.replace(/\x1b\[[\d;]*[mK]|\x1b\]8;[^\x07]*\x07/g, ''));
    lastStatus = overwrites && STATUS_LINE.test(line) ? line : undefined;
    if (lastStatus) showProgress(stream, line);
    else if (!aside || line !== 'ninja: no work to do.') writeVerbatim(stream, relayedLine(line));
  });
  const env = { ...process.env, ...(watched && wantsColour() && { CLICOLOR_FORCE: '1' }) };

  for (const batch of batches(targets)) {
    const command = [ninja, ...(jobs ? [`-j${jobs}`] : []), ...flags, ...(batch.length > 0 ? ['--', ...batch] : [])];
    const stop = new AbortController();
    const ending = await whileCatchingSignals(
      () => {
        stop.abort();
        return true;
      },
      () =>
        supervise(command, {
          cwd: buildDir,
          env,
          abort: stop.signal,
          trusted: true,
          onStdout: watched ? lines.push : undefined,
        }),
    );
    lines.end();
    if (lastStatus) (aside ? printError : print)(lastStatus);
    if (ending.error) fail(ending.error, { remedy: 'Install Ninja, or configure again so that another is found.' });
    if (ending.status === 0) continue;
    if (promotedWarning) pointToWerror();
    return ending.reason === 'abort' ? 130 : 1;
  }
  return 0;
}

/** Configures again if an input has changed, so that what is read next is current. */
export function refreshConfiguration(buildDir: string): Promise<number> {
  return runNinja(buildDir, { targets: ['build.ninja'], flags: ['-j1'], aside: true });
}
