/** What a tree's own Makefile expects in a build directory, beside config-host.mak. */
import { exists, readText, realPath, stat, writeFile } from '../../host/files.ts';
import { refuseFutureTimes } from '../../host/inputs.ts';
import { join } from '../../host/paths.ts';
import type { StageContext } from '../context.ts';
import { UPSTREAM_MARKER } from './directories.ts';
import { GENERATED } from './makefiles.ts';

/** Make configures again whenever config-host.mak is older than the script, even if it would come out the same. */
export function freshenHostMakefile({ tree, session }: StageContext): void {
  const path = join(session.buildDir, 'config-host.mak');
  const time = (file: string): number => stat(file)?.mtimeMs ?? 0;
  const prerequisites = ['configure', 'scripts/meson-buildoptions.sh', 'pythondeps.toml', 'VERSION', 'pc-bios'];
  const times = new Map(prerequisites.map((name) => join(tree.sourceDir, name)).map((file) => [file, time(file)]));
  if (tree.has('Makefile')) refuseFutureTimes(times);
  if (Math.max(...times.values()) > time(path)) session.outputs.touch(path);
}

/** Lets `make` at the source root build in `build/`. A GNUmakefile of somebody else's is left alone. */
export function writeForwardingMakefile({ tree, session }: StageContext): void {
  const path = join(tree.sourceDir, 'GNUmakefile');
  // build/ may be a link to another disk.
  if (session.buildDir !== realPath(join(tree.sourceDir, 'build'))) return;
  if (!exists(join(session.buildDir, UPSTREAM_MARKER))) return;
  if (!tree.has('Makefile') || readText(path) !== undefined) return;
  const lines = [
    GENERATED,
    // With make's built-in suffixes, the last rule would not match a name such as util/cutils.o.
    '.SUFFIXES:',
    '.PHONY: in-build',
    'in-build:',
    '\t@$(MAKE) -C build $(MAKECMDGOALS)',
    '\t@$(if $(filter distclean,$(MAKECMDGOALS)),rm -rf build GNUmakefile)',
    'GNUmakefile: ;',
    '%: in-build ; @:',
  ];
  writeFile(path, `${lines.join('\n')}\n`);
}

const CHARACTER_NAMES: Readonly<Record<string, string>> = { ' ': 'a space', '\t': 'a tab', ':': 'a colon' };

/** Ninja takes these paths, but make does not. */
export function warnOfPathsForMake({ tree, session }: StageContext): void {
  if (!tree.has('Makefile')) return;
  for (const path of [tree.sourceDir, session.buildDir]) {
    const character = /[\s:$#%;=*?[\]()&<>`'"\\]/.exec(path.replace(/^\w:/, ''))?.[0];
    if (!character) continue;
    session.reporter.warning({
      message: `the tree's own Makefile cannot work with ${CHARACTER_NAMES[character] ?? `"${character}"`} in a path, as in ${path}`,
      remedy: 'Build with "ninja" or "tsconfigure build", or rename that directory.',
    });
    return;
  }
}
