/** Records what a script's probe asked, so that an explanation can name the package that it needs. */
import type { CauseId } from '../../../graph/causes.ts';
import type { Lookup } from '../../../graph/lookups.ts';
import type { Requirement } from '../../../host/diagnostics.ts';
import type { Tracer } from '../../../shell/tracer.ts';
import type { ProgramCall } from '../../../shell/types.ts';

/** `words` are the tool's own. `blocker` is another thing that stands in the way of what was sought. */
export function recordLookup(
  call: ProgramCall,
  tracer: Tracer,
  title: string,
  lookup: Lookup,
  words = '',
  blocker?: Requirement,
): CauseId[] {
  const detail = words.trim() || undefined;
  return tracer.causes?.addLookup({ title, lookup, detail, blocker }, call.place, tracer.under) ?? [];
}
