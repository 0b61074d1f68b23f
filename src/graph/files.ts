import { posix } from 'node:path';

/** A file that exists when configuring ends: in the source tree, or written by `configure_file`. */
export interface File {
  readonly type: 'file';
  /** Whether `path` starts at the build directory, not at the source directory. */
  readonly built: boolean;
  /** Relative to that root, or absolute. Forward slashes; `..` is kept, as in Meson. Ninja drops it for the compiler. */
  readonly path: string;
  /** For a source file, the directory of the meson.build that named it. */
  readonly subdir?: string;
}

export interface IncludeDirectories {
  readonly type: 'include_directories';
  /** The directory of the meson.build that named them, relative to the source root. */
  readonly subdir: string;
  /** Each is relative to `subdir` (and then searched in both trees), or absolute. */
  readonly directories: readonly string[];
  readonly system: boolean;
  /** The directories have no counterpart in the source tree. */
  readonly buildOnly?: boolean;
}

/** The absolute source and build directories, with forward slashes. */
export interface Roots {
  readonly sourceDir: string;
  readonly buildDir: string;
}

/** True for `/usr` and `C:/Tools` alike: a cross build meets both on any machine. */
export function isAbsolutePath(path: string): boolean {
  return path[0] === '/' || (path[1] === ':' && (path[2] === '/' || path[2] === '\\'));
}

/** Joins without normalising. An absolute `path` replaces `directory`. */
export function joinPath(directory: string, path: string): string {
  if (directory === '' || isAbsolutePath(path)) return path;
  if (path === '') return directory;
  return directory[directory.length - 1] === '/' ? directory + path : `${directory}/${path}`;
}

const IRREGULAR = /(^|\/)\.\.?(\/|$)|\/\/|\/$/;

/** Resolves `.` and `..`, and drops a trailing slash. The empty path becomes `.`. */
export function normalPath(path: string): string {
  if (path !== '' && !IRREGULAR.test(path)) return path;
  const normal = posix.normalize(path);
  return normal.length > 1 && normal.endsWith('/') ? normal.slice(0, -1) : normal;
}

/** The way from one directory to a path. Both start at the same root, or both are absolute. */
export function relativePath(from: string, to: string): string {
  // The usual case: plainly below.
  if (to[from.length] === '/' && from !== '' && to.startsWith(from) && !IRREGULAR.test(to))
    return to.slice(from.length + 1);
  const drive = (path: string) => (path[1] === ':' ? path.slice(0, 1).toUpperCase() : '');
  if (drive(from) !== drive(to)) return to;
  const steps = (path: string) =>
    normalPath(path.slice(drive(path) ? 2 : 0))
      .split('/')
      .filter((step) => step !== '' && step !== '.');
  const start = steps(from);
  const end = steps(to);
  let shared = 0;
  while (shared < start.length && start[shared] === end[shared]) shared++;
  return [...start.slice(shared).map(() => '..'), ...end.slice(shared)].join('/') || '.';
}

export function sourceFile(subdir: string, name: string): File {
  return { type: 'file', built: false, path: joinPath(subdir, name), subdir };
}

export function builtFile(subdir: string, name: string): File {
  return { type: 'file', built: true, path: joinPath(subdir, name) };
}

export function absoluteFilePath(file: File, roots: Roots): string {
  return joinPath(file.built ? roots.buildDir : roots.sourceDir, file.path);
}

export function fileName(path: string): string {
  return path.slice(path.lastIndexOf('/') + 1);
}

/** The file name without its last extension. */
export function fileStem(path: string): string {
  return fileName(path).replace(/(?<=[^.])\.[^.]*$/, '');
}

/** Empty for a bare name. */
export function parentPath(path: string): string {
  const slash = path.lastIndexOf('/');
  return slash === 0 ? '/' : path.slice(0, Math.max(slash, 0));
}

/** Whether `path` is `directory` or lies below it. Both are normalised. */
export function isWithin(directory: string, path: string): boolean {
  const { length } = directory;
  return (
    path.startsWith(directory) && (path.length === length || path[length] === '/' || directory[length - 1] === '/')
  );
}
