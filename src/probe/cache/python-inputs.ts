/** What a run of Python depends on, from the account that it gives under PYTHONVERBOSE. */
import type { Environment } from '../../host/environment.ts';
import { listDirectory, readBytes } from '../../host/files.ts';
import { forwardSlashes, resolve } from '../../host/paths.ts';

export const PYTHON_TRACING: Environment = { PYTHONVERBOSE: '1' };

const TRACE_LINE =
  /^(?:# |import \S+ #|Processing (?:user|global|\.pth) |Adding directory: |Python \d.* on |Type "help").*\n/gm;
const MODULE_FILE = /^# (?:.+\.pyc matches (.+)|code object from ([^'].*)|extension module .* loaded from '(.+)')$/gm;
const SITE_VARIABLES = ['HOME', 'APPDATA', 'DEB_PYTHON_INSTALL_LAYOUT', 'SETUPTOOLS_USE_DISTUTILS'];

export const pythonVariables = (env: Environment): string[] => [
  ...Object.keys(env)
    .filter((name) => /^_?PYTHON./.test(name))
    .sort(),
  ...SITE_VARIABLES,
];

export const withoutPythonTrace = (stderr: string): string => stderr.replace(TRACE_LINE, '');

/** The source of each module that was imported. Undefined if Python ignored the variable, as it does with `-E`. */
export function importedFiles(stderr: string): string[] | undefined {
  const files = [...stderr.matchAll(MODULE_FILE)].map((match) =>
    forwardSlashes(match[1] ?? match[2] ?? match[3] ?? ''),
  );
  return files.length > 0 ? files : undefined;
}

/** The `.pth` files in a folder, and the folders that they would add to the search path if those existed. */
export function pathFileInputs(folder: string): string[] {
  const files = listDirectory(folder).flatMap(({ name }) => (name.endsWith('.pth') ? `${folder}/${name}` : []));
  return files.flatMap((file) => {
    const lines = (readBytes(file)?.toString() ?? '').split(/\r?\n/).filter((line) => /^(?!#|import\s)\S/.test(line));
    return [file, ...lines.map((line) => resolve(folder, line.trimEnd()))];
  });
}
