/** A config.status holds neither what `meson configure` has set since, nor every variable. Meson's own list shows both. */
import { readBytes } from '../host/files.ts';
import { join } from '../host/paths.ts';
import type { OptionValue } from '../meson/options/types.ts';
import { formatDiagnostic, printError } from './terminal.ts';

type Values = ReadonlyMap<string, string>;

/** Empty if the list is absent or damaged. */
export function listedOptions(buildDir: string): Values {
  try {
    const text = readBytes(join(buildDir, 'meson-info/intro-buildoptions.json'))?.toString() ?? '[]';
    const options: { name: string; value: OptionValue }[] = JSON.parse(text);
    return new Map(options.map(({ name, value }) => [name, JSON.stringify(value)]));
  } catch {
    return new Map();
  }
}

export function warnOfChangedOptions(before: Values, buildDir: string): void {
  const notes = [...listedOptions(buildDir)]
    .filter(([name, value]) => before.has(name) && before.get(name) !== value)
    .map(([name, value]) => ({ message: `${name} was ${before.get(name)}, and is now ${value}` }));
  if (notes.length === 0) return;
  const message = 'these options differ from those that Meson had in this directory';
  const remedy = 'To keep a value, run "tsconfigure regenerate -DNAME=VALUE".';
  printError(formatDiagnostic({ message, notes, remedy }, 'warning'));
}
