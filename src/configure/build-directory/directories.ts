/** Finds the source and build directories, and makes sure that the build directory is ours to write in. */
import { fail, failUsage } from '../../host/diagnostics.ts';
import {
  exists,
  isDirectory,
  listDirectory,
  makeDirectory,
  readLink,
  readText,
  realPath,
  writeFile,
} from '../../host/files.ts';
import { dirname, join, resolve } from '../../host/paths.ts';
import type { Reporter } from '../../host/session.ts';
import { quotePosix } from '../../host/shell-words.ts';
import type { RunFlags } from '../flags/command-line.ts';
import { isSourceTree } from '../tree.ts';

export interface Directories {
  readonly sourceDir: string;
  readonly buildDir: string;
  /** The run is at the source root, and nobody named `build/`. */
  readonly implied?: boolean;
}

/** Names the source tree that a build directory belongs to. It outlives `make distclean` and a failed first run. */
export const OWNER_FILE = '.tsconfigure-source';

/** What upstream's configure leaves in a `build/` of its own making. */
export const UPSTREAM_MARKER = 'auto-created-by-configure';

const ownerOf = (buildDir: string): string | undefined => readText(join(buildDir, OWNER_FILE))?.replace(/\n$/, '');

/** Undefined when no `--source-path` was given and there is no tree here. */
export function findSourceDirectory(run: Pick<RunFlags, 'sourcePath' | 'buildDir'>, cwd: string): string | undefined {
  if (run.sourcePath === undefined) {
    const candidates = [ownerOf(resolve(cwd, run.buildDir ?? '')), cwd, dirname(cwd)];
    const found = candidates.find((directory) => directory !== undefined && isSourceTree(directory));
    return found && realPath(found);
  }
  const sourceDir = resolve(cwd, run.sourcePath);
  if (!isDirectory(sourceDir)) failUsage(`--source-path: there is no directory ${sourceDir}`);
  if (!isSourceTree(sourceDir)) failUsage(`--source-path: ${sourceDir} has no meson.build`);
  return realPath(sourceDir);
}

/** Resolves links in the part of the path that exists. */
function realPathOfNew(path: string): string {
  const parent = dirname(path);
  return exists(path) || parent === path ? realPath(path) : join(realPathOfNew(parent), path.slice(parent.length));
}

export function locateDirectories(run: Pick<RunFlags, 'sourcePath' | 'buildDir'>, cwd: string): Directories {
  const sourceDir =
    findSourceDirectory(run, cwd) ??
    failUsage(`there is no meson.build in ${cwd} or its parent`, { remedy: 'Name the source with --source-path=DIR.' });
  const chosen = realPathOfNew(resolve(cwd, run.buildDir ?? ''));
  const implied = run.buildDir === undefined && chosen === sourceDir;
  const buildDir = implied ? realPathOfNew(join(sourceDir, 'build')) : chosen;
  if (buildDir === sourceDir) {
    failUsage('the build directory cannot be the source directory', { remedy: 'Try --build-dir=build.' });
  }
  for (const path of [sourceDir, buildDir]) {
    const character = /[\n\r|]/.exec(path)?.[0];
    if (character) {
      fail(`Ninja cannot name a path that holds ${JSON.stringify(character)}, as ${JSON.stringify(path)} does`, {
        remedy: 'Rename that directory.',
      });
    }
    if (path.includes('\\')) {
      fail(`Meson's language takes a backslash for a slash, so it cannot name ${path}`, {
        remedy: 'Rename that directory.',
      });
    }
  }
  return { sourceDir, buildDir, implied };
}

/** Compilers write these characters into depfiles as they are, and Ninja 1.11 ends a file name at each. */
export function warnOfPathsForDepfiles({ sourceDir, buildDir }: Directories, reporter: Reporter): void {
  const awkward = /['"`&;*?<>^]/;
  const path = [sourceDir, buildDir].find((directory) => awkward.test(directory));
  const character = path?.match(awkward)?.[0];
  if (!character) return;
  reporter.warning({
    message: `Ninja may misread a compiler's list of headers where a path holds ${character}, as ${path} does`,
    remedy: 'If every build compiles everything again, rename that directory.',
  });
}

/** The source tree of a directory that Meson configured. */
export function mesonSourceOf(buildDir: string): string | undefined {
  const info = readText(join(buildDir, 'meson-info/meson-info.json')) ?? '';
  const source = /"source": *("(?:[^"\\]|\\["\\])*")/.exec(info)?.[1];
  return source ? JSON.parse(source) : /^SRC_PATH=(.*)$/m.exec(readText(join(buildDir, 'config-host.mak')) ?? '')?.[1];
}

/**
 * Makes the build directory, or refuses it. Nothing in it is deleted. A directory that upstream's configure or Meson
 * made for the same tree is taken over, and keeps its objects.
 */
export function claimBuildDirectory({ sourceDir, buildDir, implied }: Directories): void {
  const elsewhere = 'Choose another directory with --build-dir=DIR';
  if (exists(buildDir) && !isDirectory(buildDir)) fail(`${buildDir} is not a directory`, { remedy: `${elsewhere}.` });
  const target = readLink(buildDir);
  if (target !== undefined) {
    fail(`${buildDir} is a link to ${target}, which does not exist`, { remedy: `${elsewhere}, or make that one.` });
  }
  const marked = ownerOf(buildDir);
  if (marked === sourceDir) return;
  const owner = marked ?? mesonSourceOf(buildDir);
  if (owner !== undefined && realPath(owner) !== sourceDir && isSourceTree(owner)) {
    fail(`${buildDir} is the build directory of another source tree, ${owner}`, {
      remedy: `${elsewhere}, or remove this one first.`,
    });
  }
  // The root of a file system is never quite empty.
  const names = listDirectory(buildDir)
    .map(({ name }) => name)
    .filter((name) => name !== 'lost+found');
  if (owner === undefined && !names.includes(UPSTREAM_MARKER)) {
    if (implied && names.length > 0) {
      fail(`${buildDir} exists, and tsconfigure did not make it`, {
        notes: [{ message: 'Nothing in it was changed.' }],
        remedy: `${elsewhere}, or say --build-dir=${quotePosix(buildDir)} to build there all the same.`,
      });
    }
    const foreign = ['meson.build', 'CMakeCache.txt', 'build.ninja', 'Makefile', 'config.status'].find((name) =>
      names.includes(name),
    );
    // A run of upstream's configure that failed leaves its links and logs, and nothing that names the source.
    const unfinished = names.includes('meson-private') || readText(join(buildDir, 'config.log'))?.startsWith('# QEMU');
    if (foreign && !unfinished) {
      fail(`${buildDir} holds a ${foreign} of another project, which a build there could overwrite`, {
        notes: [{ message: 'Nothing in it was changed.' }],
        remedy: `${elsewhere}.`,
      });
    }
  }
  makeDirectory(buildDir);
  writeFile(join(buildDir, OWNER_FILE), `${sourceDir}\n`);
  if (implied && names.length === 0) writeFile(join(buildDir, UPSTREAM_MARKER), '');
}
