import type { Language } from '../probe/types.ts';
import type { File, IncludeDirectories } from './files.ts';
import type { BothLibraries, ExtractedObjects, Linkable, Source } from './targets.ts';

/** What `type_name()` answers. */
type DependencyKind =
  | 'internal'
  | 'pkgconfig'
  | 'library'
  | 'system'
  | 'builtin'
  | 'config-tool'
  | 'appleframeworks'
  | 'extraframeworks'
  | 'not-found';

/** Compared by identity: a target takes each dependency object once. */
export interface Dependency {
  readonly type: 'dependency';
  readonly kind: DependencyKind;
  readonly name: string;
  readonly found: boolean;
  /** `unknown` when there is none. */
  readonly version: string;
  /** As found. The backend turns `-I` into `-isystem`, or back, by `includeType`. */
  readonly compileArgs: readonly string[];
  readonly linkArgs: readonly string[];
  readonly includeType: 'preserve' | 'system' | 'non-system';
  readonly includeDirectories: readonly IncludeDirectories[];
  readonly sources: readonly Source[];
  readonly extraFiles: readonly File[];
  readonly objects: readonly (File | ExtractedObjects)[];
  readonly linkWith: readonly (Linkable | BothLibraries)[];
  readonly linkWhole: readonly (Linkable | BothLibraries)[];
  readonly dependencies: readonly Dependency[];
  readonly variables: ReadonlyMap<string, string>;
  /** The language whose runtime it needs at link time. */
  readonly language?: Language | undefined;
  readonly cause?: number | undefined;
}

const NOTHING = {
  type: 'dependency',
  found: true,
  version: 'unknown',
  compileArgs: [],
  linkArgs: [],
  includeType: 'preserve',
  includeDirectories: [],
  sources: [],
  extraFiles: [],
  objects: [],
  linkWith: [],
  linkWhole: [],
  dependencies: [],
  variables: new Map<string, string>(),
} as const;

/** A found dependency that adds nothing but the given fields. */
export function makeDependency(fields: Pick<Dependency, 'kind' | 'name'> & Partial<Dependency>): Dependency {
  return { ...NOTHING, ...fields };
}

/** `compileArgs`, with the include flags in the spelling that `includeType` asks for. */
export function dependencyCompileArgs({ compileArgs, includeType }: Dependency): readonly string[] {
  if (includeType === 'preserve') return compileArgs;
  const [from, to] = includeType === 'system' ? ['-I', '-isystem'] : ['-isystem', '-I'];
  return compileArgs.map((arg) => (arg.startsWith(from) ? to + arg.slice(from.length) : arg));
}
