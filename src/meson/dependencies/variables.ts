import { fail } from '../../host/diagnostics.ts';
import { t } from '../interpreter/types.ts';
import { type Dict, isDict } from '../interpreter/values.ts';
import { splitAssignment } from '../options/keyword.ts';

/** Variables as a dictionary, or as `name=value` strings. */
export const variablesType = t.or(t.dict(t.str), t.list(t.str));

function parseVariable(text: string): [string, string] {
  const [name, value] = splitAssignment(text);
  return [name.trim(), value.trim()];
}

export function toVariables(given: Dict<string> | readonly string[] = []): Dict<string> {
  const variables = isDict(given) ? given : new Map(given.map(parseVariable));
  for (const name of variables.keys()) {
    if (name === '') fail('a variable has an empty name');
    if (/\s/.test(name)) fail(`the variable name "${name}" has white space in it`);
  }
  return variables;
}
