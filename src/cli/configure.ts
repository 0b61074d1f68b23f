/** The default command. */
import { findSourceDirectory } from '../configure/build-directory/directories.ts';
import { abandonTransactions } from '../configure/build-directory/transaction.ts';
import { optimiseOnlyHotCode } from '../host/engine.ts';
import { VERSION } from '../host/installation.ts';
import { forwardSlashes } from '../host/paths.ts';
import { endAllProcesses } from '../host/process.ts';
import { planRun, runPlan, type Surroundings } from '../pipeline/pipeline.ts';
import { reportFailure, reportSuccess, withAnnotations } from './ci.ts';
import type { CommandMain } from './commands.ts';
import { printFailure } from './failure.ts';
import { print, printError, terminalReporter } from './terminal.ts';

/** Puts the last configuration back, then lets the signal end the process, so that a calling shell sees it. */
function undoOnSignals(): void {
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) {
    process.once(signal, () => {
      endAllProcesses();
      abandonTransactions();
      printError('Interrupted. The configuration is as it was before.');
      process.kill(process.pid, signal);
    });
  }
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
      undoOnSignals();
      optimiseOnlyHotCode();
      const reporter = withAnnotations(terminalReporter(json ? process.stderr : process.stdout));
      await reportSuccess({ ...(await runPlan(plan, { ...surroundings, reporter })), json });
    }
    return 0;
  } catch (error) {
    reportFailure(error, { json });
    return printFailure(error, flags);
  }
}

export const main: CommandMain = (args) =>
  configureFromTerminal(args, { cwd: forwardSlashes(process.cwd()), env: process.env });
