/** Builds QEMU_CFLAGS and its kin. Words go in the script's order, which decides the order of include directories. */
import { C_ONLY_WARNINGS, CXX_MACROS, TABLED_LISTS } from '../../../build-defs/checks/frame.ts';
import type { Outline } from './outline.ts';
import type { Settings } from './shell/settings.ts';
import { type Assignment, assignmentsIn, flatten } from './shell/syntax.ts';

/** An addition outside any branch, of words that stand in the script. It needs no check. */
export const isUnconditional = (outline: Outline, addition: Assignment): boolean =>
  outline.body.includes(addition) && !/[$`]/.test(addition.value.replace(`$${addition.name}`, ''));

export class FlagLists {
  readonly #outline: Outline;
  readonly #settings: Settings;
  readonly #steps: { readonly line: number; readonly apply: () => void }[] = [];

  constructor(outline: Outline, settings: Settings) {
    this.#outline = outline;
    this.#settings = settings;
  }

  append(list: string, words: string): void {
    const line = this.#outline.additionsOf('$flag')[0]?.line ?? Number.MAX_SAFE_INTEGER;
    this.#steps.push({ line, apply: () => this.#insert(list, words, true) });
  }

  /** Adds `words`, or else the script's own, to each list to which the script adds `marker`. */
  addAsScript(marker: string, words: string | undefined): void {
    for (const addition of this.#outline.additionsOf(marker)) {
      const { name, value, line } = addition;
      const atEnd = value.replace('"', '').startsWith(`$${name} `);
      const apply =
        words === undefined ? () => this.#settings.read([addition]) : () => this.#insert(name, words, atEnd);
      this.#steps.push({ line, apply });
    }
  }

  /** Leaves the finished lists in the settings. */
  finish(): void {
    const { body, additions } = this.#outline;
    for (const addition of additions.filter((candidate) => isUnconditional(this.#outline, candidate)))
      this.#steps.push({ line: addition.line, apply: () => this.#settings.read([addition]) });
    const derivation = flatten(body).findLast((part) => part.kind === 'command' && part.words[0] === 'update_cxxflags');
    if (derivation?.kind === 'command')
      this.#steps.push({ line: derivation.line, apply: () => this.#deriveCxxFlags() });
    for (const { apply } of this.#steps.sort((a, b) => a.line - b.line)) apply();
    this.#settings.read(body.filter((part) => assignmentsIn([part]).some(({ name }) => TABLED_LISTS.has(name))));
  }

  #insert(list: string, words: string, atEnd: boolean): void {
    const old = this.#settings.get(list) ?? '';
    this.#settings.set(list, atEnd ? `${old} ${words}` : `${words} ${old}`);
  }

  #deriveCxxFlags(): void {
    const shared = this.#settings.words('QEMU_CFLAGS').filter((flag) => !C_ONLY_WARNINGS.has(flag));
    this.#insert('QEMU_CXXFLAGS', [...CXX_MACROS, ...shared].join(' '), true);
    this.#settings.set('cxxflags', this.#settings.get('CFLAGS')?.replace('-std=gnu99', '-std=gnu++11') ?? '');
  }
}
