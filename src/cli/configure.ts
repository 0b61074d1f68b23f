/** The default command. */

import { findSourceDirectory } from '../configure/build-directory/directories.ts';
import { DiagnosticError } from '../host/diagnostics.ts';
import { optimiseOnlyHotCode } from '../host/engine.ts';
import { VERSION } from '../host/installation.ts';
import { forwardSlashes } from '../host/paths.ts';
import { takeOutputFailure } from '../host/standard-streams.ts';
import { planRun, runPlan, type Surroundings } from '../pipeline/pipeline.ts';
import { reportFailure, reportSuccess, withAnnotations } from './ci.ts';
import type { CommandMain } from './commands.ts';
import { printFailure } from './failure.ts';
import { print, printError, terminalReporter } from './terminal.ts';

function requireOutputWritten(): void {
  const lost = takeOutputFailure();
  if (lost) throw new DiagnosticError(lost);
}

export async function configureFromTerminal(
  words: readonly string[],
  surroundings: Omit<Surroundings, 'reporter'>,
): Promise<number> {
  const { cwd } = surroundings;
  let json = words.includes('--json');
  let flags = words;
  try {
    const plan = await planRun(words, cwd);
    json = plan.run.json;
    flags = plan.args;
    if (plan.run.help) {
      const { configureHelp } = await import('../configure/flags/help.ts');
      print(await configureHelp(findSourceDirectory(plan.run, cwd), surroundings.env, plan.config.checks));
    } else if (plan.run.version) {
      print(VERSION);
    } else {
      optimiseOnlyHotCode();
      const reporter = withAnnotations(terminalReporter(json ? process.stderr : process.stdout));
      await runPlan(plan, {
        ...surroundings,
        reporter,
        beforeCommit: (configured) => {
          requireOutputWritten();
          reportSuccess({ ...configured, json });
          requireOutputWritten();
        },
        onUndone: () => printError('Interrupted. The configuration is as it was before.'),
      });
    }
    return 0;
  } catch (error) {
    reportFailure(error, { json });
    return printFailure(error, flags);
  }
}

export const main: CommandMain = (args) =>
  configureFromTerminal(args, { cwd: forwardSlashes(process.cwd()), env: process.env });
