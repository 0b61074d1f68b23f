/**
 * QEMU's Makefile rewrites its table of flags, a tracked file, from `meson introspect --buildoptions`. Describing the
 * built-in options in the table's own words keeps that from changing lines that the developer did not touch.
 */
import type { OptionRecord } from '../../graph/build.ts';
import { Inputs } from '../../host/inputs.ts';
import { openTree } from '../tree.ts';
import { readOptionFlags } from './option-flags.ts';

/** A flag or a feature's name, its description, and perhaps its default. */
const HELP_ENTRY = /^ {2}(--[\w-]+=?|[\w-]+)\S* +(.*?)(?: \[[^\]]*\])?$/gm;

export function inTableWording(sourceDir: string, options: readonly OptionRecord[]): readonly OptionRecord[] {
  const inputs = new Inputs();
  const tree = openTree(sourceDir, inputs);
  if (!tree.script) return options;
  const { flags, help } = readOptionFlags(tree, inputs);
  const unwrapped = help()
    .join('\n')
    .replace(/\n {3,}/g, ' ');
  const wording = new Map(
    [...unwrapped.matchAll(HELP_ENTRY)].map(([, flag = '', text]) => [
      flags.get(flag.startsWith('--') ? flag : `--enable-${flag}`)?.option,
      text,
    ]),
  );
  return options.map((option) =>
    option.section === 'user' ? option : { ...option, description: wording.get(option.name) ?? option.description },
  );
}
