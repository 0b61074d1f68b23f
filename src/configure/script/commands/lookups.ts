/** Records what a script's probe asked, so that an explanation can name the package that it needs. */
import type { CauseId } from '../../../graph/causes.ts';
import { type Lookup, lookupText } from '../../../graph/lookups.ts';
import type { Tracer } from '../../../shell/tracer.ts';
import type { ProgramCall } from '../../../shell/types.ts';

/** `words` are the tool's own. */
export function recordLookup(call: ProgramCall, tracer: Tracer, title: string, lookup: Lookup, words = ''): CauseId[] {
  const cause = tracer.causes?.add({
    kind: 'lookup',
    text: lookupText(title, lookup),
    detail: words.trim() || undefined,
    lookup,
    place: call.place,
    because: [],
    under: tracer.under,
  });
  return cause === undefined ? [] : [cause];
}
