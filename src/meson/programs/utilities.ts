/** The POSIX utilities that build descriptions call, done in this process: configuring needs none of them installed. */
import os from 'node:os';
import * as files from '../../host/files.ts';
import { basename, dirname, resolve } from '../../host/paths.ts';
import type { CommandCall, CommandOutput } from '../request.ts';

/** Returns what it prints, or nothing for a use that only the real utility can serve or explain. */
type Utility = (flags: string, operands: readonly string[], call: CommandCall) => string | undefined;

const SHIFTS: Readonly<Record<string, number>> = { u: 6, g: 3, o: 0 };
const PERMISSIONS: Readonly<Record<string, number>> = { r: 4, w: 2, x: 1 };

function changedMode(mode: number, change: string): number | undefined {
  if (/^[0-7]{1,4}$/.test(change)) return Number.parseInt(change, 8);
  let result = mode & 0o7777;
  for (const clause of change.split(',')) {
    const [, who = '', operator, what = ''] = /^([ugoa]*)([-+=])([rwx]*)$/.exec(clause) ?? [];
    if (!operator) return undefined;
    const classes = [...(who === '' || who.includes('a') ? 'ugo' : who)];
    const spread = (bits: number): number => classes.reduce((all, it) => all | (bits << (SHIFTS[it] ?? 0)), 0);
    const wanted = spread([...what].reduce((all, it) => all | (PERMISSIONS[it] ?? 0), 0));
    const bits = who === '' ? wanted & ~process.umask() : wanted;
    result = operator === '-' ? result & ~bits : (operator === '=' ? result & ~spread(7) : result) | bits;
  }
  return result;
}

/** Acts on each operand, if every one of them is as the utility expects. */
function eachPath(
  names: readonly string[],
  { cwd }: CommandCall,
  expected: (path: string) => boolean,
  // biome-ignore lint/suspicious/noConfusingVoidType: most of the actions print nothing
  act: (path: string) => string | void,
): string | undefined {
  const paths = names.map((name) => resolve(cwd, name));
  return paths.length > 0 && paths.every(expected) ? paths.map((path) => act(path) ?? '').join('') : undefined;
}

const hasParent = (path: string): boolean => files.isDirectory(dirname(path));
const contents = (path: string): string => files.readBytes(path)?.toString() ?? '';

const UTILITIES: ReadonlyMap<string, Utility> = new Map(
  Object.entries<Utility>({
    cat: (flags, names, call) => (flags === '' ? eachPath(names, call, files.isFile, contents) : undefined),
    chmod(flags, [change = '', ...names], call) {
      if (flags !== '' || changedMode(0, change) === undefined) return undefined;
      return eachPath(names, call, files.exists, (path) =>
        files.setMode(path, changedMode(files.stat(path)?.mode ?? 0, change) ?? 0),
      );
    },
    echo: (flags, words) => (flags === '' && !words.join().includes('\\') ? `${words.join(' ')}\n` : undefined),
    head(flags, operands, call) {
      const [count, names] =
        flags === 'n' ? [operands[0], operands.slice(1)] : [flags.replace(/^n/, '') || '10', operands];
      if (!/^\d+$/.test(count ?? '') || names.length !== 1) return undefined;
      return eachPath(names, call, files.isFile, (path) =>
        contents(path)
          .split(/(?<=\n)/)
          .slice(0, Number(count))
          .join(''),
      );
    },
    mkdir(flags, names, call) {
      if (flags === 'p') return eachPath(names, call, (path) => !files.isFile(path), files.makeDirectory);
      return flags === ''
        ? eachPath(names, call, (path) => hasParent(path) && !files.exists(path), files.makeDirectory)
        : undefined;
    },
    nproc(flags, operands, { env }) {
      const plain = flags === '' && operands.length === 0 && !env.OMP_NUM_THREADS && !env.OMP_THREAD_LIMIT;
      return plain ? `${os.availableParallelism()}\n` : undefined;
    },
    touch: (flags, names, call) => (flags === '' ? eachPath(names, call, hasParent, files.touch) : undefined),
    true: () => '',
  }),
);

const utilityName = (word: string): string => basename(word).replace(/\.exe$/i, '');

export const isUtility = (word: string): boolean => word === 'env' || UTILITIES.has(word);

/** What a built-in utility would write to. */
export function pathsChangedBy({ command: [name = '', ...words], cwd }: CommandCall): string[] {
  const operands = words.filter((word) => !word.startsWith('-'));
  const names = { chmod: operands.slice(1), mkdir: operands, touch: operands }[utilityName(name)];
  return Array.isArray(names) ? names.map((operand) => resolve(cwd, operand)) : [];
}

/** The call that `env NAME=value... command` makes, or the call itself. */
export function withoutEnv(call: CommandCall): CommandCall {
  const [name = '', ...words] = call.command;
  const start = words.findIndex((word) => !/^\w+=/.test(word));
  if (utilityName(name) !== 'env' || start < 0 || words[start]?.startsWith('-')) return call;
  const settings = words.slice(0, start).map((word) => word.split(/=(.*)/s));
  return withoutEnv({ ...call, command: words.slice(start), env: { ...call.env, ...Object.fromEntries(settings) } });
}

export function runUtility(call: CommandCall): CommandOutput | undefined {
  const [name = '', ...words] = call.command;
  const utility = UTILITIES.get(utilityName(name));
  const flags = words[0]?.startsWith('-') ? words.shift()?.slice(1) || '-' : '';
  if (!utility || words.some((word) => word.startsWith('-'))) return undefined;
  const stdout = utility(flags, words, call);
  return stdout === undefined ? undefined : { status: 0, stdout, stderr: '' };
}
