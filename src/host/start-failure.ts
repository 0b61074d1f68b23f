/** Why a program does not start. The system's code alone misleads: "no such file" may mean the script's interpreter. */
import { Elf, isElf } from './elf.ts';
import type { Environment } from './environment.ts';
import { exists, isDirectory, isExecutable, isFile, mayExecute, readLink, readStart } from './files.ts';
import { findOnPath, splitSearchPath } from './path-search.ts';
import { basename, onWindows, resolve } from './paths.ts';
import { withRanges } from './ranges.ts';

export interface Surroundings {
  readonly cwd?: string | undefined;
  readonly env?: Environment | undefined;
}

/** Linux follows this many scripts that interpret one another. */
const DEEPEST_INTERPRETER = 4;

/** What dash and bash say of a binary file that they are handed as a script. */
const SHELL_MISREADS = /^[^\n]*: (?:\d+: |cannot execute binary file|Exec format error)/;

/** By 64-bit ELF machine: the 32-bit one whose programs it runs too. */
const ALSO_RUNS: Readonly<Record<number, number>> = { 21: 20, 62: 3, 183: 40 };

const NO_SUCH_PROGRAM = 'no such program';

const REASONS: Readonly<Record<string, string>> = {
  E2BIG: 'its arguments and environment are too long',
  EACCES: 'permission denied',
  EAGAIN: 'the limit on processes is reached',
  EMFILE: 'the limit on open files is reached',
  ENOENT: NO_SUCH_PROGRAM,
  ENOMEM: 'there is not enough memory',
  ETXTBSY: 'it is being written to',
};

const ELF_MACHINES: Readonly<Record<number, string>> = {
  3: 'x86',
  8: 'MIPS',
  20: 'PowerPC',
  21: 'PowerPC64',
  22: 's390',
  40: 'Arm',
  43: 'SPARC',
  62: 'x86-64',
  183: 'AArch64',
  243: 'RISC-V',
  258: 'LoongArch',
};

/** The file that the name leads to, whether or not it can be started. */
function locate(name: string, { cwd = '.', env = process.env }: Surroundings): string | undefined {
  if (name.includes('/')) return resolve(cwd, name);
  const candidates = splitSearchPath(env.PATH).map((directory) => resolve(cwd, directory, name));
  return findOnPath(name, env) ?? candidates.find(exists);
}

const readElf = <T>(path: string, use: (elf: Elf) => T): T | undefined =>
  withRanges(path, (read) => (isElf(read) ? use(new Elf(read)) : undefined));

function scriptObstacle(line: string, surroundings: Surroundings, depth: number): string | undefined {
  const [interpreter = '', ...words] = line.trim().split(/[ \t]+/);
  const [wanted = ''] = basename(interpreter) === 'env' && words.length === 1 ? words : [];
  // Further on in the line, the carriage return only reaches the interpreter as part of an argument.
  if (line.endsWith('\r') && (words.length === 0 || wanted))
    return 'its #! line has a DOS line end (CRLF); save it with Unix line ends';
  if (interpreter === '' || depth >= DEEPEST_INTERPRETER) return undefined;
  const path = resolve(surroundings.cwd ?? '.', interpreter);
  if (!exists(path)) return `its #! line names the interpreter ${interpreter}, which does not exist`;
  if (/^\w[\w.+-]*$/.test(wanted) && !findOnPath(wanted, surroundings.env ?? process.env))
    return `its #! line names the interpreter ${wanted}, which is not on PATH`;
  const inner = fileObstacle(path, surroundings, depth + 1);
  return inner && `its interpreter ${interpreter} does not start: ${inner}`;
}

function fileObstacle(path: string, surroundings: Surroundings, depth: number): string | undefined {
  if (isDirectory(path)) return 'it is a directory';
  if (!isFile(path)) {
    const target = readLink(path);
    return target && `it is a link to ${target}, which does not exist`;
  }
  if (!isExecutable(path)) return 'it has no execute permission';
  if (!mayExecute(path)) return 'this user may not execute it, or its file system is mounted noexec';
  const [line = ''] = withRanges(path, (read) => read(0, 256).toString().split('\n', 1)) ?? [];
  if (line.startsWith('#!')) return scriptObstacle(line.slice(2), surroundings, depth);
  const loader = readElf(path, (elf) => elf.loader());
  if (!loader || exists(loader)) return undefined;
  return foreignFormat(path) ?? `it needs the dynamic loader ${loader}, which does not exist`;
}

/** An emulator may run such a program all the same, so this only explains a start that has failed. */
function foreignFormat(path: string): string | undefined {
  const machineOf = (file: string): number | undefined => readElf(file, ({ header }) => header.machine);
  const machine = machineOf(path);
  const own = machineOf(process.execPath) ?? 0;
  if (machine !== undefined && machine !== own && machine !== ALSO_RUNS[own])
    return `it is built for another architecture, ${ELF_MACHINES[machine] ?? `ELF machine ${machine}`}`;
  const magic = readStart(path, 4)?.toString('hex') ?? '';
  if (magic.startsWith('4d5a')) return 'it is a Windows program';
  return magic === 'cffaedfe' && process.platform !== 'darwin' ? 'it is a macOS program' : undefined;
}

/** What is known to keep a program that exists from starting. */
export function obstacleTo(name: string, surroundings: Surroundings = {}): string | undefined {
  const path = onWindows ? undefined : locate(name, surroundings);
  return path && fileObstacle(path, surroundings, 0);
}

/** As `obstacleTo`, with what may or may not be one on this machine. */
export function likelyObstacleTo(name: string, surroundings: Surroundings = {}): string | undefined {
  const path = onWindows ? undefined : locate(name, surroundings);
  return path && (fileObstacle(path, surroundings, 0) ?? withRanges(path, () => foreignFormat(path)));
}

/** For an error from starting it. */
export function whyNotStarted(name: string, error: NodeJS.ErrnoException, surroundings: Surroundings): string {
  const { cwd } = surroundings;
  const code = error.code ?? error.message;
  if (cwd !== undefined && !isDirectory(cwd)) return `its working directory ${cwd} does not exist`;
  // The search reports this for any folder of PATH that the user may not enter, as is common after su.
  if (code === 'EACCES' && !onWindows && !locate(name, surroundings)) return NO_SUCH_PROGRAM;
  const isAboutFile = ['ENOENT', 'EACCES', 'ENOEXEC', 'ELOOP'].includes(code);
  return (isAboutFile ? likelyObstacleTo(name, surroundings) : undefined) ?? REASONS[code] ?? code;
}

/**
 * Some failures to start look like an exit: the C library hands a file of an unknown format to `sh`, and `env` starts
 * before it misses the interpreter. `errors` is the program's standard error, where that was kept.
 */
export function whyNeverRan(
  name: string,
  status: number,
  errors: string | undefined,
  surroundings: Surroundings,
): string | undefined {
  if (![2, 126, 127].includes(status)) return undefined;
  const isFromShell = errors === undefined || SHELL_MISREADS.test(errors);
  if (isFromShell) return likelyObstacleTo(name, surroundings);
  return status === 2 ? undefined : obstacleTo(name, surroundings);
}
