/** File objects, and the check that a project names only files of its own. */
import {
  absoluteFilePath,
  type File,
  isAbsolutePath,
  isWithin,
  joinPath,
  normalPath,
  parentPath,
  relativePath,
  sourceFile,
} from '../../graph/files.ts';
import { fail } from '../../host/diagnostics.ts';
import { isDirectory, isFile, listDirectory, regularFilesIn } from '../../host/files.ts';
import { basename, dirname, forwardSlashes } from '../../host/paths.ts';
import { didYouMean } from '../../host/suggest.ts';
import type { Context, Project, Run } from '../interpreter/context.ts';
import { type Builtin, defineFunction, defineMethod } from '../interpreter/declare.ts';
import { t } from '../interpreter/types.ts';
import { oncePerRun, rootsOf } from '../state.ts';
import { isInstalled } from './install-entries.ts';

export const FILE = t.object<File>('file');
/** A file object, or the name of a source file. */
export const NAMED_FILE = t.or(t.str, FILE);

const mainProject = (project: Project): Project => (project.parent ? mainProject(project.parent) : project);

/** Refuses a path in the source tree that belongs to another project. `name` is as the meson.build wrote it. */
function checkOwnership({ run, project, sourceDir }: Context, name: string): void {
  const path = normalPath(joinPath(sourceDir, name));
  if (!isWithin(run.request.sourceDir, path)) return;
  const root = joinPath(run.request.sourceDir, project.directory);
  const nested = isWithin(joinPath(root, mainProject(project).subprojectDir ?? 'subprojects'), path);
  if (isWithin(root, path) && !nested) return;
  // A dependency's variable may lead to data that another project installs, as it would once that is installed.
  if (isAbsolutePath(name) && isInstalled(run, path)) return;
  const kind = isDirectory(path) ? 'directory' : 'file';
  fail(`the ${kind} ${name} lies ${nested ? 'in a subproject of' : 'outside'} this project`, {
    remedy: 'Have the project that owns it keep it in a variable, with files() or include_directories().',
  });
}

/** One listing answers for all the files of a directory, where each would cost a system call. */
const listings = oncePerRun(() => new Map<string, ReadonlySet<string>>());

function listingOf(run: Run, directory: string): ReadonlySet<string> {
  const known = listings(run);
  const names = known.get(directory) ?? regularFilesIn(directory);
  known.set(directory, names);
  return names;
}

function fileExists(run: Run, path: string): boolean {
  // Through `..`, one directory has a name for each of its subdirectories, and would be listed as often.
  if (path.includes('/../')) return isFile(path);
  const slash = path.lastIndexOf('/');
  return listingOf(run, path.slice(0, slash) || '/').has(path.slice(slash + 1)) || isFile(path);
}

/** A string names a file of this project that exists, from the current source directory. */
export function toFile(context: Context, source: string | File): File {
  if (typeof source !== 'string') return source;
  if (source.endsWith(' ')) fail(`the file name '${source}' ends with a space`);
  checkOwnership(context, forwardSlashes(source));
  return toAnyProjectsFile(context, source);
}

/** As `toFile`, for the few arguments that may name a file of another project. */
export function toAnyProjectsFile(context: Context, source: string | File): File {
  if (typeof source !== 'string') return source;
  const name = forwardSlashes(source);
  if (listingOf(context.run, context.sourceDir).has(name)) return sourceFile(context.subdir, name);
  const path = joinPath(context.sourceDir, name);
  if (!fileExists(context.run, path)) {
    const neighbours = listDirectory(dirname(path)).map((entry) => entry.name);
    fail(`the file ${name} does not exist`, {
      remedy: isDirectory(path) ? 'It is a directory.' : didYouMean(basename(name), neighbours),
    });
  }
  return sourceFile(context.subdir, name);
}

/** The absolute path of a file. */
export const pathOf = (run: Run, file: File): string => absoluteFilePath(file, rootsOf(run));

/** Replaces a leading `~` with the user's home directory. */
export function expandHome({ session: { env } }: Run, path: string): string {
  return path.replace(/^~(?=$|[/\\])/, (tilde) => forwardSlashes(env.HOME ?? env.USERPROFILE ?? tilde));
}

/** An entry of a `dirs` keyword argument. */
export function searchDirectory(run: Run, given: string): string {
  const directory = expandHome(run, given);
  if (isAbsolutePath(directory)) return directory;
  return fail(`dirs takes absolute paths, and "${given}" is relative`, {
    remedy: 'Start it with meson.current_source_dir().',
  });
}

/** A file's name as its meson.build wrote it, with any directories. */
export const writtenName = (file: File): string => relativePath(file.subdir ?? parentPath(file.path), file.path);

/** For a file that another rule may make: one that is absent now gets a warning. */
export function toExpectedFile(context: Context, name: string): File {
  if (!fileExists(context.run, joinPath(context.sourceDir, name))) {
    context.warn(`the file ${name} does not exist yet`, { remedy: 'Pass the target that makes it.' });
  }
  return sourceFile(context.subdir, name);
}

/** As `toFile`, for a file that need not exist yet. */
export const toUncheckedFile = ({ subdir }: Context, source: string | File): File =>
  typeof source === 'string' ? sourceFile(subdir, source) : source;

export const fileBuiltins: readonly Builtin[] = [
  defineFunction(
    'files',
    {
      effect: 'none',
      summary: 'File objects, which stay right when used from another directory.',
      rest: NAMED_FILE,
    },
    ({ rest }, context) => rest.map((source) => toFile(context, source)),
  ),
  defineMethod(
    FILE,
    'full_path',
    { effect: 'none', since: '1.4.0', summary: 'Its absolute path.' },
    (self, _args, { run }) => pathOf(run, self),
  ),
];
