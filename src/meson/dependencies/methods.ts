/** The methods of a dependency object. */
import type { Dependency } from '../../graph/dependencies.ts';
import { type BothLibraries, isSharedLibrary, type Linkable, outputNames } from '../../graph/targets.ts';
import { fail } from '../../host/diagnostics.ts';
import type { Context } from '../interpreter/context.ts';
import { type Builtin, defineMethod } from '../interpreter/declare.ts';
import { kw, t } from '../interpreter/types.ts';
import { type DependencyValue, dependencyType } from './dependency.ts';
import { includeTypeType } from './keywords.ts';

interface Parts {
  readonly compile_args: boolean;
  readonly link_args: boolean;
  readonly links: boolean;
  readonly includes: boolean;
  readonly sources: boolean;
}

function partial(dependency: Dependency, parts: Parts): Dependency {
  const kept = {
    ...dependency,
    compileArgs: parts.compile_args ? dependency.compileArgs : [],
    linkArgs: parts.link_args ? dependency.linkArgs : [],
    sources: parts.sources ? dependency.sources : [],
  };
  if (dependency.kind !== 'internal') return kept;
  return {
    ...kept,
    includeType: 'preserve',
    includeDirectories: parts.includes ? dependency.includeDirectories : [],
    linkWith: parts.links ? dependency.linkWith : [],
    linkWhole: parts.links ? dependency.linkWhole : [],
    extraFiles: [],
    objects: [],
    dependencies: dependency.dependencies.map((nested) => partial(nested, parts)),
  };
}

/** The dependency with one half of each `both_libraries()` that it links. */
function withLibraryKind(dependency: Dependency, kind: 'static' | 'shared', recursive: boolean): Dependency {
  if (dependency.kind !== 'internal') return dependency;
  return {
    ...dependency,
    linkWith: dependency.linkWith.map((library) => (library.type === 'both_libraries' ? library[kind] : library)),
    dependencies: recursive
      ? dependency.dependencies.map((nested) => withLibraryKind(nested, kind, true))
      : dependency.dependencies,
  };
}

function linksDynamically(library: Linkable | BothLibraries): boolean {
  if (library.type !== 'custom_target' && library.type !== 'custom_target_index') return isSharedLibrary(library);
  return /\.(so(\.\d+)*|dll|dylib)$/.test(outputNames(library)[0] ?? '');
}

function requireInternal(dependency: Dependency, method: string): void {
  if (dependency.kind !== 'internal') {
    fail(`${method}() works only on the result of declare_dependency(), and "${dependency.name}" is external`);
  }
}

function toDefines(words: readonly string[]): [string, string][] {
  if (words.length % 2 !== 0) fail('pkg-config definitions come in pairs of a name and a value');
  return words.flatMap((name, index): [string, string][] => (index % 2 ? [] : [[name, words[index + 1] ?? '']]));
}

async function packageVariable(
  { package: found }: DependencyValue,
  name: string | undefined,
  defines: readonly string[],
  context: Context,
): Promise<string | undefined> {
  const pairs = toDefines(defines);
  return found && name ? context.probes.packageVariable(found.tool, found.name, name, pairs) : undefined;
}

async function toolVariable(
  { configTool }: DependencyValue,
  name: string | undefined,
  context: Context,
): Promise<string | undefined> {
  if (!configTool || !name) return undefined;
  const { status, stdout } = await context.probes.runHelper({ command: [...configTool, `--${name}`] });
  return status === 0 ? stdout.trim() : undefined;
}

/** A variable of its package, or one that it was declared with. */
export async function variableOf(
  context: Context,
  dependency: DependencyValue,
  name: string,
): Promise<string | undefined> {
  return (await packageVariable(dependency, name, [], context)) ?? dependency.variables.get(name);
}

const part = kw(t.bool, { default: false });

export const dependencyMethods: readonly Builtin[] = [
  defineMethod(dependencyType, 'found', { summary: 'Whether it was found.', effect: 'none' }, (self) => self.found),
  defineMethod(
    dependencyType,
    'name',
    { summary: 'The name that it was found under.', effect: 'none', since: '0.48.0' },
    (self) => self.name,
  ),
  defineMethod(
    dependencyType,
    'version',
    { summary: 'Its version, or `unknown`.', effect: 'none' },
    (self) => self.version,
  ),
  defineMethod(
    dependencyType,
    'type_name',
    { summary: 'How it was found: `internal`, `pkgconfig`, `library`, `system` and so on.', effect: 'none' },
    (self) => self.kind,
  ),
  defineMethod(
    dependencyType,
    'include_type',
    { summary: 'Whether its headers are searched as system headers.', effect: 'none', since: '0.52.0' },
    (self) => self.includeType,
  ),
  defineMethod(
    dependencyType,
    'as_system',
    {
      summary: 'A copy with another include type, by default `system`.',
      effect: 'none',
      since: '0.52.0',
      optional: { includeType: includeTypeType },
    },
    (self, { includeType = 'system' }) => ({ ...self, includeType }),
  ),
  defineMethod(
    dependencyType,
    'as_link_whole',
    { summary: 'A copy that links the whole of its static libraries.', effect: 'none', since: '0.56.0' },
    (self) => {
      requireInternal(self, 'as_link_whole');
      if (self.linkWith.some(linksDynamically)) fail('a dependency on a shared library cannot be linked whole');
      return { ...self, linkWith: [], linkWhole: [...self.linkWhole, ...self.linkWith] };
    },
  ),
  ...(['static', 'shared'] as const).map((kind) =>
    defineMethod(
      dependencyType,
      `as_${kind}`,
      {
        summary: `A copy that links the ${kind} half of each \`both_libraries()\`.`,
        effect: 'none',
        since: '1.6.0',
        keywords: { recursive: kw(t.bool, { default: false }) },
      },
      (self, { recursive }) => {
        requireInternal(self, `as_${kind}`);
        return withLibraryKind(self, kind, recursive);
      },
    ),
  ),
  defineMethod(
    dependencyType,
    'partial_dependency',
    {
      summary: 'A copy with only the chosen parts.',
      effect: 'none',
      since: '0.46.0',
      keywords: { compile_args: part, link_args: part, links: part, includes: part, sources: part },
    },
    partial,
  ),
  defineMethod(
    dependencyType,
    'get_variable',
    {
      summary: 'A variable of the dependency, under the name given for the way that it was found.',
      effect: 'probe',
      since: '0.51.0',
      optional: { name: t.str },
      keywords: {
        cmake: t.str,
        pkgconfig: t.str,
        configtool: t.str,
        internal: kw(t.str, { since: '0.54.0' }),
        system: kw(t.str, { since: '1.6.0' }),
        default_value: t.str,
        pkgconfig_define: t.list(t.str),
      },
    },
    async (self, args, context) => {
      if (args.name !== undefined) context.newIn('0.58.0', 'a positional argument of get_variable()');
      const ownName = (self.kind === 'internal' ? args.internal : args.system) || args.name;
      const value =
        (await packageVariable(self, args.pkgconfig || args.name, args.pkgconfig_define, context)) ??
        (await toolVariable(self, args.configtool || args.name, context)) ??
        self.variables.get(ownName ?? '') ??
        args.default_value;
      const wanted = ownName ?? args.pkgconfig ?? args.configtool ?? args.cmake ?? args.internal ?? '';
      return (
        value ??
        fail(`the ${self.kind} dependency "${self.name}" has no variable "${wanted}"`, {
          remedy: 'Pass default_value if it may be absent.',
        })
      );
    },
  ),
  defineMethod(
    dependencyType,
    'get_pkgconfig_variable',
    {
      summary: 'A variable of a pkg-config package; `get_variable()` replaces it.',
      effect: 'probe',
      deprecated: '0.56.0',
      positional: { name: t.str },
      keywords: { default: kw(t.str, { default: '' }), define_variable: t.list(t.str) },
    },
    async (self, args, context) => {
      if (!self.package) fail(`pkg-config did not find "${self.name}", so it has no such variables`);
      return (await packageVariable(self, args.name, args.define_variable, context)) ?? args.default;
    },
  ),
  defineMethod(
    dependencyType,
    'get_configtool_variable',
    {
      summary: 'What a config tool prints for `--NAME`; `get_variable()` replaces it.',
      effect: 'probe',
      since: '0.44.0',
      deprecated: '0.56.0',
      positional: { name: t.str },
    },
    async (self, { name }, context) => {
      if (!self.configTool) fail(`no config tool found "${self.name}", so there is none to ask`);
      return (await toolVariable(self, name, context)) ?? '';
    },
  ),
];
