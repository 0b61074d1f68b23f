/** The fs module. */

import { createHash, getHashes } from 'node:crypto';
import {
  type File,
  fileName,
  fileStem,
  isWithin,
  joinPath,
  normalPath,
  parentPath,
  relativePath,
} from '../../graph/files.ts';
import { chooseLibrary } from '../../graph/linking.ts';
import { type BothLibraries, type Output, outputPath } from '../../graph/targets.ts';
import { fail } from '../../host/diagnostics.ts';
import { encodingNamed } from '../../host/encodings.ts';
import { exists, isDirectory, isFile, lstat, readBytes, realPath, stat } from '../../host/files.ts';
import { SELF_COMMAND } from '../../host/installation.ts';
import { forwardSlashes, onWindows } from '../../host/paths.ts';
import { expandHome, FILE, NAMED_FILE, pathOf, toFile } from '../functions/files.ts';
import { installModeType, parseInstallMode } from '../functions/install-mode.ts';
import type { Context } from '../interpreter/context.ts';
import { type Builtin, defineMethod, moduleType } from '../interpreter/declare.ts';
import { kw, t } from '../interpreter/types.ts';
import { registerInput } from '../programs/execute.ts';
import { programOf } from '../programs/search.ts';
import { addCustomTarget } from '../targets/custom.ts';
import { lacksInstallDir } from '../targets/outputs.ts';
import { BUILD_TARGET, CUSTOM_OUTPUT } from '../targets/types.ts';

const FS = moduleType('fs');
const PATH = NAMED_FILE;
const NAMED = t.or(t.str, FILE, BUILD_TARGET, CUSTOM_OUTPUT);

type Named = string | File | Output | BothLibraries;

/** A path as it was written, or relative to the root of its tree. */
function spelling(value: Named): string {
  if (typeof value === 'string') return forwardSlashes(value);
  if (value.type === 'file') return value.path;
  return outputPath(chooseLibrary(value));
}

function absolute({ run, sourceDir }: Context, value: Named): string {
  if (typeof value === 'string') return joinPath(sourceDir, expandHome(run, spelling(value)));
  return value.type === 'file' ? pathOf(run, value) : joinPath(run.session.buildDir, spelling(value));
}

/** A `..` may follow a directory that does not exist. */
function located(context: Context, value: Named): string {
  const path = absolute(context, value);
  return path.includes('..') && !lstat(path) ? normalPath(path) : path;
}

function existingFile(context: Context, value: string | File): string {
  const path = located(context, value);
  return isFile(path) ? path : fail(`the file ${spelling(value)} does not exist`);
}

const suffixOf = (path: string): string => fileName(path).slice(fileStem(path).length);

function question(name: string, summary: string, test: (path: string) => boolean): Builtin {
  return defineMethod(FS, name, { effect: 'none', summary, positional: { path: PATH } }, (_fs, args, context) => {
    const path = located(context, args.path);
    const answer = test(path);
    context.because('file-test', `fs.${name}('${path}') is ${answer}`);
    return answer;
  });
}

function part(name: string, since: string, summary: string, pick: (path: string) => string): Builtin {
  return defineMethod(FS, name, { effect: 'none', since, summary, positional: { path: NAMED } }, (_fs, { path }) =>
    pick(spelling(path)),
  );
}

function hashOf(path: string, algorithm: string): string {
  const plain = (name: string): string => name.toLowerCase().replace(/[-_]/g, '');
  const wanted = { blake2b: 'blake2b512', blake2s: 'blake2s256' }[algorithm] ?? plain(algorithm);
  const known =
    getHashes().find((name) => plain(name) === wanted) ?? fail(`the hash algorithm ${algorithm} is not available`);
  return createHash(known)
    .update(readBytes(path) ?? '')
    .digest('hex');
}

function read(context: Context, source: string | File, encoding: string): string {
  const { run } = context;
  const inSource = typeof source === 'string' || !source.built;
  const path = inSource ? existingFile(context, source) : undefined;
  if (path === undefined || isWithin(realPath(run.session.buildDir), realPath(path))) {
    fail(`fs.read() cannot read ${spelling(source)}: it is in the build tree`);
  }
  if (!context.guessing) registerInput(run, normalPath(path));
  context.because('file', path);
  const text = encodingNamed(encoding).decode(readBytes(path) ?? Buffer.of());
  return (text ?? fail(`${spelling(source)} is not valid ${encoding}`)).replace(/\r\n?/g, '\n');
}

export const fsBuiltins: readonly Builtin[] = [
  question('exists', 'Whether anything is at that path.', exists),
  question('is_dir', 'Whether it is a directory.', isDirectory),
  question('is_file', 'Whether it is a file.', isFile),
  question('is_symlink', 'Whether it is a symbolic link.', (path) => lstat(path)?.isSymbolicLink() ?? false),
  part('name', '0.53.0', 'The last part of a path.', fileName),
  part(
    'parent',
    '0.53.0',
    'A path without its last part.',
    (path) => parentPath(path).replace(/(?<=.)\/+$/, '') || '.',
  ),
  part('stem', '0.54.0', 'The last part of a path, without its suffix.', fileStem),
  part('suffix', '1.9.0', 'The last suffix of a path, with its dot.', suffixOf),
  defineMethod(
    FS,
    'replace_suffix',
    { effect: 'none', summary: 'A path with another last suffix.', positional: { path: NAMED, suffix: t.str } },
    (_fs, { path, suffix }) => {
      if (suffix !== '' && !suffix.startsWith('.')) fail(`the suffix '${suffix}' does not start with a dot`);
      const text = spelling(path);
      return text.slice(0, text.length - suffixOf(text).length) + suffix;
    },
  ),
  defineMethod(
    FS,
    'is_absolute',
    {
      effect: 'none',
      since: '0.54.0',
      summary: 'Whether a path is absolute on this machine.',
      positional: { path: PATH },
    },
    (_fs, { path }) => (onWindows ? /^(\/\/|.:\/)/ : /^\//).test(spelling(path)),
  ),
  defineMethod(
    FS,
    'as_posix',
    { effect: 'none', since: '0.54.0', summary: 'A path with forward slashes.', positional: { path: t.str } },
    (_fs, { path }) => path.replaceAll('\\', '/'),
  ),
  defineMethod(
    FS,
    'expanduser',
    {
      effect: 'none',
      since: '0.54.0',
      summary: 'A path with the home directory for a leading `~`.',
      positional: { path: t.str },
    },
    (_fs, { path }, { run }) => expandHome(run, path),
  ),
  defineMethod(
    FS,
    'relative_to',
    {
      effect: 'none',
      since: '1.3.0',
      summary: 'The way to the first path from the second.',
      positional: { to: NAMED, from: NAMED },
    },
    (_fs, { to, from }, context) => relativePath(absolute(context, from), absolute(context, to)),
  ),
  defineMethod(
    FS,
    'is_samepath',
    {
      effect: 'none',
      summary: 'Whether two paths lead to one file that exists.',
      positional: { first: PATH, second: PATH },
    },
    (_fs, { first, second }, context) => {
      const [a, b] = [first, second].map((path) => stat(located(context, path)));
      return a !== undefined && a.ino === b?.ino && a.dev === b.dev;
    },
  ),
  defineMethod(
    FS,
    'size',
    { effect: 'none', summary: 'The size of a file in bytes.', positional: { path: PATH } },
    (_fs, { path }, context) => stat(existingFile(context, path))?.size,
  ),
  defineMethod(
    FS,
    'hash',
    { effect: 'none', summary: 'The hash of a file, in hexadecimal.', positional: { path: PATH, algorithm: t.str } },
    (_fs, { path, algorithm }, context) => hashOf(existingFile(context, path), algorithm),
  ),
  defineMethod(
    FS,
    'read',
    {
      effect: 'probe',
      since: '0.57.0',
      summary: 'The text of a source file. A change to it configures again.',
      positional: { path: PATH },
      keywords: { encoding: kw(t.str, { default: 'utf-8' }) },
    },
    (_fs, { path, encoding }, context) => read(context, path, encoding),
  ),
  defineMethod(
    FS,
    'copyfile',
    {
      effect: 'state',
      since: '0.64.0',
      summary: 'A target that copies a file into the build directory.',
      positional: { source: PATH },
      optional: { name: t.str },
      keywords: {
        install: kw(t.bool, { default: false }),
        install_dir: t.str,
        install_mode: installModeType,
        install_tag: t.str,
      },
    },
    (_fs, args, context) => {
      const { install, install_dir: directory } = args;
      const file = toFile(context, args.source);
      const name = args.name || fileName(file.path);
      if (install && !directory) lacksInstallDir();
      if (/[/\\]/.test(name)) fail(`the name of the copy, '${name}', holds a path separator`);
      return addCustomTarget(context, {
        name,
        command: [programOf('tsconfigure', SELF_COMMAND), 'internal', 'copy', '@INPUT@', '@OUTPUT@'],
        inputs: [file],
        outputs: [name],
        buildByDefault: true,
        description: `Copying file ${name}`,
        install:
          install && directory
            ? { directories: [directory], tags: [args.install_tag], mode: parseInstallMode(args.install_mode) }
            : undefined,
      });
    },
  ),
];
