import { fail } from '../../host/diagnostics.ts';
import { isArray, isDict, typeOf, type Value } from './values.ts';

const LONGEST_QUOTED = 1000;

function render(value: Value, quoted: boolean): string {
  if (typeof value === 'string') return quoted ? `'${value}'` : value;
  if (typeof value !== 'object') return String(value);
  if (isArray(value)) return `[${value.map((item) => render(item, true)).join(', ')}]`;
  if (isDict(value)) return `{${[...value].map(([key, item]) => `'${key}' : ${render(item, true)}`).join(', ')}}`;
  if (value.type === 'feature' && 'state' in value) return String(value.state);
  return fail(`a value of type ${typeOf(value)} has no text`, {
    remedy: 'Call one of its methods, such as name() or full_path().',
  });
}

/** The text of a value, as `message()` and format strings show it. */
export function stringify(value: Value): string {
  return render(value, false);
}

/** A value in a few words, for an error or an explanation. */
export function brief(value: Value): string {
  if (typeof value === 'object') return typeOf(value);
  const text = render(value, true);
  return text.length > 80 ? `${text.slice(0, 77)}...` : text;
}

/** What `why` says that a variable holds: a short value, a feature's state, or whether something was found. */
export function verdict(value: Value): string | undefined {
  // Looking at a string that `+=` has built copies all of it.
  if (typeof value === 'string' && value.length > LONGEST_QUOTED) return `a string of ${value.length} characters`;
  if (typeof value !== 'object') return brief(value);
  if ('found' in value) return value.found ? 'found' : 'not found';
  return 'state' in value ? String(value.state) : undefined;
}
