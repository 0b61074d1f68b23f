/** The working directory and the umask. */
import { posix } from 'node:path';
import { pathFrom } from '../paths.ts';
import { refuse } from '../source.ts';
import type { Invocation } from './index.ts';
import { failure, readOptions } from './options.ts';

/** `..` takes back the name before it, even if that is a link. Exactly two slashes at the start stay. */
function logicalPath(path: string): string {
  const normal = posix.normalize(path).replace(/(?<=[^:\udc3a])\/$/u, '');
  return /^\/\/(?!\/)/.test(path) ? `/${normal}` : normal;
}

export function cd(invocation: Invocation): number {
  const { shell, because } = invocation;
  const { files } = shell.world;
  const { letters, operands, fault } = readOptions(invocation, 'LP');
  if (fault) return failure(invocation, fault);
  const given = operands[0]?.value ?? shell.valueOf('HOME');
  const name = (given === '-' ? shell.valueOf('OLDPWD') : given) || '.';
  const isSearched = !/^(\/|\.\.?(\/|$))/.test(name);
  const bases = isSearched ? (shell.valueOf('CDPATH')?.split(':') ?? []) : [];
  for (const base of [...bases, '']) {
    const written = pathFrom(base ? pathFrom(shell.state.cwd, base) : shell.state.cwd, name);
    const path = letters.endsWith('P') ? files.realPath(written) : logicalPath(written);
    if (path === undefined || files.status(path)?.kind !== 'directory' || !files.permits(path, 'execute')) continue;
    shell.assign('OLDPWD', shell.state.cwd, [], true);
    shell.assign('PWD', path, because, true);
    shell.state.cwd = path;
    if (given === '-' || base !== '') shell.write(1, `${path}\n`);
    return 0;
  }
  return failure(invocation, `cd: can't cd to ${name}`);
}

export function pwd(invocation: Invocation): number {
  const { shell } = invocation;
  const { cwd } = shell.state;
  const { letters, fault } = readOptions(invocation, 'LP');
  if (fault) return failure(invocation, fault);
  return shell.print('pwd', `${letters.endsWith('P') ? (shell.world.files.realPath(cwd) ?? cwd) : cwd}\n`);
}

export function umask(invocation: Invocation): number {
  const { shell, args } = invocation;
  const { files } = shell.world;
  const mask = args[0]?.value;
  if (mask === undefined) shell.write(1, `${files.umask.toString(8).padStart(4, '0')}\n`);
  else if (/^[0-7]+$/.test(mask)) files.umask = Number.parseInt(mask, 8) & 0o777;
  else if (/^\d/.test(mask)) return failure(invocation, `umask: Illegal number: ${mask}`);
  else refuse('this umask is not an octal number', shell.place);
  return 0;
}
