/** Who set each option that a script hands to Meson. */
import type { CauseId } from '../../../graph/causes.ts';
import type { Place } from '../../../host/diagnostics.ts';
import { CUT } from '../../../shell/tracer.ts';
import { type History, isVariable } from './history.ts';

export interface Setter {
  readonly kind: 'flag' | 'environment';
  readonly text: string;
}

/** Scripts gather options in one variable for `eval`. These are the assignments that put a text in, in their order. */
export function gatheredBy(history: History, under: CauseId | undefined, text: string): CauseId[] {
  const lists = history
    .enclosing(under)
    .flatMap((id) => (history.at(id).text === 'eval' ? history.at(id).because : []))
    .filter((id) => isVariable(history.at(id)));
  return lists.flatMap((id) => history.partsOf(id)).filter((part) => history.at(part).detail?.includes(text));
}

/** The flag or variable that gave a value, which the script has since only copied or confirmed. */
function giverOf(history: History, id: CauseId): Setter | undefined {
  const cause = history.at(id);
  if (cause.kind === 'flag' || cause.kind === 'environment') return { kind: cause.kind, text: cause.text };
  if (!isVariable(cause)) return undefined;
  const argument = history.argumentOf(id);
  if (argument) return { kind: 'flag', text: argument.flag };
  const tested = history.enclosing(cause.under).flatMap((condition) => history.at(condition).because);
  const isSame = (read: CauseId): boolean => {
    const { kind, text, detail } = history.at(read);
    return kind === 'environment' || (detail === cause.detail && (text === cause.text || !detail?.endsWith(CUT)));
  };
  const earlier = [...cause.because, ...tested.filter((read) => history.at(read).text === cause.text)];
  return firstGiver(history, earlier.filter(isSame));
}

function firstGiver(history: History, ids: readonly CauseId[]): Setter | undefined {
  for (const id of ids) {
    const giver = giverOf(history, id);
    if (giver) return giver;
  }
  return undefined;
}

/** What a word was made of: past the variables of a function, to those of the script. */
function sourcesOf(history: History, id: CauseId, call: CauseId | undefined): CauseId[] {
  const { kind, because } = history.at(id);
  const isWorking = call !== undefined && history.callOf(id) === call;
  if (kind !== 'condition' && !isWorking) return [id];
  return because.flatMap((read) => sourcesOf(history, read, call));
}

/**
 * A flag sets an option if the word is written for that flag, or if it takes or tests the flag's own value. One that only
 * leads the script to a decision, as `--prefix` does for `sysconfdir`, does not.
 */
export function setterOfWord(history: History, reads: readonly CauseId[]): Setter | undefined {
  return firstGiver(
    history,
    reads.flatMap((id) => sourcesOf(history, id, undefined)),
  );
}

/** The same, for a word that an assignment has added to a list. */
export function setterOfPart(history: History, part: CauseId): Setter | undefined {
  const argument = history.argumentOf(part);
  if (argument) return { kind: 'flag', text: argument.flag };
  const call = history.callOf(part);
  const previous = history.previous(part);
  const reads = history.at(part).because.filter((read) => read !== previous);
  const guard = history.at(call ?? part).under;
  return firstGiver(
    history,
    [...reads, ...(guard === undefined ? [] : [guard])].flatMap((id) => sourcesOf(history, id, call)),
  );
}

/** The line where the script last had a say in a word. */
export function placeOfWord(history: History, reads: readonly CauseId[]): Place | undefined {
  const last = reads.flatMap((id) => sourcesOf(history, id, undefined)).at(-1);
  return last === undefined ? undefined : history.placeOf(last);
}
