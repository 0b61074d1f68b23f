/** A machine file or a file of devices may come from a pipe, which the next run cannot read again. */
import { hash } from 'node:crypto';
import { exists, writeFileAtomically } from '../../host/files.ts';
import { expandHome, join, resolve } from '../../host/paths.ts';
import { readIfPiped } from '../../host/pipes.ts';
import type { Session } from '../../host/session.ts';
import type { Words } from '../flags/settings.ts';

type CommandLine = Pick<Words, 'args' | 'typed'>;

/** As Meson does, since a shell leaves the `~` of `--cross-file=~/x` alone. */
function expanded(name: string, { cwd, env }: Session): string {
  if (exists(resolve(cwd, name))) return name;
  return expandHome(name.replace(/\$(\w+)|\$\{(\w+)\}/g, (written, bare, braced) => env[bare ?? braced] ?? written));
}

function lastingName(name: string, suffix: string, session: Session): string {
  const content = readIfPiped(resolve(session.cwd, name));
  if (!content) return name;
  // Named after its content, the copy can replace nothing that the last good configuration reads.
  const copy = join(session.buildDir, `meson-private/${hash('sha1', content).slice(0, 12)}.${suffix}`);
  if (!exists(copy)) writeFileAtomically(copy, content);
  return copy;
}

function lastingDevices(item: string, session: Session): string {
  const [, arch = '', name = item] = /^(\w{2,}:)?(.*)$/s.exec(item) ?? [];
  return name.includes('/') ? arch + lastingName(name, 'devices.mak', session) : item;
}

function lastingFlag(word: string, session: Session): string {
  if (word.startsWith('--devices=')) {
    const items = word.slice('--devices='.length).split(',');
    return `--devices=${items.map((item) => lastingDevices(item, session)).join(',')}`;
  }
  const [, kind, given] = /^--(cross|native)-file=(.+)$/s.exec(word) ?? [];
  return given === undefined ? word : `--${kind}-file=${lastingName(expanded(given, session), `${kind}.ini`, session)}`;
}

/** Copies each piped file into the build directory, and makes the flags name the copies. */
export function withLastingFiles({ args, typed }: CommandLine, session: Session): CommandLine {
  const lasting = new Map([...new Set(args)].map((word) => [word, lastingFlag(word, session)]));
  const replace = (word: string): string => lasting.get(word) ?? word;
  return { args: args.map(replace), typed: typed.map(replace) };
}
