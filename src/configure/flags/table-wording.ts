/**
 * QEMU's Makefile rewrites its table of flags, a tracked file, from `meson introspect --buildoptions`. Describing the
 * built-in options in the table's own words keeps that from changing lines that the developer did not touch.
 */
import { FLAG_TABLE } from '../../../build-defs/script.ts';
import type { OptionRecord } from '../../graph/build.ts';
import { isFile } from '../../host/files.ts';
import { join } from '../../host/paths.ts';
import { Source, Sources } from '../../shell/source.ts';
import { dryRun } from '../script/dry-run.ts';
import { asOneWord } from '../script/escaping.ts';
import { optionsOfFlags } from '../script/flag-options.ts';
import { readHelp, summaryOf } from './script-help.ts';

export async function inTableWording(
  sourceDir: string,
  options: readonly OptionRecord[],
): Promise<readonly OptionRecord[]> {
  const table = join(sourceDir, FLAG_TABLE.file);
  if (!isFile(table)) return options;
  const sources = new Sources();
  const source = new Source(`. "$1"; ${FLAG_TABLE.helpFunction}`, table);
  const help = await dryRun({ sourceDir, source, sources, args: [asOneWord(table)], env: {}, status: 1 });
  const optionOf = optionsOfFlags(sources.all());
  const entries = readHelp(help ?? '').flatMap((section) => section.entries);
  const wording = new Map(entries.map((entry) => [optionOf.get(entry.flag), summaryOf(entry)]));
  return options.map((option) =>
    option.section === 'user' ? option : { ...option, description: wording.get(option.name) ?? option.description },
  );
}
