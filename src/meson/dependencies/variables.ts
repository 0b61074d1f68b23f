import { fail } from '../../host/diagnostics.ts';
import { t } from '../interpreter/types.ts';
import { type Dict, isDict } from '../interpreter/values.ts';

/** Variables as a dictionary, or as `name=value` strings. */
export const variablesType = t.or(t.dict(t.str), t.list(t.str));

function splitAssignment(text: string): [string, string] {
  const equals = text.indexOf('=');
  if (equals < 0) fail(`the variable "${text}" has no value`, { remedy: `Write it as '${text}=VALUE'.` });
  return [text.slice(0, equals).trim(), text.slice(equals + 1).trim()];
}

export function toVariables(given: Dict<string> | readonly string[] = []): Dict<string> {
  const variables = isDict(given) ? given : new Map(given.map(splitAssignment));
  for (const name of variables.keys()) {
    if (name === '') fail('a variable has an empty name');
    if (/\s/.test(name)) fail(`the variable name "${name}" has white space in it`);
  }
  return variables;
}
