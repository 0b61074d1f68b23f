/** `scripts/minikconf.py`, answered by the built-in Kconfig. */
import { type Diagnostic, fail } from '../../src/host/diagnostics.ts';
import { resolve } from '../../src/host/paths.ts';
import type { Problem } from '../../src/kconfig/model.ts';
import { solvedDevices } from '../../src/kconfig/recorded.ts';
import { type DeviceSelection, warnOfNotSetLines } from '../../src/kconfig/selection.ts';
import { solve } from '../../src/kconfig/solve.ts';
import { KconfigSources } from '../../src/kconfig/sources.ts';
import type { Rule } from '../../src/kconfig/syntax.ts';
import type { StandIn } from '../../src/meson/request.ts';
import { fingerprintOf, printed, scriptCall } from './recognise.ts';

const VERSIONS = [
  '4cf0bf7d7a16fd81', // 5.1.50 to 9.1
  '827638b04aa8ab10', // 9.2 to 10.1
  '5360c1c621248cb2',
  '2fd12af6e6fa11f9', // from 10.2
  'f8cde0efb3892157', // examples/pocket
];

const MODES: Readonly<Record<string, Problem['defaults']>> = {
  '--defconfig': 'written',
  '--allnoconfig': 'off',
  '--allyesconfig': 'on',
};

const FACT = /^CONFIG_([A-Z0-9_]+)=([yn]?)$/;

/** The arguments are `[MODE] OUTPUT DEPFILE (FILE | CONFIG_NAME=y)...`. */
function parseArguments(args: readonly string[], cwd: string) {
  const mode = Object.hasOwn(MODES, args[0] ?? '') ? MODES[args[0] as string] : undefined;
  const [output, depfile, ...inputs] = args.slice(mode ? 1 : 0);
  if (output === undefined || depfile === undefined || output.startsWith('-')) return undefined;
  const given = inputs.flatMap((word): Rule[] => {
    const [, symbol, letter] = FACT.exec(word) ?? [];
    return symbol ? [{ kind: 'assign', symbol, value: letter === 'y', origin: 'meson.build' }] : [];
  });
  const files = inputs.filter((word) => !FACT.test(word)).map((word) => resolve(cwd, word));
  const problem: Problem = { defaults: mode ?? 'written', files, given };
  return { output, depfile: resolve(cwd, depfile), problem };
}

const sharedSources = (): { sources?: KconfigSources } => ({});

export function minikconf(selection: DeviceSelection | undefined): StandIn {
  return (call, context) => {
    const script = scriptCall(call, 'minikconf.py');
    if (!script) return undefined;
    const request =
      VERSIONS.includes(fingerprintOf(script.path, context) ?? '') && parseArguments(script.args, call.cwd);
    if (!request) {
      if (!selection) return undefined;
      fail(`--devices needs the built-in Kconfig, and ${script.path} is not a version that it reproduces`, {
        remedy: 'Put the selection in a device file of the tree, and choose it with --with-devices-ARCH=NAME.',
      });
    }
    const { session, state } = context.run;
    const solved = state.get(solvedDevices);
    const shared = state.get(sharedSources);
    shared.sources ??= new KconfigSources((path) => session.inputs.readIfPresent(path), solved.texts);
    const target = request.output.replace(/(-config-devices)?\.mak$/, '');
    const warn = (warning: Diagnostic): void => session.reporter.warning(warning);
    const problem = selection?.apply(request.problem, target, shared.sources, warn) ?? request.problem;
    const solution = solve(problem, shared.sources, target);
    const [deviceFile] = request.problem.files;
    if (deviceFile) warnOfNotSetLines(deviceFile, solution, shared.sources, warn);
    solved.configurations.push({ target, problem, cause: context.cause() });
    context.because('kconfig', target);
    // The files are among the session's inputs already, so the depfile has nothing to add.
    session.outputs.write(request.depfile, '');
    return printed(solution.enabled().map((name) => `CONFIG_${name}=y`));
  };
}
