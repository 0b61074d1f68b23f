/** Changes the text of config-host.mak. A line that needs no change stays as the script wrote it. */
import { asValue } from '../script/escaping.ts';
import type { Changes } from './changes.ts';
import type { ScriptResults } from './script-results.ts';
import { type Insertion, missingFrom, replacedList, withWords } from './words.ts';

const LIST_NAME = /FLAGS$|LIBS|INCLUDES$|SUBDIRS/;

const oneLine = (text: string): string => asValue(text.replace(/[\r\n]+/g, ' '));

class Makefile {
  #lines: string[];

  constructor(text: string) {
    this.#lines = text.replace(/\n$/, '').split('\n');
  }

  get text(): string {
    return `${this.#lines.join('\n')}\n`;
  }

  /** The last line of a name counts. The name of one that adds to a variable ends in `+`. */
  get(name: string): string | undefined {
    return this.#lines.findLast((line) => line.startsWith(`${name}=`))?.slice(name.length + 1);
  }

  set(name: string, value: string): void {
    const at = this.#lines.findLastIndex((line) => line.startsWith(`${name}=`));
    this.#lines[at < 0 ? this.#lines.length : at] = `${name}=${value}`;
  }

  remove(name: string): void {
    this.#lines = this.#lines.filter((line) => !line.startsWith(`${name}=`));
  }
}

function provide(makefile: Makefile, name: string, value: string): void {
  const old = makefile.get(name) ?? '';
  if (name.endsWith('+')) {
    const missing = missingFrom(makefile.get(name.slice(0, -1)) ?? '', value);
    makefile.set(name, withWords(old, missing, true));
  } else makefile.set(name, LIST_NAME.test(name) ? replacedList(old, value) : value);
}

function insert(makefile: Makefile, { list, words, atEnd }: Insertion): void {
  const capitals = list.toUpperCase();
  const name = [list, capitals, `${capitals}+`].find((candidate) => makefile.get(candidate) !== undefined);
  if (name === undefined) return;
  const old = makefile.get(name) ?? '';
  const missing = missingFrom(old, oneLine(words));
  makefile.set(name, withWords(old, missing, atEnd));
  // Some scripts make the flags for C++ from those for C.
  const forCxx = makefile.get('QEMU_CXXFLAGS');
  if (name === 'QEMU_CFLAGS' && forCxx !== undefined && missingFrom(forCxx, old) !== missingFrom('', old))
    makefile.set('QEMU_CXXFLAGS', withWords(forCxx, missing, atEnd));
}

export function changedMakefile(
  text: string,
  { provided, withdrawn, insertions }: Changes,
  script: ScriptResults,
): string {
  const makefile = new Makefile(text);
  for (const name of withdrawn) {
    if (provided.has(name) || makefile.get(name) === undefined) continue;
    // meson.build reads a value that is always written without asking whether it is there.
    if (makefile.get(name) !== 'y' && script.writerOf(name)?.under === undefined) makefile.set(name, '');
    else makefile.remove(name);
  }
  for (const [name, value] of provided) provide(makefile, name, oneLine(value));
  for (const insertion of insertions) insert(makefile, insertion);
  return makefile.text;
}
