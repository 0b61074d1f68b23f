/** A run's causes as one array of numbers with two tables: quick to write, and read one cause at a time. */
import type { Cause, CauseId, SkippedBranch } from '../graph/causes.ts';
import type { Lookup, LookupKind } from '../graph/lookups.ts';
import type { Place } from '../host/diagnostics.ts';

export interface PackedCauses {
  readonly texts: readonly string[];
  /** Five numbers each: file, line, column, end line, end column. */
  readonly places: readonly number[];
  /** For each cause: kind, text, detail, place, under, unless, the number of its grounds, and those. */
  readonly causes: readonly number[];
  /** Four numbers for each cause that is a lookup, in their order: kind, name, found, value. */
  readonly lookups: readonly number[];
  /** Pairs of place and cause. */
  readonly skipped: readonly number[];
}

export interface UnpackedCauses {
  readonly all: readonly Cause[];
  readonly skipped: readonly SkippedBranch[];
}

const ABSENT = -1;
const PLACE_SIZE = 5;
const HEAD_SIZE = 7;
const LOOKUP_SIZE = 4;

export function packCauses({ all, skipped }: UnpackedCauses): PackedCauses {
  const texts = new Map<string, number>();
  const placeIndexes = new Map<Place, number>();
  const places: number[] = [];
  const text = (value: string | undefined): number => {
    if (value === undefined) return ABSENT;
    let index = texts.get(value);
    if (index === undefined) {
      index = texts.size;
      texts.set(value, index);
    }
    return index;
  };
  const place = (value: Place | undefined): number => {
    if (!value) return ABSENT;
    let index = placeIndexes.get(value);
    if (index === undefined) {
      index = placeIndexes.size;
      placeIndexes.set(value, index);
      places.push(text(value.file), value.line, value.column ?? 0, value.endLine ?? 0, value.endColumn ?? 0);
    }
    return index;
  };
  const causes: number[] = [];
  for (const cause of all) {
    const { because, under = ABSENT, unless = ABSENT } = cause;
    causes.push(
      text(cause.kind),
      text(cause.text),
      text(cause.detail),
      place(cause.place),
      under,
      unless,
      because.length,
    );
    for (const ground of because) causes.push(ground);
  }
  // These texts come last, so that the far more frequent ones above keep their short indexes.
  const lookups: number[] = [];
  for (const { lookup } of all) {
    if (lookup) lookups.push(text(lookup.kind), text(lookup.name), Number(lookup.found), text(lookup.value));
  }
  const pairs: number[] = [];
  for (const branch of skipped) pairs.push(place(branch.place), branch.cause);
  return { texts: [...texts.keys()], places, causes, lookups, skipped: pairs };
}

export function unpackCauses({ texts, places, causes, lookups, skipped }: PackedCauses): UnpackedCauses {
  const table: Place[] = [];
  for (let at = 0; at < places.length; at += PLACE_SIZE) {
    const [file = 0, line = 0, column, endLine, endColumn] = places.slice(at, at + PLACE_SIZE);
    table.push({
      file: texts[file] ?? '',
      line,
      ...(column && { column }),
      ...(endLine && endColumn && { endLine, endColumn }),
    });
  }
  const answers: Lookup[] = [];
  for (let at = 0; at < lookups.length; at += LOOKUP_SIZE) {
    const [kind = 0, name = 0, found, value = ABSENT] = lookups.slice(at, at + LOOKUP_SIZE);
    answers.push({ kind: texts[kind] as LookupKind, name: texts[name] ?? '', found: found === 1, value: texts[value] });
  }
  const nextAnswer = answers.values();
  const all: Cause[] = [];
  const number = (at: number): number => causes[at] ?? ABSENT;
  const id = (at: number): CauseId | undefined => (number(at) === ABSENT ? undefined : number(at));
  for (let at = 0; at < causes.length; at += HEAD_SIZE + number(at + 6)) {
    const kind = texts[number(at)] as Cause['kind'];
    all.push({
      kind,
      text: texts[number(at + 1)] ?? '',
      detail: texts[number(at + 2)],
      lookup: kind === 'lookup' ? nextAnswer.next().value : undefined,
      place: table[number(at + 3)],
      under: id(at + 4),
      unless: id(at + 5),
      because: causes.slice(at + HEAD_SIZE, at + HEAD_SIZE + number(at + 6)),
    });
  }
  const branches: SkippedBranch[] = [];
  for (let at = 0; at < skipped.length; at += 2) {
    branches.push({ place: table[skipped[at] as number] as Place, cause: skipped[at + 1] as number });
  }
  return { all, skipped: branches };
}
