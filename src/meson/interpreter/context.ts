import type { CauseId, Causes, LeafKind } from '../../graph/causes.ts';
import type { Lookup } from '../../graph/lookups.ts';
import type { Diagnostic, Place, Requirement } from '../../host/diagnostics.ts';
import type { Session } from '../../host/session.ts';
import type { Probes } from '../../probe/types.ts';
import type { ProjectRequest } from '../request.ts';
import type { Value } from './values.ts';

/** A piece of state that one family of builtins keeps: the function that makes it, which also serves as its key. */
export type Slot<T> = () => T;

export class Slots {
  readonly #values = new Map<Slot<unknown>, unknown>();

  get<T>(slot: Slot<T>): T {
    const known = this.#values.get(slot);
    if (known !== undefined || this.#values.has(slot)) return known as T;
    const value = slot();
    this.#values.set(slot, value);
    return value;
  }

  /** Returns a function that takes back what has been added since now to each slot that is an array, map or set. */
  checkpoint(): () => void {
    const sizeOf = (value: unknown): number =>
      Array.isArray(value) ? value.length : value instanceof Map || value instanceof Set ? value.size : 0;
    const sizes = new Map([...this.#values].map(([slot, value]) => [slot, sizeOf(value)]));
    return () => {
      for (const [slot, value] of this.#values) {
        const size = sizes.get(slot) ?? 0;
        if (Array.isArray(value)) value.length = size;
        else if (value instanceof Map || value instanceof Set) {
          for (const key of [...value.keys()].slice(size)) value.delete(key);
        }
      }
    };
  }
}

export interface Binding {
  readonly value: Value;
  readonly cause?: CauseId | undefined;
  /** In the look-ahead: the value is unknown because something required is missing, and will be found once it is there. */
  readonly awaited?: true;
  /** Nothing else holds this array or dictionary, so `+=` may extend it in place. Whoever takes the value clears this. */
  exclusive?: boolean | undefined;
}

/** The top-level project or one subproject. */
export interface Project {
  /** Empty for the top-level project. */
  readonly subproject: string;
  /** Its root, relative to the top-level source directory; empty for the top-level project. */
  readonly directory: string;
  readonly parent?: Project | undefined;
  readonly variables: Map<string, Binding>;
  readonly state: Slots;
  /** The `meson_version` constraint, which `project()` sets. */
  mesonVersion?: string | undefined;
  /** The name of the folder of its subprojects, which `project()` sets. */
  subprojectDir?: string | undefined;
}

/** One evaluation of a source tree with its subprojects. */
export interface Run {
  readonly request: ProjectRequest;
  readonly session: Session;
  readonly causes: Causes;
  readonly state: Slots;
}

/** What a builtin's handler knows of the call. */
export interface Context {
  readonly run: Run;
  readonly project: Project;
  /** The directory of the current meson.build, relative to the top-level source and build directories; empty at the top. */
  readonly subdir: string;
  /** `subdir` as absolute paths. */
  readonly sourceDir: string;
  readonly buildDir: string;
  readonly place: Place;

  /** True in the look-ahead, where the handler must change nothing. The methods below that report do nothing there. */
  readonly guessing: boolean;
  readonly probes: Probes;

  /** Whether the call has this keyword argument. */
  given(keyword: string): boolean;

  /** A step of progress, such as `Header "zlib.h": yes`. */
  status(text: string): void;
  warn(message: string, details?: Omit<Diagnostic, 'message'>): void;
  /** Warns when the project's `meson_version` allows releases from before this feature. */
  newIn(version: string, feature: string): void;
  deprecatedIn(version: string, feature: string, remedy?: string): void;

  /** The macro or variable that this call's result goes into, as far as its statement shows. */
  feeds(): string | undefined;
  /** Why this call runs, with these arguments. */
  cause(): CauseId;
  /** Adds an outside fact to the causes of this call's result, and returns its id. */
  because(kind: LeafKind, text: string, detail?: string): CauseId;
  /** As `because`, for the answer of a probe or a search. The arguments are those of `Answered`. */
  lookedUp(title: string, lookup: Lookup, detail?: string, blocker?: Requirement): CauseId;
  /** Adds a cause that was stored earlier, as when a value is read back from an object. */
  dependsOn(cause: CauseId | undefined): void;

  variable(name: string): Value | undefined;
  /** `undefined` removes it. */
  setVariable(name: string, value: Value | undefined): void;
  /** Evaluates the meson.build of a directory, given relative to the top-level source directory, in this project. */
  evaluateSubdir(subdir: string): Promise<void>;
  /** Ends the current meson.build after this statement. */
  leaveFile(): void;
  /** Evaluates a subproject from its root meson.build. Make `project` with `createProject`. */
  evaluateProject(project: Project): Promise<void>;
}

export function createProject(subproject: string, directory: string, parent?: Project): Project {
  return { subproject, directory, parent, variables: new Map(), state: new Slots() };
}
