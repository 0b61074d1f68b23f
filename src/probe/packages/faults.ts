/** Why pkg-config gave no package. It says "not found" of a file that it skips, so the files have to tell. */
import { UNKNOWN_VERSION, wrongVersion } from '../../host/diagnostics.ts';
import { isFile, isReadable, listDirectory, lstat, readBytes, readLink, stat } from '../../host/files.ts';
import { basename } from '../../host/paths.ts';
import type { PackageFault } from '../types.ts';
import { packagesNotFound, requirerOf, versionMismatchIn } from './pkg-config-output.ts';

type Cause = Pick<PackageFault, 'message' | 'remedy'>;

export interface SearchPath {
  readonly directories: readonly string[];
  /** Those of them that the user has named. */
  readonly named: readonly string[];
}

const NEEDED_FIELDS = ['Name', 'Description', 'Version'];
const UTF8_MARK = '\xef\xbb\xbf';

function faultInText(path: string, text: string): Cause | undefined {
  if (text.includes('\0')) return { message: `${path} is UTF-16, or no text at all`, remedy: 'Save it as UTF-8.' };
  const lackingIn = (lines: string): string[] =>
    NEEDED_FIELDS.filter((field) => !new RegExp(`^[ \\t]*${field}[ \\t]*:`, 'im').test(lines));
  if (lackingIn(text).length === 0) return undefined;
  const lacking = lackingIn(text.replace(UTF8_MARK, ''));
  if (lacking.length === 0) {
    const message = `pkg-config skips ${path}, which starts with a byte-order mark`;
    return { message, remedy: 'Save it as UTF-8 without the mark.' };
  }
  const message = `pkg-config skips ${path}, which has no ${lacking.join(' and no ')} field`;
  return { message, remedy: `Add a line for ${lacking.map((field) => `"${field}:"`).join(' and ')}.` };
}

function faultInFile(path: string): Cause | undefined {
  const target = readLink(path);
  if (target !== undefined && !stat(path))
    return { message: `${path} is a link to ${target}, which does not exist`, remedy: 'Mend or remove the link.' };
  if (!isFile(path)) return { message: `${path} is not a file` };
  if (!isReadable(path)) return { message: `${path} cannot be read`, remedy: 'Check its permissions.' };
  return faultInText(path, readBytes(path)?.toString('latin1') ?? '');
}

const filesNamed = (name: string, { directories }: SearchPath): string[] =>
  directories.map((directory) => `${directory}/${name}.pc`).filter((path) => lstat(path));

function inOtherCase(name: string, { directories }: SearchPath): Cause | undefined {
  const wanted = `${name}.pc`.toLowerCase();
  for (const directory of directories) {
    const other = listDirectory(directory).find((entry) => entry.name.toLowerCase() === wanted)?.name;
    if (other === undefined) continue;
    return {
      message: `there is no ${name}.pc, only ${directory}/${other}, whose letter case differs`,
      remedy: 'Rename that file, or ask for the package by that name.',
    };
  }
  return undefined;
}

/** The file is there, and the search path just misses its folder. */
function nearMiss(name: string, { named }: SearchPath): Cause | undefined {
  for (const entry of named) {
    if (basename(entry) === `${name}.pc` && isFile(entry))
      return { message: `the pkg-config search path names the file ${entry}`, remedy: 'Name its folder instead.' };
    const below = ['pkgconfig', 'lib/pkgconfig'].find((folder) => isFile(`${entry}/${folder}/${name}.pc`));
    if (below === undefined) continue;
    return {
      message: `pkg-config does not look below ${entry}, where ${below}/${name}.pc is`,
      remedy: `Put ${entry}/${below} on its search path.`,
    };
  }
  return undefined;
}

function unusable(name: string, cause: Cause, installed: string = UNKNOWN_VERSION): PackageFault {
  return { ...cause, requirement: { kind: 'pkg-config', name, installed } };
}

/** For a package of which no folder on the path has a file, in any letter case. */
export function absenceOf(name: string, path: SearchPath): PackageFault {
  const cause = nearMiss(name, path);
  if (cause) return unusable(name, cause);
  return { message: `pkg-config has no package "${name}"`, requirement: { kind: 'pkg-config', name } };
}

function notFound(name: string, path: SearchPath): PackageFault {
  const [file] = filesNamed(name, path);
  if (file !== undefined) return unusable(name, faultInFile(file) ?? { message: `pkg-config skips ${file}` });
  const other = inOtherCase(name, path);
  if (other) return unusable(name, other);
  const fault = absenceOf(name, path);
  const closed = path.named.find((directory) => stat(directory) && !isReadable(directory));
  return closed ? { ...fault, message: `${fault.message}, and cannot read the folder ${closed}` } : fault;
}

/** `output` is what `tool` said when it failed for the package `name`. */
export function faultOfPackage(name: string, output: string, tool: string, path: SearchPath): PackageFault {
  const fileOf = (owner: string): string => filesNamed(owner, path)[0] ?? `${owner}.pc`;
  const mismatch = versionMismatchIn(output);
  if (mismatch) {
    const { name: other, installed, needed } = mismatch;
    return unusable(
      other,
      { message: `${fileOf(name)} needs ${other}: ${wrongVersion(installed, needed)}` },
      installed,
    );
  }
  const [missing = name] = packagesNotFound(output);
  if (missing !== name) {
    const fault = notFound(missing, path);
    const requirer = fileOf(requirerOf(missing, output) ?? name);
    return { ...fault, message: `${requirer} needs the package "${missing}", and ${fault.message}` };
  }
  if (output === '' || /not found|no package/i.test(output)) return notFound(name, path);
  const [file] = filesNamed(name, path);
  if (file !== undefined) return unusable(name, faultInFile(file) ?? { message: `pkg-config fails on ${file}` });
  const requirement = { kind: 'program', name: tool, installed: UNKNOWN_VERSION } as const;
  return { message: `${tool} fails when it is asked for "${name}"`, requirement };
}
