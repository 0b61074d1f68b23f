/** Format 1 of the record kept a lookup only as its line of text. Nothing else may read an answer out of such a line. */
import type { Cause } from '../graph/causes.ts';
import type { Lookup, LookupKind } from '../graph/lookups.ts';
import { type PackedCauses, packCauses, unpackCauses } from './packed-causes.ts';

interface Format1 {
  readonly causes: Omit<PackedCauses, 'lookups'>;
}

const LOOKUP_KINDS: readonly string[] = ['probe', 'dependency', 'program'];

/** The first that fits a title counts. Its group is the name. */
const TITLES: readonly (readonly [RegExp, LookupKind])[] = [
  [/^Dependency "(.*)"$/s, 'package'],
  [/^Subproject (.*)/s, 'subproject'],
  [/^Library "(.*)"$/s, 'library'],
  [/^Program "(.*)"$/s, 'program'],
  // Spaces part the alternatives, so a name that has one cannot be told from two names.
  [/^Program (\S*)/, 'program'],
  [/^Compiler for (.*)/s, 'compiler'],
  [/^Command (.*)/s, 'command'],
  [/^Header ".*" has "(.*)"$/s, 'symbol'],
  [/^Header "(.*)"/s, 'header'],
  [/^Function attribute "(.*)"$/s, 'attribute'],
  [/^Function "(.*)"$/s, 'function'],
  [/^Type "(.*)" has "/s, 'members'],
  [/^Type "(.*)"$/s, 'type'],
  [/^The \w+ \w+ accepts (.*)/s, 'flag'],
  [/^Symbols start /, 'underscore-prefix'],
  [/^Macro "(.*)"$/s, 'macro'],
  [/^(\w+ of ".*")$/s, 'number'],
  [/^(?:"(.*)"|Test program) runs$/s, 'run'],
  [/^"(.*)" \w+$/s, 'build'],
];

function answerOf(kind: LookupKind, answer: string, complaint: string | undefined): Pick<Lookup, 'found' | 'value'> {
  const found = answer.startsWith('yes');
  switch (kind) {
    case 'macro':
      return answer === 'undefined' ? { found: false } : { found: true, value: answer === 'defined' ? '' : answer };
    case 'number':
      // An expression may well be -1, but then the compiler had no complaint.
      return { found: complaint === undefined, value: answer };
    case 'command':
    case 'run':
      return { found, value: found ? '0' : /-?\d+/.exec(answer)?.[0] };
    default:
      return { found, value: /^yes (.*)/s.exec(answer)?.[1] };
  }
}

function lookupOf({ text, detail }: Cause): Lookup {
  // A colon may be part of an expansion or a version. In any other line it may be part of the title.
  const colon = /^(Macro|Dependency) /.test(text) ? text.indexOf('": ') + 1 : text.lastIndexOf(': ');
  const title = text.slice(0, colon);
  const [pattern, kind = 'build'] = TITLES.find(([known]) => known.test(title)) ?? [];
  return { kind, name: pattern?.exec(title)?.[1] ?? '', ...answerOf(kind, text.slice(colon + 2), detail) };
}

function typed(cause: Cause): Cause {
  if (LOOKUP_KINDS.includes(cause.kind)) return { ...cause, kind: 'lookup', lookup: lookupOf(cause) };
  return cause.kind === 'file' && cause.text.startsWith('fs.') ? { ...cause, kind: 'file-test' } : cause;
}

export function fromFormat1(record: Format1): { readonly causes: PackedCauses } {
  const { all, skipped } = unpackCauses({ ...record.causes, lookups: [] });
  return { ...record, causes: packCauses({ all: all.map(typed), skipped }) };
}
