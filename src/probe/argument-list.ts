/** Builds a compiler's command line out of groups of flags, of which a later one overrides an earlier one. */

/**
 * - `search`: goes before those of earlier groups, once.
 * - `override`: only its last mention counts.
 * - `once`: only its first mention counts.
 */
type Treatment = 'search' | 'override' | 'once' | 'plain';

const ONCE =
  /^(?:-l.|-Wl,-l.|-Wl,-rpath(?:-link)?,.|-pipe$|-pthread$|-Wl,--export-dynamic$)|\.(?:lib|dll|so|dylib|a)$|(?:^|[/\\])lib.*\.so(?:\.\d+){1,3}$/;

const treatments = new Map<string, Treatment>();

function treatmentOf(arg: string): Treatment {
  let treatment = treatments.get(arg);
  if (treatment === undefined) {
    if (/^-[IL]./.test(arg)) treatment = 'search';
    else if (/^-(?:[DU]|isystem)./.test(arg)) treatment = 'override';
    else treatment = ONCE.test(arg) ? 'once' : 'plain';
    treatments.set(arg, treatment);
  }
  return treatment;
}

/** Parts of the C library, which are always linked by name. */
export const SYSTEM_LIBRARIES: readonly string[] = ['m', 'c', 'pthread', 'dl', 'rt', 'execinfo'];
/** No order of these matters, so even a dependency's mention is dropped when it is not the first. */
const SYSTEM_LIBRARY_FLAGS = new Set(SYSTEM_LIBRARIES.map((name) => `-l${name}`));

export class ArgumentList {
  /** Back to front. */
  readonly #search: string[] = [];
  /** An overridden flag leaves a hole. */
  readonly #others: (string | undefined)[] = [];
  readonly #positions = new Map<string, number>();

  add(group: readonly string[] | undefined): this {
    if (!group) return this;
    const search: string[] = [];
    for (const arg of group) {
      const treatment = treatmentOf(arg);
      if (treatment === 'search') search.push(arg);
      else if (treatment === 'plain') this.#others.push(arg);
      else {
        const earlier = this.#positions.get(arg);
        if (earlier !== undefined && treatment === 'once') continue;
        if (earlier !== undefined) this.#others[earlier] = undefined;
        this.#positions.set(arg, this.#others.push(arg) - 1);
      }
    }
    for (const arg of search.reverse()) this.#search.push(arg);
    return this;
  }

  /** A dependency's link flags. Its `-L` and `-l` flags stay together and in their order, repeats included. */
  addLibraries(group: readonly string[]): this {
    const verbatim = (arg: string): boolean => /^-[lL]./.test(arg) && !SYSTEM_LIBRARY_FLAGS.has(arg);
    this.add(group.filter((arg) => !verbatim(arg)));
    for (const arg of group.filter(verbatim)) this.#positions.set(arg, this.#others.push(arg) - 1);
    return this;
  }

  toArray(): string[] {
    const all = [...new Set(this.#search.toReversed())];
    for (const arg of this.#others) if (arg !== undefined) all.push(arg);
    return all;
  }
}
