/** Stands in for the tree's `mkvenv.py`. Pip is not run: the tree's wheels and packages are put on Python's path. */
import { NEEDLESS_PACKAGES } from '../../../../build-defs/script.ts';
import { type Diagnostic, fail } from '../../../host/diagnostics.ts';
import { listDirectory } from '../../../host/files.ts';
import { basename, dirname, join, resolve } from '../../../host/paths.ts';
import { joinWords } from '../../../host/shell-words.ts';
import { refuse } from '../../../shell/source.ts';
import type { ProgramCall, Result } from '../../../shell/types.ts';
import { belongsTo } from '../../tools/entry-points.ts';
import { inspectPython, type Python } from '../../tools/python.ts';
import { writeVirtualEnvironment } from '../../tools/pyvenv.ts';
import { asOneWord } from '../escaping.ts';
import { ensureSphinx } from './sphinx.ts';
import type { PythonCall, ScriptTools, ToolStandIn } from './tools.ts';
import type { Caller } from './types.ts';

interface Package {
  readonly name: string;
  /** The folder of one that is part of the tree. */
  readonly folder?: string | undefined;
}

async function requirePython({ command }: PythonCall, call: ProgramCall, caller: Caller): Promise<Python> {
  const python = await inspectPython(command, caller.probes);
  return typeof python === 'string'
    ? fail(`${joinWords(command)} does not run: ${python}`, { place: call.place })
    : python;
}

async function create(given: PythonCall, call: ProgramCall, caller: Caller, tools: ScriptTools): Promise<Result> {
  const { buildDir } = caller.session;
  if (given.args.at(-1) !== 'pyvenv') refuse('this virtual environment is not named pyvenv', call.place);
  let path = join(buildDir, 'pyvenv/bin/python3');
  if (!caller.guessing) {
    tools.python = given.command;
    tools.virtualEnvironment = await writeVirtualEnvironment(tools.context, await requirePython(given, call, caller));
    call.files.disk.forget();
    path = tools.virtualEnvironment.python;
  }
  tools.notePython(path, given.command);
  return { status: 0, stdout: `${asOneWord(path)}\n` };
}

/** The entries of some tables of `pythondeps.toml`. Each is one line: a name, and an inline table. */
function packagesOfGroups(file: string, groups: readonly string[], call: ProgramCall, { session }: Caller): Package[] {
  const tables = session.inputs.read(file, call.place).split(/^\[/m);
  return groups.flatMap((group) => {
    const table =
      tables.find((text) => text.startsWith(`${group}]`)) ??
      fail(`${file} has no group ${group}`, { place: call.place });
    return [...table.matchAll(/^"?([\w.-]+)"? *= *\{(.*)\}/gm)].map(([, name = '', fields = '']) => {
      const path = /\bpath *= *"([^"]*)"/.exec(fields)?.[1];
      return { name, folder: path && resolve(dirname(file), path) };
    });
  });
}

function packagesOf({ args: [, action, ...rest] }: PythonCall, call: ProgramCall, caller: Caller): Package[] {
  const takesValue = (index: number): boolean => ['--dir', '--diagnose'].includes(rest[index - 1] ?? '');
  const operands = rest.filter((word, index) => !word.startsWith('--') && !takesValue(index));
  if (action === 'ensure') return operands.map((requirement) => ({ name: requirement.replace(/[^\w.-].*/s, '') }));
  return packagesOfGroups(resolve(caller.session.buildDir, operands[0] ?? ''), operands.slice(1), call, caller);
}

/** By its wheel in the tree, or its metadata on Python's path. */
function isInstalled(name: string, python: Python, sourceDir: string): boolean {
  const entries = [join(sourceDir, 'python/wheels'), ...python.modulePath].flatMap(listDirectory);
  return entries.some((entry) => /\.whl$|-info$/.test(entry.name) && belongsTo(name, entry.name));
}

async function ensure(given: PythonCall, call: ProgramCall, caller: Caller, tools: ScriptTools): Promise<Result> {
  if (caller.guessing) return { status: 0 };
  const wanted = packagesOf(given, call, caller);
  const packages = wanted.filter(({ name }) => !NEEDLESS_PACKAGES.includes(name));
  if (packages.some(({ name }) => name === 'sphinx')) return ensureSphinx(call, caller, tools);
  for (const { name, folder } of wanted) {
    if (folder !== undefined) tools.virtualEnvironment?.addFolder(folder);
    else if (name !== 'meson') tools.virtualEnvironment?.addPrograms(name);
  }
  for (const { name } of packages.filter(({ folder }) => folder === undefined)) {
    const python = await requirePython(given, call, caller);
    if (isInstalled(name, python, tools.context.tree.sourceDir)) continue;
    const fault: Diagnostic = {
      message: `the Python package ${name} is not installed, and tsconfigure downloads none`,
      remedy: `Install it for ${python.executable}.`,
      requirement: { kind: 'python-module', name },
    };
    const lookup = { kind: 'command', name: `import ${name}`, found: false, value: '1' } as const;
    return {
      status: 1,
      stderr: `${fault.message}\n`,
      causes: tools.answered(`Python package ${name}`, lookup, call, caller, fault),
    };
  }
  return { status: 0 };
}

export const makeVirtualEnvironment: ToolStandIn = (call, caller, tools) => {
  const python = tools.pythonCall(call);
  if (!python || basename(python.args[0] ?? '') !== 'mkvenv.py') return undefined;
  const action = python.args[1];
  if (action === 'create') return create(python, call, caller, tools);
  if (action === 'ensure' || action === 'ensuregroup') return ensure(python, call, caller, tools);
  return refuse(`this line runs "mkvenv.py ${action}"`, call.place);
};
