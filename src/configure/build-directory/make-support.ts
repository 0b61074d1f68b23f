/** What a tree's own Makefile expects in a build directory, beside config-host.mak. */
import { fail } from '../../host/diagnostics.ts';
import { exists, listDirectory, lstat, makeDirectory, readText, stat, touch, writeFile } from '../../host/files.ts';
import { SELF_COMMAND } from '../../host/installation.ts';
import { join, onWindows } from '../../host/paths.ts';
import { joinWords } from '../../host/shell-words.ts';
import type { StageContext } from '../context.ts';
import { GENERATED_TABLE } from '../flags/option-flags.ts';
import { emulatorOf } from '../native/targets.ts';
import type { Script } from '../script.ts';
import type { Host } from '../toolchain/host.ts';
import { writeLauncher } from '../tools/pyvenv.ts';
import { UPSTREAM_MARKER } from './directories.ts';
import { GENERATED } from './makefiles.ts';

/** The words of the script's assignments to a list such as LINKS. */
function listIn(script: Script, variable: string): string[] {
  const assignments = script.text.matchAll(new RegExp(`^${variable}="([^"]*)"`, 'gm'));
  return [...assignments]
    .flatMap(([, words = '']) => words.split(/\s+/))
    .filter((word) => /^[\w.][\w./-]*$/.test(word) && !word.includes('..'));
}

/** Older scripts link each firmware image, by a list of patterns. */
function firmwareImages({ tree }: StageContext, script: Script): string[] {
  const list = script.find(/^for bios_file in([\s\S]*?)^do/m) ?? '';
  const patterns = [...list.matchAll(/pc-bios\/([\w.*-]+)/g)].map(
    ([, glob = '']) => new RegExp(`^${glob.replaceAll('.', '\\.').replaceAll('*', '.*')}$`),
  );
  const names = patterns.length > 0 ? listDirectory(join(tree.sourceDir, 'pc-bios')).map(({ name }) => name) : [];
  return names.filter((name) => patterns.some((pattern) => pattern.test(name))).map((name) => `pc-bios/${name}`);
}

/** Only a link of an earlier run may give way. On Windows, a copy may stand in for one. */
function refuseToReplace(path: string): void {
  const status = lstat(path);
  if (onWindows || !status || status.isSymbolicLink() || (status.isDirectory() && listDirectory(path).length === 0))
    return;
  fail(`${path} is in the way of a link to the source tree, and tsconfigure did not make it`, {
    remedy: 'Move it, or choose another directory with --build-dir=DIR.',
  });
}

export function writeLinks(context: StageContext, script: Script, host: Host, targets: readonly string[]): void {
  const { tree, session } = context;
  const { outputs, buildDir } = session;
  for (const folder of listIn(script, 'DIRS')) makeDirectory(join(buildDir, folder));
  for (const name of [...listIn(script, 'LINKS'), ...firmwareImages(context, script)]) {
    if (!tree.has(name)) continue;
    refuseToReplace(join(buildDir, name));
    outputs.link(name, join(tree.sourceDir, name));
  }
  const { kernel } = host.cpu;
  const headers = `linux-headers/asm-${kernel ?? host.cpu.name}`;
  // Some scripts know no kernel name for a CPU whose headers the tree has.
  const named = kernel === undefined || kernel === host.cpu.name || script.assigns('linux_arch', kernel);
  if (host.system.name === 'linux' && tree.has('linux-headers')) makeDirectory(join(buildDir, 'linux-headers'));
  if (host.system.name === 'linux' && named && tree.has(headers))
    outputs.link('linux-headers/asm', join(tree.sourceDir, headers));
  if (script.mentions('"../qemu-system-$target_name"')) {
    const suffix = host.system.name === 'windows' ? '.exe' : '';
    for (const target of targets)
      outputs.link(`${target}/${emulatorOf(target)}${suffix}`, `../${emulatorOf(target)}${suffix}`);
  }
}

/** Returns the path of the `meson` that leads to tsconfigure. */
export function writeMesonLauncher({ session }: StageContext, script: Script): string {
  writeLauncher(session, 'pyvenv/bin', 'meson', [...SELF_COMMAND, 'meson']);
  const path = join(session.buildDir, 'pyvenv/bin/meson');
  if (script.mentions('build.ninja.stamp')) session.outputs.write('build.ninja.stamp', `${path}\n`);
  if (script.mentions('ninjatool.stamp')) touch(join(session.buildDir, 'ninjatool.stamp'));
  return path;
}

/** People and CI jobs look here, above all after a failure, so this file is not rolled back. */
export function writeConfigLog({ session }: StageContext, args: readonly string[]): void {
  const lines = [
    '# QEMU configure log',
    `# Configured with: tsconfigure ${joinWords(args)}`,
    '# Every probe is in meson-logs/meson-log.txt.',
  ];
  writeFile(join(session.buildDir, 'config.log'), `${lines.join('\n')}\n`);
}

/** Make configures again whenever config-host.mak is older than the script, even if it would come out the same. */
export function freshenHostMakefile({ tree, session }: StageContext): void {
  const path = join(session.buildDir, 'config-host.mak');
  const time = (file: string): number => stat(file)?.mtimeMs ?? 0;
  const prerequisites = ['configure', GENERATED_TABLE, 'pythondeps.toml', 'VERSION', 'pc-bios'];
  if (prerequisites.some((name) => time(join(tree.sourceDir, name)) > time(path))) touch(path);
}

/** Lets `make` at the source root build in `build/`. A GNUmakefile of somebody else's is left alone. */
export function writeForwardingMakefile({ tree, session }: StageContext): void {
  const path = join(tree.sourceDir, 'GNUmakefile');
  if (session.buildDir !== join(tree.sourceDir, 'build') || !exists(join(session.buildDir, UPSTREAM_MARKER))) return;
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
