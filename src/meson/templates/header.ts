/** Configuration data written out by itself, without a template. */
import type { ConfigurationEntry } from '../objects/configuration-data.ts';

type Entries = ReadonlyMap<string, ConfigurationEntry>;

const NOTICE = 'Written by tsconfigure. Configuring again replaces this file.';

const sorted = (entries: Entries) => [...entries].sort(([a], [b]) => (a < b ? -1 : 1));

function definitions(entries: Entries, mark: string, comment: (text: string) => string): string {
  return sorted(entries)
    .map(([name, { value, description }]) => {
      const line = typeof value === 'boolean' ? `${value ? 'define' : 'undef'} ${name}` : `define ${name} ${value}`;
      return `${description ? comment(description) : ''}${mark}${line}\n\n`;
    })
    .join('');
}

function jsonText(text: string): string {
  return JSON.stringify(text).replace(
    /[\u0080-\uffff]/g,
    (it) => `\\u${it.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** `guard` is the macro that guards a C header, in place of `#pragma once`. */
export function headerText(entries: Entries, format: 'c' | 'nasm' | 'json', guard: string | undefined): string {
  if (format === 'json') {
    const pairs = sorted(entries).map(
      ([name, { value }]) => `${jsonText(name)}: ${typeof value === 'string' ? jsonText(value) : value}`,
    );
    return `{${pairs.join(', ')}}`;
  }
  if (format === 'nasm') {
    const comment = (text: string): string => `${text.trimEnd().replace(/^/gm, '; ')}\n`;
    return `${comment(NOTICE)}\n${definitions(entries, '%', comment)}`;
  }
  const body = definitions(entries, '#', (text) => `/* ${text} */\n`);
  return `/*\n * ${NOTICE}\n */\n\n${guard ? `#ifndef ${guard}\n#define ${guard}\n\n${body}#endif\n` : `#pragma once\n\n${body}`}`;
}
