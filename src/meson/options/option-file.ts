/** meson.options and meson_options.txt. */

import { fail } from '../../host/diagnostics.ts';
import { isFile, readText } from '../../host/files.ts';
import type { Inputs } from '../../host/inputs.ts';
import { join } from '../../host/paths.ts';
import { didYouMean } from '../../host/suggest.ts';
import { evaluateConstant } from '../interpreter/constant.ts';
import { placed } from '../interpreter/expressions.ts';
import { type Type, t } from '../interpreter/types.ts';
import type { Call, Statement } from '../syntax/ast.ts';
import { parse } from '../syntax/parser.ts';
import { BUILTIN_OPTIONS, FEATURE_STATES, hasReservedPrefix } from './builtin.ts';
import type { OptionDeclaration, OptionValue } from './types.ts';
import { checkOptionValue } from './values.ts';

const STRINGS = t.array(t.str);
const COMMON_KEYWORDS = ['type', 'value', 'description', 'yield', 'deprecated'];

const KINDS = {
  string: { value: t.str, keywords: [] },
  boolean: { value: t.or(t.bool, t.oneOf('true', 'false')), keywords: [] },
  integer: { value: t.or(t.int, t.str), keywords: ['min', 'max'] },
  combo: { value: t.str, keywords: ['choices'] },
  array: { value: t.or(STRINGS, t.str), keywords: ['choices'] },
  feature: { value: t.oneOf(...FEATURE_STATES), keywords: [] },
} satisfies Record<string, { value: Type<OptionValue>; keywords: string[] }>;

const KIND = t.oneOf(...(Object.keys(KINDS) as (keyof typeof KINDS)[]));
const DEPRECATION = t.or(t.bool, t.str, STRINGS, t.dict(t.str));
const BUILTIN_NAMES = new Set(BUILTIN_OPTIONS.map(({ name }) => name));

function nameOf({ positional }: Call): string {
  const [name, ...more] = positional.map((node) => evaluateConstant(node));
  if (typeof name !== 'string' || more.length > 0) fail('option() takes one positional argument, a string: its name');
  if (!/^[\w-]+$/.test(name)) fail(`"${name}" cannot name an option`, { remedy: 'Use letters, digits, "-" and "_".' });
  if (BUILTIN_NAMES.has(name) || hasReservedPrefix(name)) {
    fail(`the option name "${name}" is reserved for a built-in option`, { remedy: 'Choose another name.' });
  }
  return name;
}

function declare(call: Statement): OptionDeclaration {
  if (call.kind !== 'call' || call.name !== 'option' || call.receiver) {
    fail('an option file can hold only calls to option()');
  }
  const name = nameOf(call);
  const argument = <T>(keyword: string, type: Type<T>): T | undefined => {
    const given = call.keywords.findLast((it) => it.name === keyword);
    if (!given) return undefined;
    return (
      type.accept(evaluateConstant(given.value)) ??
      fail(`${keyword} of option "${name}" must be ${type.name}`, { place: given.value.place })
    );
  };
  const type = argument('type', KIND) ?? fail(`option "${name}" needs the keyword argument type`);
  const known = [...COMMON_KEYWORDS, ...KINDS[type].keywords];
  const stray = call.keywords.find((it) => !known.includes(it.name));
  if (stray) {
    fail(`a ${type} option has no keyword argument ${stray.name}`, {
      place: stray.place,
      remedy: didYouMean(stray.name, known),
    });
  }
  const choices = type === 'feature' ? FEATURE_STATES : argument('choices', STRINGS);
  if (type === 'combo' && !choices?.length) fail(`the combo option "${name}" needs choices`);
  const unset = {
    string: '',
    boolean: true,
    integer: 1,
    combo: choices?.[0] ?? '',
    array: choices ?? [],
    feature: 'auto',
  };
  const value = argument<OptionValue>('value', KINDS[type].value) ?? unset[type];
  if (type === 'array' && typeof value === 'string' && !value.startsWith('[')) {
    fail(`the value of the array option "${name}" is not an array`);
  }
  const [min, max] = [argument('min', t.int), argument('max', t.int)];
  const deprecated = argument('deprecated', DEPRECATION);
  const declaration: OptionDeclaration = {
    name,
    type,
    section: 'user',
    description: argument('description', t.str) || name,
    default: value,
    yields: argument('yield', t.bool) ?? false,
    place: call.place,
    ...(choices && { choices }),
    ...(min !== undefined && { min }),
    ...(max !== undefined && { max }),
    ...(deprecated && { deprecated }),
  };
  return { ...declaration, default: checkOptionValue(declaration, value) };
}

/** The options that the project in this directory declares. Of two with one name, the later counts. */
export function readOptionDeclarations(directory: string, inputs: Inputs): OptionDeclaration[] {
  const paths = ['meson.options', 'meson_options.txt'].map((name) => join(directory, name)).filter(isFile);
  if (paths.length > 1 && new Set(paths.map(readText)).size > 1) {
    fail(`${directory} has both meson.options and meson_options.txt, and they differ`, {
      remedy: 'Keep one, or make one a link.',
    });
  }
  const [path] = paths;
  if (path === undefined) return [];
  const declarations = new Map<string, OptionDeclaration>();
  for (const statement of parse(inputs.read(path), path).statements) {
    try {
      const declaration = declare(statement);
      declarations.set(declaration.name, declaration);
    } catch (error) {
      throw placed(error, statement.place);
    }
  }
  return [...declarations.values()];
}
