/** The small scripts that trees run while they are configured. */
import { createHash } from 'node:crypto';
import { readBytes, readText } from '../../src/host/files.ts';
import type { Outputs } from '../../src/host/outputs.ts';
import { join, resolve } from '../../src/host/paths.ts';

export interface Invocation {
  readonly args: readonly string[];
  readonly cwd: string;
  readonly outputs: Outputs;
}

/** Returns the lines that the script would print, or nothing to leave an unusual case to the script itself. */
type Behaviour = (invocation: Invocation) => readonly string[] | undefined;

export interface KnownScript {
  readonly name: string;
  /** The fingerprints of the versions that behave so. */
  readonly versions: readonly string[];
  readonly behaviour: Behaviour;
}

/** The distinct `=y` lines of some device lists. */
const enabledAnywhere: Behaviour = ({ args, cwd }) => {
  const texts = args.map((file) => readText(resolve(cwd, file)));
  if (texts.length === 0 || texts.includes(undefined)) return undefined;
  return [...new Set(texts.join('\n').match(/^.*=y$/gm))].sort();
};

/** A C identifier made from the SHA-1 of some words and, after `--`, some files. */
const stamp: Behaviour = ({ args, cwd }) => {
  const split = args.includes('--') ? args.indexOf('--') : args.length;
  const words = args.slice(0, split).map((word) => Buffer.from(`${word}\n`));
  const contents = args.slice(split + 1).map((file) => readBytes(resolve(cwd, file)));
  if (!contents.every((content) => content !== undefined)) return undefined;
  return [
    `_${createHash('sha1')
      .update(Buffer.concat([...words, ...contents]))
      .digest('hex')}`,
  ];
};

/** A linker list of the functions that a header marks as the plugin interface. */
const pluginSymbols =
  (attribute: RegExp): Behaviour =>
  ({ args, cwd }) => {
    const header = args.length === 1 ? readText(resolve(cwd, args[0] as string)) : undefined;
    const declarations = header?.split(/(?<!#define )QEMU_PLUGIN_API/).slice(1);
    const names = declarations?.map((text) => /^\s/.test(text) && /(\w+)\s*\(/.exec(text.replace(attribute, ''))?.[1]);
    if (!names?.every(Boolean)) return undefined;
    return ['{', ...names.sort().map((name) => `  ${name};`), '};'];
  };

/** Mirrors the installed layout under `qemu-bundle/` with links, so that programs find their data before installation. */
const installTree: Behaviour = ({ args, cwd, outputs }) => {
  const listing = readBytes(join(cwd, 'meson-info/intro-installed.json'));
  if (!listing || args.length > 0) return undefined;
  const links = new Map<string, string>();
  for (const [source, destination] of Object.entries<string>(JSON.parse(listing.toString()))) {
    const link = join(cwd, 'qemu-bundle', destination.replace(/^[A-Za-z]:/, ''));
    if (!links.has(link)) links.set(link, source);
  }
  const paths = [...links.keys()];
  // A link below another link would be written into the directory that it leads to.
  if (paths.some((path) => [...path.matchAll(/\//g)].some(({ index }) => links.has(path.slice(0, index)))))
    return undefined;
  for (const [link, source] of links) outputs.link(link, source);
  return [];
};

export const KNOWN_SCRIPTS: readonly KnownScript[] = [
  { name: 'grepy.sh', versions: ['d9ce3bb7e2019b48'], behaviour: enabledAnywhere },
  { name: 'qemu-stamp.py', versions: ['33bafedf56c4a4c5'], behaviour: stamp },
  { name: 'qemu-plugin-symbols.py', versions: ['48ac6928d288de83'], behaviour: pluginSymbols(/^/) },
  {
    name: 'qemu-plugin-symbols.py',
    versions: ['46e89aee45a2f742'],
    behaviour: pluginSymbols(/^\s+__attribute__\(\(\S+\)\)/),
  },
  {
    name: 'symlink-install-tree.py',
    versions: ['354174594d1ccffe', '97b8a7dbaa850367', '812fe6210f67f441', 'e604d4bd61b3f45c'],
    behaviour: installTree,
  },
];
