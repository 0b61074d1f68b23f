/** A tree's `configure` script, read as data. It is never run. */

import type { Place } from '../host/diagnostics.ts';
import { escapeRegExp } from '../host/text.ts';

export class Script {
  readonly file: string;
  readonly text: string;
  #flags: Set<string> | undefined;
  #families: string[] | undefined;

  constructor(file: string, text: string) {
    this.file = file;
    this.text = text;
  }

  mentions(words: string): boolean {
    return this.text.includes(words);
  }

  /** The first group of the first match. */
  find(pattern: RegExp): string | undefined {
    return pattern.exec(this.text)?.[1];
  }

  placeOf(words: string): Place {
    return { file: this.file, line: this.text.slice(0, Math.max(0, this.text.indexOf(words))).split('\n').length };
  }

  /** Whether a line gives this shell variable exactly this value. */
  assigns(variable: string, value: string): boolean {
    return new RegExp(`\\b${variable}="?${escapeRegExp(value)}"?(?=\\s*(;|$))`, 'm').test(this.text);
  }

  /** Whether it writes `NAME=` into a makefile. */
  writes(variable: string): boolean {
    return this.mentions(`echo "${variable}=`) || this.mentions(`echo ${variable}=`);
  }

  /** The flags that it has a case for. One that takes a value ends in `=`, and a family of flags in `-`. */
  get flags(): ReadonlySet<string> {
    this.#flags ??= new Set(
      [...this.text.matchAll(/^[ \t]*(--[\w=*|-]+)(?:\)|\\$)/gm)]
        .flatMap(([, labels = '']) => labels.split('|'))
        .map((label) => label.replace(/\*.*/, ''))
        .filter((label) => /^--\w/.test(label)),
    );
    return this.#flags;
  }

  hasFlag(word: string): boolean {
    const head = word.replace(/=.*/s, '=');
    this.#families ??= [...this.flags].filter((flag) => flag.endsWith('-'));
    return this.flags.has(head) || this.#families.some((flag) => head.startsWith(flag));
  }
}
