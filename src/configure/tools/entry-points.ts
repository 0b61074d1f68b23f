/** The programs that a Python package declares, from its packaging files or its installed metadata. */
import { listDirectory, readText } from '../../host/files.ts';
import { join } from '../../host/paths.ts';

export interface EntryPoint {
  readonly name: string;
  readonly module: string;
  /** What to call, such as `main` or `Tool.start`. */
  readonly attribute: string;
}

const GROUPS = ['console_scripts', 'gui_scripts'];

const canonical = (name: string): string => name.toLowerCase().replace(/[-_.]+/g, '_');

/** Whether a wheel or a folder of metadata, by its file name, is that of this package. */
export function belongsTo(name: string, fileName: string): boolean {
  return canonical(fileName.split(/-\d|\.egg-info/)[0] ?? '') === canonical(name);
}

/** The lines below a title, in an INI or TOML file. */
function section(text: string, title: string): string {
  const found = text.split(/^\[/m).find((part) => part.startsWith(`${title}]`));
  return found?.slice(title.length + 1) ?? '';
}

/** Reads lines of the form `name = module:attribute [extras]`, with or without TOML's quotes. */
function entryPointsIn(lines: string): EntryPoint[] {
  const matches = lines.replace(/["']/g, '').matchAll(/^\s*(\w[\w.+-]*) *= *([\w.]+) *: *([\w.]+)/gm);
  return [...matches].map(([, name = '', module = '', attribute = '']) => ({ name, module, attribute }));
}

/** In setup.cfg each group is a key, whose value goes on in the indented lines. */
function groupOfSetup(text: string, group: string): string {
  const entries = section(text, 'options.entry_points').split(/^(?=\w)/m);
  return entries.find((entry) => entry.split(/[\s=:]/)[0] === group)?.replace(/^\w+\s*[=:]/, '') ?? '';
}

/** Of a package's source folder. */
export function declaredEntryPoints(folder: string): EntryPoint[] {
  const project = readText(join(folder, 'pyproject.toml')) ?? '';
  const setup = readText(join(folder, 'setup.cfg')) ?? '';
  return [
    ...GROUPS.map((group) => groupOfSetup(setup, group)),
    ...['project.scripts', 'project.gui-scripts'].map((title) => section(project, title)),
  ].flatMap(entryPointsIn);
}

/** Of the first package of that name on a search path. */
export function installedEntryPoints(name: string, searchPath: readonly string[]): EntryPoint[] {
  for (const folder of searchPath) {
    const metadata = listDirectory(folder).find((entry) => entry.name.endsWith('-info') && belongsTo(name, entry.name));
    if (!metadata) continue;
    const text = readText(join(folder, metadata.name, 'entry_points.txt')) ?? '';
    return GROUPS.flatMap((group) => entryPointsIn(section(text, group)));
  }
  return [];
}
