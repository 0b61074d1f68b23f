/** The build directory's `pyvenv/`: a virtual environment made without pip, and launchers for other programs. */
import { fail } from '../../host/diagnostics.ts';
import { isFile, listDirectory } from '../../host/files.ts';
import { dirname, join, onWindows } from '../../host/paths.ts';
import { run } from '../../host/process.ts';
import type { Session } from '../../host/session.ts';
import { joinWords } from '../../host/shell-words.ts';
import type { StageContext } from '../context.ts';
import type { Command } from '../toolchain/tools.ts';
import type { Python } from './python.ts';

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

/** Wheels are imported as they are. Meson's is left out, since tsconfigure takes its place. */
function pathLines({ tree }: StageContext, python: Python, own: readonly string[]): string[] {
  const folder = join(tree.sourceDir, 'python/wheels');
  const wheels = listDirectory(folder).filter(({ name }) => /^(?!meson-).*-none-any\.whl$/.test(name));
  const paths = [...own, ...wheels.map(({ name }) => join(folder, name))];
  // Python finds no namespace package in an archive without directory entries, so "qemu" is given its parts.
  const parts = paths.filter((path) => own.includes(path) || /\/qemu_[^/]*$/.test(path)).map((path) => `${path}/qemu`);
  const namespace = `import sys; sys.modules.setdefault("qemu", type(sys)("qemu")).__path__ = ${JSON.stringify(parts)}`;
  return [
    ...paths.map((path) => pathLine('sys.path.append', path)),
    ...(parts.length > own.length ? [namespace] : []),
    ...python.virtualPackages.map((path) => pathLine('site.addsitedir', path)),
  ].map((line) =>
    line.replace(/[^\0-\x7f]/gu, (letter) => `\\U${letter.codePointAt(0)?.toString(16).padStart(8, '0')}`),
  );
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
  // Some distributions look for packages here.
  outputs.link('pyvenv/lib64', 'lib');
  return [join(buildDir, 'pyvenv/bin/python3'), packagesFolder];
}

export interface VirtualEnvironment {
  /** The path of its Python. */
  readonly python: string;
  /** Lets it import the packages in these folders of the tree, as well as the wheels. */
  addFolders(folders: readonly string[]): void;
}

export async function writeVirtualEnvironment(context: StageContext, python: Python): Promise<VirtualEnvironment> {
  const { session } = context;
  const [path, packages] = onWindows ? await createOnWindows(session, python) : create(session, python);
  const own = new Set<string>();
  const addFolders = (folders: readonly string[]): void => {
    for (const folder of folders) own.add(folder);
    session.outputs.write(`pyvenv/${packages}/tsconfigure.pth`, `${pathLines(context, python, [...own]).join('\n')}\n`);
  };
  addFolders([]);
  const scripts = dirname(path);
  session.outputs.write(
    join(scripts, 'activate'),
    `export VIRTUAL_ENV=${joinWords([dirname(scripts)])} PATH=${joinWords([scripts])}:"$PATH"\n`,
  );
  return { python: path, addFolders };
}
