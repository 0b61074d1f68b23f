/** What a run of a script has recorded, read beside the script's text. */
import type { Cause, CauseId } from '../../../graph/causes.ts';
import type { Place } from '../../../host/diagnostics.ts';
import { assignedBy, type Guard, type Site, sitesOf } from '../../../shell/branches.ts';
import type { Range, Source } from '../../../shell/source.ts';

/** A part of a run: the causes after one and before another. */
export type Span = readonly [after: CauseId, before: CauseId];

export interface Assigning {
  readonly site: Site;
  /** Absent if it is computed. */
  readonly value: string | undefined;
}

export const isVariable = ({ kind }: Cause): boolean => kind === 'assignment' || kind === 'addition';

/** The flags of the arm of `case` that a command stands in. */
export function flagsOfSite({ guards }: Site): string[] {
  const patterns = guards.flatMap((guard) => (guard.kind === 'arm' ? guard.arm.pattern : []));
  return patterns.map(({ value }) => value).filter((pattern) => pattern.startsWith('-'));
}

export const isForFlag = (site: Site): boolean => flagsOfSite(site).length > 0;

const startKey = ({ line, column }: Place): string => `${line}:${column}`;

export class History {
  readonly causes: readonly Cause[];
  /** The script itself, without the files that it reads in. */
  readonly script: Source;
  readonly #file: string;
  readonly #lines = new Map<string, string[]>();
  readonly #textOf: (file: string) => string;
  #sites: Site[] | undefined;
  #assigning: Map<string, Assigning[]> | undefined;
  #conditions: Map<string, CauseId[]> | undefined;

  constructor(causes: readonly Cause[], script: Source, textOf: (file: string) => string) {
    this.causes = causes;
    this.script = script;
    this.#file = script.placeOf({ pos: 0, end: 0 }).file;
    this.#textOf = textOf;
  }

  at(id: CauseId): Cause {
    return this.causes[id] as Cause;
  }

  /** The conditions and calls that let a cause happen, from the inside out, starting with `under`. */
  enclosing(under: CauseId | undefined): CauseId[] {
    const chain: CauseId[] = [];
    for (let id = under; id !== undefined; id = this.at(id).under) chain.push(id);
    return chain;
  }

  /** The outermost call of a function that a cause happened in. */
  callOf(id: CauseId): CauseId | undefined {
    return this.enclosing(this.at(id).under).findLast((outer) => this.at(outer).kind === 'call');
  }

  /** What happens in a function is shown where the script calls it. */
  placeOf(id: CauseId): Place | undefined {
    return this.at(this.callOf(id) ?? id).place;
  }

  /** The text of a range, on one line. */
  codeAt(place: Place | undefined): string {
    if (!place) return '';
    const { file, line, column = 1, endLine = line, endColumn } = place;
    const all = this.#lines.get(file) ?? (file === this.#file ? this.script.text : this.#textOf(file)).split('\n');
    this.#lines.set(file, all);
    const lines = all.slice(line - 1, endLine);
    const cut = lines.map((text, index) =>
      text.slice(index === 0 ? column - 1 : 0, index === lines.length - 1 && endColumn ? endColumn - 1 : undefined),
    );
    return cut
      .map((text) => text.replace(/\\$/, ''))
      .join(' ')
      .replace(/\s+/g, ' ')
      .replace(/ ?;? ?$/, '')
      .trim();
  }

  /** The argument that the script was handling, and the condition that picked it out. */
  argumentOf(id: CauseId): { readonly flag: string; readonly arm: CauseId } | undefined {
    for (const arm of this.enclosing(this.at(id).under).reverse()) {
      const { kind, text, because } = this.at(arm);
      if (kind !== 'condition' || text !== 'true' || because.length !== 1) continue;
      // A loop over the arguments holds each in a variable.
      const read = this.at(because[0] as CauseId);
      const given = isVariable(read) && read.because.length === 1 ? this.at(read.because[0] as CauseId) : read;
      if (given.kind === 'flag') return { flag: given.text, arm };
    }
    return undefined;
  }

  /** The value that a variable had before an assignment, if that read it. */
  previous(id: CauseId): CauseId | undefined {
    const { text, because } = this.at(id);
    return because.find((read) => this.at(read).text === text && isVariable(this.at(read)));
  }

  /** The assignments that built up a list, the first of them first. */
  partsOf(id: CauseId): CauseId[] {
    const parts: CauseId[] = [];
    for (let part: CauseId | undefined = id; part !== undefined; part = this.previous(part)) parts.push(part);
    return parts.reverse();
  }

  get sites(): readonly Site[] {
    this.#sites ??= sitesOf(this.script);
    return this.#sites;
  }

  /** The commands that would assign a variable, whether they ran or not. */
  assigning(name: string): readonly Assigning[] {
    if (!this.#assigning) {
      this.#assigning = new Map();
      for (const site of this.sites) {
        for (const [variable, value] of assignedBy(site.command)) {
          this.#assigning.set(variable, [...(this.#assigning.get(variable) ?? []), { site, value }]);
        }
      }
    }
    return this.#assigning.get(name) ?? [];
  }

  /** The outermost condition that kept a command from running in a part of the run. */
  blockerOf({ guards }: Site, span: Span): { readonly condition: CauseId; readonly guard: Guard } | undefined {
    for (const guard of guards) {
      const { passed, failed } = this.#outcomes(guard, span);
      const condition = failed.at(-1);
      if (passed.length === 0 && condition !== undefined) return { condition, guard };
    }
    return undefined;
  }

  #outcomes(guard: Guard, span: Span): { passed: CauseId[]; failed: CauseId[] } {
    if (guard.kind === 'arm') {
      // A `case` records the arm that it took, or itself if it took none.
      const failed = [guard.node, ...guard.node.items].flatMap((node) => this.#conditionsFrom(node, span));
      return { passed: this.#conditionsFrom(guard.arm, span), failed };
    }
    const { endLine, endColumn } = this.script.placeOf(guard.node);
    const own = this.#conditionsFrom(guard.node, span).filter((id) => {
      const { place } = this.at(id);
      return place?.endLine === endLine && place?.endColumn === endColumn;
    });
    const passes = (id: CauseId): boolean => this.at(id).text === String(guard.holds);
    return { passed: own.filter(passes), failed: own.filter((id) => !passes(id)) };
  }

  /** The conditions that start where a node does. */
  #conditionsFrom(node: Range, [after, before]: Span): CauseId[] {
    if (!this.#conditions) {
      this.#conditions = new Map();
      for (const [id, { kind, place }] of this.causes.entries()) {
        if (kind !== 'condition' || place?.file !== this.#file) continue;
        const ids = this.#conditions.get(startKey(place)) ?? [];
        if (ids.push(id) === 1) this.#conditions.set(startKey(place), ids);
      }
    }
    return (this.#conditions.get(startKey(this.script.placeOf(node))) ?? []).filter((id) => id > after && id < before);
  }
}
