/** What kind of source tree this is, from what it holds. */
import { fail } from '../host/diagnostics.ts';
import { exists, isFile, listDirectory } from '../host/files.ts';
import type { Inputs } from '../host/inputs.ts';
import { join } from '../host/paths.ts';

export interface Tree {
  readonly sourceDir: string;
  /** Every target that it has a file for. A plain Meson project has none. */
  readonly targets: readonly string[];
  /** Only an emulator's script counts, and an emulator need not have one. */
  readonly script: { readonly file: string; readonly text: string } | undefined;
  has(path: string): boolean;
}

/** Newest first. */
const TARGET_FOLDERS = ['configs/targets', 'default-configs/targets', 'default-configs'];

function findTargets(sourceDir: string): string[] {
  for (const folder of TARGET_FOLDERS) {
    const names = listDirectory(join(sourceDir, folder)).map(({ name }) => name);
    const targets = names.flatMap((name) => /^([\w-]+-(?:softmmu|linux-user|bsd-user))\.mak$/.exec(name)?.[1] ?? []);
    if (targets.length > 0) return targets;
  }
  return [];
}

export const isEmulator = (tree: Tree): boolean => tree.targets.length > 0;

/** True also for a QEMU from before Meson, so that it is refused by name. */
export function isSourceTree(directory: string): boolean {
  const has = (name: string): boolean => isFile(join(directory, name));
  return has('meson.build') || (has('configure') && has('Makefile.target') && has('VERSION'));
}

export function openTree(sourceDir: string, inputs: Inputs): Tree {
  const has = (path: string): boolean => exists(join(sourceDir, path));
  if (!has('meson.build')) {
    fail(`${sourceDir} is a QEMU from before Meson (5.1.0 or older), which tsconfigure does not configure`, {
      remedy: 'Run its own ./configure, or use QEMU 5.1.50 or later.',
    });
  }
  const targets = findTargets(sourceDir);
  const file = join(sourceDir, 'configure');
  const text = targets.length > 0 ? inputs.readIfPresent(file) : undefined;
  const isShell = text !== undefined && !/^#!(?!.*\b(?:sh|dash|bash|ksh)\b)/.test(text);
  const script = isShell ? { file, text } : undefined;
  return { sourceDir, targets, script, has };
}
