/** The build directory's `pyvenv/`: a virtual environment made without pip, and launchers for other programs. */
import { fail } from '../../host/diagnostics.ts';
import { isFile } from '../../host/files.ts';
import { dirname, join, onWindows, relative } from '../../host/paths.ts';
import { run } from '../../host/process.ts';
import type { Session } from '../../host/session.ts';
import { joinWords } from '../../host/shell-words.ts';
import type { StageContext } from '../context.ts';
import type { Command } from '../toolchain/tools.ts';
import { declaredEntryPoints, type EntryPoint, installedEntryPoints } from './entry-points.ts';
import type { Python } from './python.ts';
import { importableWheels } from './wheels.ts';

/** Writes a program that starts a command, and returns its path. */
export function writeLauncher({ buildDir, outputs }: Session, folder: string, name: string, command: Command): string {
  const path = join(buildDir, folder, name);
  outputs.write(path, `#!/bin/sh\nexec ${joinWords(command)} "$@"\n`, 0o755);
  if (!onWindows) return path;
  outputs.write(`${path}.cmd`, `@${command.map((word) => `"${word.replaceAll('%', '%%')}"`).join(' ')} %*\r\n`);
  return `${path}.cmd`;
}

/** A line of a .pth file that runs code, which keeps any path intact. */
const pathLine = (call: string, path: string): string => `import site, sys; ${call}(${JSON.stringify(path)})`;

const inAscii = (line: string): string =>
  line.replace(/[^\0-\x7f]/gu, (letter) => `\\U${letter.codePointAt(0)?.toString(16).padStart(8, '0')}`);

function pathLines(python: Python, paths: readonly string[]): string[] {
  return [
    ...paths.map((path) => pathLine('sys.path.append', path)),
    ...python.virtualPackages.map((path) => pathLine('site.addsitedir', path)),
  ].map(inAscii);
}

/** Windows needs a redirecting program in place of the link, which only Python itself can supply. */
async function createOnWindows({ buildDir, env }: Session, python: Python): Promise<[string, string]> {
  const root = join(buildDir, 'pyvenv');
  const command = [...python.command, '-m', 'venv', '--without-pip', '--system-site-packages', root];
  const { status, stderr } = await run(command, { env });
  if (status !== 0) fail(`Python cannot make the virtual environment ${root}`, { notes: [{ message: stderr.trim() }] });
  // MSYS2's Python keeps the POSIX layout.
  const native = join(root, 'Scripts/python.exe');
  return isFile(native) ? [native, 'Lib/site-packages'] : [join(root, 'bin/python3.exe'), python.packagesFolder];
}

function create({ buildDir, outputs }: Session, { executable, version, packagesFolder }: Python): [string, string] {
  const settings = [`home = ${dirname(executable)}`, 'include-system-site-packages = true', `version = ${version}`];
  outputs.write('pyvenv/pyvenv.cfg', `${settings.join('\n')}\n`);
  outputs.link('pyvenv/bin/python3', executable);
  outputs.link('pyvenv/bin/python', 'python3');
  outputs.link(`pyvenv/bin/python${version.replace(/\.\d+$/, '')}`, 'python3');
  // Some distributions look for packages here.
  outputs.link('pyvenv/lib64', 'lib');
  return [join(buildDir, 'pyvenv/bin/python3'), packagesFolder];
}

/** A `#!` line cannot hold a space or a long path. A shell then starts Python, to which that command is a string. */
function interpreterLines(python: string): string {
  if (python.length < 120 && !/\s/.test(python)) return `#!${python}`;
  return `#!/bin/sh\n'''exec' ${joinWords([python])} "$0" "$@"\n'''`;
}

function writeEntryPoint(session: Session, python: string, { name, module, attribute }: EntryPoint): void {
  const body = [
    'import sys',
    `from ${module} import ${attribute.split('.')[0]}`,
    "if __name__ == '__main__':",
    `    sys.exit(${attribute}())`,
  ].join('\n');
  const script = join(dirname(python), onWindows ? `${name}-script.py` : name);
  session.outputs.write(script, `${interpreterLines(python)}\n${body}\n`, 0o755);
  if (onWindows) writeLauncher(session, relative(session.buildDir, dirname(python)), name, [python, script]);
}

function activationScript(scripts: string): string {
  const lines = [
    'if [ -n "${_OLD_VIRTUAL_PATH-}" ]; then PATH=$_OLD_VIRTUAL_PATH; fi',
    '_OLD_VIRTUAL_PATH=$PATH',
    'deactivate() { PATH=$_OLD_VIRTUAL_PATH; unset VIRTUAL_ENV _OLD_VIRTUAL_PATH; unset -f deactivate; }',
    `export VIRTUAL_ENV=${joinWords([dirname(scripts)])} PATH=${joinWords([scripts])}:"$PATH"`,
  ];
  return `${lines.join('\n')}\n`;
}

export interface VirtualEnvironment {
  /** The path of its Python. */
  readonly python: string;
  /** Lets it import the package in this folder of the tree, and writes that package's programs. */
  addFolder(folder: string): void;
  /** Writes the programs of a package that it imports already, from a wheel of the tree or from Python's own path. */
  addPrograms(name: string): void;
}

/** Pip belongs to every virtual environment. Without its own, an activated one would install into the system. */
const ALWAYS_PRESENT = 'pip';

export async function writeVirtualEnvironment(context: StageContext, python: Python): Promise<VirtualEnvironment> {
  const { session, tree } = context;
  const [path, packages] = onWindows ? await createOnWindows(session, python) : create(session, python);
  const wheels = await importableWheels(tree.sourceDir, session);
  const folders = new Set<string>();
  const writePaths = (): void => {
    const lines = pathLines(python, [...folders, ...wheels]);
    session.outputs.write(`pyvenv/${packages}/tsconfigure.pth`, `${lines.join('\n')}\n`);
  };
  const writePrograms = (programs: readonly EntryPoint[]): void => {
    for (const program of programs) writeEntryPoint(session, path, program);
  };
  const addPrograms = (name: string): void =>
    writePrograms(installedEntryPoints(name, [...wheels, ...python.modulePath]));
  writePaths();
  addPrograms(ALWAYS_PRESENT);
  session.outputs.write(join(dirname(path), 'activate'), activationScript(dirname(path)));
  return {
    python: path,
    addPrograms,
    addFolder(folder) {
      folders.add(folder);
      writePaths();
      writePrograms(declaredEntryPoints(folder));
    },
  };
}
