/** The shell, sed and Python one-liners that stand in the trees' meson.build files. */
import { listDirectory, readText } from '../../src/host/files.ts';
import { basename, resolve } from '../../src/host/paths.ts';
import type { StandIn } from '../../src/meson/request.ts';
import { fingerprint, printed } from './recognise.ts';

const withoutPunctuation = (text: string): string => text.replace(/[{};]/g, '');

export interface Filter {
  readonly program: RegExp;
  /** The fingerprint of the arguments before the input file, joined by spaces. */
  readonly version: string;
  readonly filter: (text: string) => string;
}

/** Each turns the linker list of plugin symbols into another linker's format. */
export const FILTERS: Readonly<Record<string, Filter>> = {
  machO: {
    program: /^sed/,
    version: '4fc88769d9ee8e17',
    filter: (text) =>
      [...text.matchAll(/^[ \t]*(qemu_.*);(.*)/gm)].map(([, name, rest]) => `_${name}${rest}\n`).join(''),
  },
  windowsBySed: {
    program: /^sed/,
    version: '6b81f69c5df75891',
    filter: (text) => `EXPORTS${withoutPunctuation(text)}`,
  },
  windowsByPython: {
    program: /^python/,
    version: 'ff2fc7102ba3276e',
    filter: (text) => `EXPORTS${withoutPunctuation(text)}`,
  },
};

export const textFilter: StandIn = ({ command: [program = '', ...args], cwd }) => {
  if (args.length !== 3) return undefined;
  const version = fingerprint(args.slice(0, 2).join(' '));
  const known = Object.values(FILTERS).find(
    (entry) => entry.version === version && entry.program.test(basename(program)),
  );
  const text = known && readText(resolve(cwd, args[2] as string));
  return known && text ? { status: 0, stdout: known.filter(text), stderr: '' } : undefined;
};

const LISTING = /^cd \$MESON_SOURCE_ROOT\/\$MESON_SUBDIR ?(?:;|&&) ls -1 ([\w-]+)\*([\w.-]*)$/;

/** `sh -c` that lists the files of the current source directory with one wildcard. */
export const directoryListing: StandIn = ({ command: [shell = '', flag, line = '', ...rest] }, { sourceDir }) => {
  const [, start, end] = (/^sh(\.exe)?$/.test(basename(shell)) && flag === '-c' && LISTING.exec(line)) || [];
  if (start === undefined || end === undefined || rest.length > 0) return undefined;
  const entries = listDirectory(sourceDir).filter(
    ({ name }) => name.startsWith(start) && name.slice(start.length).endsWith(end),
  );
  return entries.length > 0 && entries.every((entry) => entry.isFile())
    ? printed(entries.map(({ name }) => name))
    : undefined;
};
