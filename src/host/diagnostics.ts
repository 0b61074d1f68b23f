import { constants } from 'node:os';

/** A range of one file. Lines and columns count from 1. */
export interface Place {
  readonly file: string;
  readonly line: number;
  readonly column?: number;
  readonly endLine?: number;
  /** One past the last character. */
  readonly endColumn?: number;
}

/** A related fact: another place, or a tool's own words. */
export interface Note {
  readonly message: string;
  readonly place?: Place;
  /** What a failed check lacks. */
  readonly requirement?: Requirement | undefined;
}

/** Something that the machine lacks, named so that a package can be found for it. */
export interface Requirement {
  readonly kind: 'pkg-config' | 'library' | 'static-library' | 'header' | 'program' | 'python-module';
  readonly name: string;
  /** The version that the machine has, where that will not do. To install its package would change nothing. */
  readonly installed?: string | undefined;
}

/** As `installed`, for something that is there and does not work. */
export const UNKNOWN_VERSION = 'unknown';

/** Why something that is installed will not do. `needed` is a constraint, such as `>=2.1`. */
export const wrongVersion = (installed: string, needed: string): string =>
  `version ${installed} is installed, but ${needed} is needed`;

export interface Diagnostic {
  readonly message: string;
  readonly place?: Place | undefined;
  readonly notes?: readonly Note[] | undefined;
  /** What the user can do about it. */
  readonly remedy?: string | undefined;
  readonly requirement?: Requirement | undefined;
  /** A warning that Meson does not give, so that `--fatal-meson-warnings` lets it pass. */
  readonly advisory?: true;
}

/** A fault in the input or the machine, as opposed to a bug. Exits with 1. */
export class DiagnosticError extends Error {
  diagnostic: Diagnostic;
  /** Further faults of the same run that do not follow from the first. */
  others: readonly Diagnostic[];

  constructor(diagnostic: Diagnostic, others: readonly Diagnostic[] = []) {
    super(diagnostic.message);
    this.diagnostic = diagnostic;
    this.others = others;
  }
}

/** A flag's value that a project refuses. No line of the project is to blame, so it is given none. */
export class FlagError extends DiagnosticError {}

/** A wrong command line. Exits with 2. */
export class UsageError extends DiagnosticError {}

export function fail(message: string, details: Omit<Diagnostic, 'message'> = {}): never {
  throw new DiagnosticError({ message, ...details });
}

export function failUsage(message: string, details: Omit<Diagnostic, 'message'> = {}): never {
  throw new UsageError({ message, ...details });
}

/** The `ENOENT`-style code of an error from the operating system. */
export function systemErrorCode(error: unknown): string | undefined {
  if (!(error instanceof Error && 'syscall' in error && 'code' in error)) return undefined;
  const isQuota = 'errno' in error && error.errno === -constants.errno.EDQUOT;
  return isQuota ? 'EDQUOT' : String(error.code);
}

const SYSTEM_REMEDIES: Readonly<Record<string, string>> = {
  ENOSPC: 'Free some disk space and run the command again.',
  EDQUOT: 'Free some disk space and run the command again.',
  EFBIG: 'Raise the limit on the size of a file (ulimit -f) and run the command again.',
  EACCES: 'Check the permissions of that path.',
  EPERM: 'Check the permissions of that path.',
  ENOTDIR: 'A part of that path is a file. Choose another path.',
  EROFS: 'Choose a directory that can be written.',
};

const ACTIONS: Readonly<Record<string, string>> = {
  mkdir: 'make the directory',
  mkdtemp: 'make the directory',
  scandir: 'list',
  rmdir: 'remove',
  unlink: 'remove',
  rm: 'remove',
  utime: 'set the time of',
  chmod: 'set the mode of',
  open: 'open',
  write: 'write',
  close: 'write',
  rename: 'write',
  link: 'write',
  symlink: 'make the link',
};

interface SystemError extends NodeJS.ErrnoException {
  /** The second path of a call that has two. */
  dest?: string;
}

/** An error from a call on an open file does not say which file. Returns the error. */
export function naming(error: unknown, path: string): unknown {
  if (systemErrorCode(error)) (error as SystemError).path ??= path;
  return error;
}

/** Runs `action`, which writes this file. */
export function writing<T>(path: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw naming(error, path);
  }
}

/** Rewords Node's `EACCES: permission denied, open '/path'`. A temporary name gives way to the file that it was for. */
function inPlainWords({ message, code, syscall = '', path, dest }: SystemError): string {
  // Node 20 has no words for a quota.
  const reason = code === 'EDQUOT' ? 'disk quota exceeded' : (/^E[A-Z]+: ([^,]+),/.exec(message)?.[1] ?? code);
  if (syscall === 'copyfile') return `cannot copy ${path} to ${dest}: ${reason}`;
  const action = ACTIONS[syscall];
  const file = (dest ?? path)?.replace(/(\.\d+)?~$/, '');
  return action && file ? `cannot ${action} ${file}: ${reason}` : message;
}

/** Returns the diagnostic for an expected error, and nothing for a bug. */
export function diagnosticOf(error: unknown): Diagnostic | undefined {
  if (error instanceof DiagnosticError) return error.diagnostic;
  const code = systemErrorCode(error);
  if (!code || !(error instanceof Error)) return undefined;
  if (error.message.includes('uv_os_homedir'))
    return { message: 'this user has no home directory', remedy: 'Set HOME.' };
  return { message: inPlainWords({ ...error, message: error.message, code }), remedy: SYSTEM_REMEDIES[code] };
}
