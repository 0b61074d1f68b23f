/** The questions that scripts put to Python itself, and the tree's Python programs that only answer one. */
import type { Diagnostic } from '../../../host/diagnostics.ts';
import { basename, dirname, join, resolve } from '../../../host/paths.ts';
import { joinWords } from '../../../host/shell-words.ts';
import { unescapeCharacters } from '../../../shell/bytes.ts';
import type { ProgramCall, Result } from '../../../shell/types.ts';
import { inspectPython } from '../../tools/python.ts';
import { isAtLeast } from '../../tools/versions.ts';
import type { PythonCall, ScriptTools, ToolStandIn } from './tools.ts';
import type { Caller } from './types.ts';

const VERSION_TEST = /^import sys; sys\.exit\(sys\.version_info (<|>=) \((\d+), ?(\d+)\)\)$/;
const VERSION_PRINT = 'import sys; print("%d.%d.%d" % (sys.version_info[0], sys.version_info[1], sys.version_info[2]))';
/** Only the bundled Meson needs it. */
const SETUPTOOLS_TEST = 'import pkg_resources';

function unsuitable(oldest: string, problem: string): Diagnostic {
  return {
    message: `this tree's generators need Python ${oldest} or later, and ${problem}`,
    remedy: 'Name a suitable one with --python=PROGRAM.',
  };
}

/** The look-ahead starts a probe, and goes on without its answer. */
function guessed(probe: Promise<unknown>, status: number): Result {
  probe.catch(() => {});
  return { status };
}

async function runCode(
  { command, args }: PythonCall,
  call: ProgramCall,
  caller: Caller,
  tools: ScriptTools,
): Promise<Result | undefined> {
  const [, code = ''] = args;
  if (code === SETUPTOOLS_TEST) return { status: 0 };
  const [, operator, major, minor] = VERSION_TEST.exec(code) ?? [];
  if (!operator && code !== VERSION_PRINT) return undefined;
  const inspected = inspectPython(command, caller.probes);
  if (caller.guessing && operator) return guessed(inspected, operator === '<' ? 0 : 1);
  const python = await inspected;
  const version = typeof python === 'string' ? undefined : python.version;
  if (!operator) return version === undefined ? undefined : { status: 0, stdout: `${version}\n` };
  const bound = `${major}.${minor}`;
  const isNewEnough = version !== undefined && isAtLeast(version, bound);
  if (operator === '>=') return { status: version === undefined || isNewEnough ? 1 : 0 };
  if (isNewEnough) {
    tools.python = command;
    tools.manuals.oldestPython = bound;
  }
  const problem = version === undefined ? `does not run: ${python}` : `is Python ${version}`;
  const fault = isNewEnough ? undefined : unsuitable(bound, `${joinWords(command)} ${problem}`);
  const lookup = {
    kind: 'command',
    name: `${joinWords(command)} is Python ${bound} or later`,
    found: isNewEnough,
    value: '1',
  } as const;
  return {
    status: isNewEnough ? 0 : 1,
    causes: tools.answered(`Python ${bound} or later`, lookup, call, caller, fault),
  };
}

/** `tracetool.py --check-backends` only imports the backends that it is given. */
function checkBackends({ command, args }: PythonCall, call: ProgramCall, { probes }: Caller): Promise<Result> {
  const script = resolve(unescapeCharacters(call.cwd), args[0] ?? '');
  const inputs = { python: true, files: [script], trees: [join(dirname(script), 'tracetool')] };
  return probes.runHelper({ command: [...command, '-B', script, ...args.slice(1)], inputs });
}

export const askPython: ToolStandIn = (call, caller, tools) => {
  const python = tools.pythonCall(call);
  if (!python) return undefined;
  const { command, args } = python;
  const [first = ''] = args;
  const ask = (probe: Promise<Result>): Promise<Result> | Result => (caller.guessing ? guessed(probe, 0) : probe);
  if (args.length === 1 && ['--version', '-V'].includes(first)) {
    return ask(caller.probes.runHelper({ command: [...command, first], inputs: {} }));
  }
  if (args.length === 2 && first === '-c') return runCode(python, call, caller, tools);
  if (basename(first) === 'tracetool.py' && args.at(-1) === '--check-backends')
    return ask(checkBackends(python, call, caller));
  return undefined;
};
