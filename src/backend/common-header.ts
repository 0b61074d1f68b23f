/**
 * Precompiles the header that a project's sources include first, once for each set of flags that enough of them share.
 * GCC takes a precompiled header from the search path only where it gives the same result, so no source has to change.
 */
import { builtFile } from '../graph/files.ts';
import { readStart } from '../host/files.ts';
import type { Outputs } from '../host/outputs.ts';
import type { CompileGroup } from './compiles.ts';
import type { Layout } from './layout.ts';
import { memo } from './memo.ts';

/** Precompiling costs about as much as it saves in this many compiles. */
const FEWEST_USERS = 8;
const BYTES_SEARCHED = 8192;

export class CommonHeader {
  readonly #layout: Layout;
  readonly #outputs: Outputs;
  readonly #header: string;
  /** Where the header is precompiled for each list of flags. */
  readonly #directories = new Map<readonly string[], string>();
  /** A source that defines a macro first falls back to the real header, which is no cause for a warning. */
  readonly #quiet = memo((flags: readonly string[]) => [...flags, '-Wno-invalid-pch']);

  constructor(layout: Layout, outputs: Outputs, header: string) {
    this.#layout = layout;
    this.#outputs = outputs;
    this.#header = header;
  }

  #pays({ units }: CompileGroup): boolean {
    let users = 0;
    return units.some(({ source }) => {
      const path = this.#layout.absolute(this.#layout.file(source));
      if (!source.built && readStart(path, BYTES_SEARCHED)?.includes(`#include "${this.#header}"`)) users++;
      return users === FEWEST_USERS;
    });
  }

  /** The group as it is, or using the precompiled header, after the group that makes that if it is the first to. */
  apply(group: CompileGroup): CompileGroup[] {
    const { compiler, own, shared } = group;
    const known = this.#directories.get(shared);
    if (compiler.id !== 'gcc' || compiler.language !== 'c' || !(known || this.#pays(group))) return [group];
    const directory = known ?? `meson-private/pch-${this.#directories.size}`;
    const precompiled = `${directory}/${this.#header}.gch`;
    const user = { ...group, own: [...own, '-iquote', directory], shared: this.#quiet(shared), precompiled };
    if (known) return [user];
    this.#directories.set(shared, directory);
    const source = builtFile('meson-private', 'pch.h');
    this.#outputs.write(source.path, `#include "${this.#header}"\n`);
    return [
      { ...group, own: [...own, '-x', 'c-header'], units: [{ source, language: 'c', object: precompiled }] },
      user,
    ];
  }
}
