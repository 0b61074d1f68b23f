/** The Python that runs the tree's generators. It needs no module beyond its own core. */

import { fail } from '../../host/diagnostics.ts';
import type { Environment } from '../../host/environment.ts';
import { findOnPath } from '../../host/path-search.ts';
import { basename, dirname, forwardSlashes, join } from '../../host/paths.ts';
import { readShebang } from '../../host/shebang.ts';
import { joinWords } from '../../host/shell-words.ts';
import type { Probes } from '../../probe/types.ts';
import { commandOf, type StageContext } from '../context.ts';
import type { Command } from '../toolchain/tools.ts';
import { isAtLeast } from './versions.ts';

export interface Python {
  /** Starts with an absolute path. */
  readonly command: Command;
  readonly version: string;
  /** The interpreter itself, behind any shim or virtual environment. */
  readonly executable: string;
  /** The site-packages of the virtual environment that it belongs to, if any. */
  readonly virtualPackages: readonly string[];
  /** Where a new virtual environment keeps its packages, below its root. */
  readonly packagesFolder: string;
  readonly modulePath: readonly string[];
}

/** One fact a line, then the search path, then the site folders that would join it. Python 2 can run it too, so that its version can be named. */
const REPORT = `import site, sys
out = getattr(sys.stdout, "buffer", sys.stdout)
for line in [
    "%d.%d.%d" % sys.version_info[:3],
    getattr(sys, "_base_executable", sys.executable),
    sys.prefix if sys.prefix != getattr(sys, "base_prefix", sys.prefix) else "",
    getattr(sys, "implementation", sys).__dict__.get("name", ""),
    getattr(sys, "abiflags", ""),
] + [p for p in sys.path if p] + [""] + getattr(site, "getsitepackages", list)() + [site.USER_SITE or ""]:
    out.write((line + "\\n").encode("utf-8", "replace"))`;

const FIXED_LINES = 5;
const linesOf = (text: string): string[] => text.trimEnd().split('\n').map(forwardSlashes);

/** A string says why it does not run. */
export async function inspectPython(command: Command, probes: Probes): Promise<Python | string> {
  const [path = ''] = command;
  const inputs = {
    python: true,
    files: ['pyvenv.cfg', '../pyvenv.cfg'].map((name) => join(dirname(path), name)),
    discovered: ({ stdout }: { stdout: string }) => linesOf(stdout).slice(FIXED_LINES).filter(Boolean),
  };
  const { status, stdout, stderr } = await probes.runHelper({ command: [...command, '-B', '-c', REPORT], inputs });
  const lines = linesOf(stdout);
  const [version = '', executable = '', prefix = '', implementation, abi = ''] = lines;
  if (status !== 0 || !/^\d+\.\d+\.\d+$/.test(version)) return (stderr || stdout).trim() || `exit status ${status}`;
  const modulePath = lines.slice(FIXED_LINES, [...lines, ''].indexOf('', FIXED_LINES));
  const series = version.replace(/\.\d+$/, '') + (abi.includes('t') ? 't' : '');
  return {
    command,
    version,
    executable: executable || path,
    virtualPackages: prefix ? modulePath.filter((entry) => entry.startsWith(`${prefix}/`)) : [],
    packagesFolder: `lib/${implementation === 'pypy' ? 'pypy' : 'python'}${series}/site-packages`,
    modulePath,
  };
}

/** The Python that a program's first line names. */
export async function pythonBehind(program: string, env: Environment, probes: Probes): Promise<Python | undefined> {
  const [first = '', ...rest] = readShebang(program) ?? [];
  const [name = '', ...args] = basename(first) === 'env' ? rest : [first, ...rest];
  const path = /^(python|pypy)[\d.]*$/.test(basename(name)) && findOnPath(name, env);
  const python = path ? await inspectPython([path, ...args], probes) : undefined;
  return typeof python === 'string' ? undefined : python;
}

/** The version in a test such as `sys.version_info < (3,9)`. */
export function oldestPythonIn(text: string): string | undefined {
  return /sys\.version_info\s*<\s*\((\d+),\s*(\d+)\)/.exec(text)?.slice(1).join('.');
}

const OLDEST = '3.5';
const NAMES = ['python3', 'python', ...[16, 15, 14, 13, 12, 11, 10, 9, 8, 7, 6].map((minor) => `python3.${minor}`)];

export async function findPython({ settings, session, cwd }: StageContext, probes: Probes): Promise<Python> {
  const flag = settings.flags.value('--python');
  const named = flag || session.env.PYTHON;
  const faults: string[] = [];
  for (const [name = '', ...args] of named ? [commandOf(named, cwd)] : NAMES.map((usual) => [usual])) {
    const path = findOnPath(name, session.env);
    if (!path) continue;
    const python = await inspectPython([path, ...args], probes);
    if (typeof python !== 'string' && isAtLeast(python.version, OLDEST)) return python;
    const fault = typeof python === 'string' ? `does not run: ${python}` : `is Python ${python.version}`;
    faults.push(`${joinWords([path, ...args])} ${fault}`);
  }
  const absent = named
    ? `there is no program "${named}" (from ${flag ? '--python' : 'PYTHON'})`
    : 'no Python was found';
  return fail(`this tree's generators need Python ${OLDEST} or later, and ${faults[0] ?? absent}`, {
    notes: faults.slice(1).map((message) => ({ message })),
    remedy: 'Name a suitable one with --python=PROGRAM.',
    requirement: named || faults.length > 0 ? undefined : { kind: 'program', name: 'python3' },
  });
}
