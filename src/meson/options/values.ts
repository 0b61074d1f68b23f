import { fail } from '../../host/diagnostics.ts';
import { splitWords } from '../../host/shell-words.ts';
import type { OptionDeclaration, OptionMachine, OptionOrigin, OptionValue } from './types.ts';

export interface OptionKey {
  /** Absent when the key names no project; empty for `:name`, the main project alone. */
  readonly subproject: string | undefined;
  readonly machine: OptionMachine;
  readonly name: string;
}

export function parseOptionKey(text: string): OptionKey {
  const colon = text.indexOf(':');
  const rest = text.slice(colon + 1);
  const forBuild = rest.startsWith('build.');
  return {
    subproject: colon < 0 ? undefined : text.slice(0, colon),
    machine: forBuild ? 'build' : 'host',
    name: forBuild ? rest.slice('build.'.length) : rest,
  };
}

export function formatOptionKey({ subproject, machine, name }: OptionKey): string {
  return `${subproject === undefined ? '' : `${subproject}:`}${machine === 'build' ? 'build.' : ''}${name}`;
}

/** A value as it is written after `-Dname=`. */
export function formatOptionValue(value: OptionValue): string {
  return typeof value === 'object' ? value.join(',') : String(value);
}

/** A string as Python writes it, in one quote or three. */
const QUOTED = /('''|"""|'|")((?:[^\\]|\\.)*?)\1/gs;

/** Reads `a,b`, `['a', 'b']`, or command-line words. Undefined if the value is no list. */
export function toList(value: OptionValue, words: boolean): readonly string[] | undefined {
  if (typeof value === 'object') return value;
  if (typeof value !== 'string') return undefined;
  if (value === '') return [];
  if (!value.startsWith('[')) return words ? splitWords(value) : value.split(',').map((item) => item.trim());
  if (!/^\[(S(,S)*,?)?\]$/.test(value.replaceAll('S', '?').replace(QUOTED, 'S').replace(/\s/g, ''))) return undefined;
  return [...value.matchAll(QUOTED)].map((item) => (item[2] ?? '').replace(/\\(['"\\])/g, '$1'));
}

/** Converts what a user wrote to the option's type, or says what the option takes. */
export function checkOptionValue(declaration: OptionDeclaration, value: OptionValue): OptionValue {
  const { name, type, choices, min, max } = declaration;
  const refuse = (wanted: string, given = value): never =>
    fail(`option "${name}" cannot be ${JSON.stringify(given)}: it takes ${wanted}`);
  const oneOf = `one of ${choices?.join(', ')}`;
  switch (type) {
    case 'string':
      return typeof value === 'string' ? value : refuse('a string');
    case 'boolean': {
      const word = typeof value === 'object' ? '' : String(value).toLowerCase();
      return word === 'true' || word === 'false' ? word === 'true' : refuse('true or false');
    }
    case 'integer': {
      const number = typeof value === 'string' && /^\s*[-+]?\d+\s*$/.test(value) ? Number(value) : value;
      if (typeof number !== 'number') return refuse('an integer');
      if (min !== undefined && number < min) return refuse(`an integer of at least ${min}`);
      return max !== undefined && number > max ? refuse(`an integer of at most ${max}`) : number;
    }
    case 'umask': {
      if (value === 'preserve') return value;
      const digits = typeof value === 'string' ? /^(?:0o)?([0-7]+)$/.exec(value)?.[1] : undefined;
      const mask = digits === undefined ? value : Number.parseInt(digits, 8);
      return typeof mask === 'number' && mask >= 0 && mask <= 0o777
        ? mask
        : refuse('"preserve" or an octal number up to 777');
    }
    case 'combo':
    case 'feature':
      return typeof value === 'string' && choices?.includes(value) ? value : refuse(oneOf);
    case 'standard': {
      // Visual Studio's names may stand in a portable project's list of preferences.
      const wanted = (toList(value, false) ?? refuse(oneOf)).filter((item) => !/^vc\+\+|latest$/.test(item));
      return wanted.length > 0 && wanted.every((item) => choices?.includes(item)) ? wanted : refuse(oneOf);
    }
    case 'array': {
      const items = toList(value, declaration.words ?? false) ?? refuse("a list, such as a,b or ['a', 'b']");
      const stray = choices?.length ? items.find((item) => !choices.includes(item)) : undefined;
      if (stray !== undefined) return refuse(`any of ${choices?.join(', ')}`, stray);
      return name === 'b_sanitize' ? items.filter((item) => item !== 'none') : items;
    }
  }
}

/** A config file's value counts as it was typed, unless the option has no use for that text. */
export function valueAsMeant(
  { name, type, choices }: OptionDeclaration,
  typed: OptionValue,
  { meaning }: OptionOrigin,
  warn: (message: string) => void,
): OptionValue {
  if (meaning === undefined) return typed;
  if (typeof meaning === 'object') {
    if (type === 'string') warn(`option "${name}" takes a string, so it gets this list as the text ${typed}`);
    return typed;
  }
  if (type === 'integer') return Number.isSafeInteger(meaning) ? meaning : typed;
  const isChoice = (value: OptionValue): boolean => choices?.includes(String(value)) ?? false;
  return typeof meaning === 'boolean' && !isChoice(typed) && isChoice(meaning) ? String(meaning) : typed;
}

/** Replaces deprecated values, and reports each use of something deprecated. */
export function applyDeprecations(
  declaration: OptionDeclaration,
  value: OptionValue,
  warn: (message: string) => void,
): OptionValue {
  const { name, deprecated } = declaration;
  if (deprecated === undefined) return value;
  if (typeof deprecated !== 'object') {
    warn(`option "${name}" is ${deprecated === true ? 'deprecated' : `replaced by "${deprecated}"`}`);
    return value;
  }
  const items = (declaration.type === 'array' && toList(value, false)) || [formatOptionValue(value)];
  if (!('get' in deprecated)) {
    for (const item of items) if (deprecated.includes(item)) warn(`value "${item}" of option "${name}" is deprecated`);
    return value;
  }
  const replaced = items.map((item) => {
    const replacement = deprecated.get(item);
    if (replacement !== undefined) warn(`value "${item}" of option "${name}" is replaced by "${replacement}"`);
    return replacement ?? item;
  });
  return replaced.join(',');
}
