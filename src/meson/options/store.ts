import { DiagnosticError, FlagError, fail, type Place } from '../../host/diagnostics.ts';
import { didYouMean } from '../../host/suggest.ts';
import { BUILD_TYPES, BUILTIN_OPTIONS, hasReservedPrefix, LANGUAGE_OPTIONS } from './builtin.ts';
import { checkDirectory, checkPrefix, directoryForPrefix } from './directories.ts';
import type {
  OptionDeclaration,
  OptionMachine,
  OptionOrigin,
  OptionScope,
  OptionSetting,
  OptionValue,
  ResolvedOption,
} from './types.ts';
import {
  applyDeprecations,
  checkOptionValue,
  formatOptionKey,
  type OptionKey,
  parseOptionKey,
  valueAsMeant,
} from './values.ts';

interface OptionSources {
  readonly cross: boolean;
  /** Defaults that depend on the machine, such as `libdir`. */
  readonly defaults?: Readonly<Record<string, string>>;
  /** From CFLAGS and its kin. They count only while nothing else sets the option. */
  readonly environment?: readonly OptionSetting[];
  /** From machine files, then from the command line: a later one wins. */
  readonly user: readonly OptionSetting[];
  readonly warn: (message: string, place: Place | undefined, remedy?: string) => void;
}

interface Held {
  readonly value: OptionValue;
  readonly origin: OptionOrigin;
}

const DEFAULT: OptionOrigin = { kind: 'default', text: 'the default' };
const SYSTEM_OPTIONS = new Map(
  [...BUILTIN_OPTIONS, ...[...LANGUAGE_OPTIONS.values()].flat()].map((it) => [it.name, it]),
);

const projectOf = (setting: OptionSetting): string | undefined => parseOptionKey(setting.key).subproject;

/** `prefix` and `buildtype` imply other options, so they go first and an explicit value wins. */
function impliersFirst(settings: readonly OptionSetting[]): OptionSetting[] {
  const implies = (setting: OptionSetting) => Number(/(^|:)(prefix|buildtype)$/.test(setting.key));
  return [...settings].sort((a, b) => implies(b) - implies(a));
}

/** Of one source's values for a key, only the last counts. It takes the place of the first, as in Meson. */
function lastOfEachKey(settings: readonly OptionSetting[]): OptionSetting[] {
  const sourceOf = ({ origin }: OptionSetting): string => (origin.kind === 'machine file' ? 'file' : 'flag');
  return [...new Map(settings.map((setting) => [`${sourceOf(setting)} ${setting.key}`, setting])).values()];
}

function wayToForget({ key, origin }: OptionSetting): string {
  const command = origin.text.startsWith('-D') ? `Run "tsconfigure meson configure -U${key}"` : 'Configure anew';
  return `${command} to forget it, or give the option another value.`;
}

/** Every option of a build: its declaration, its value for each project and machine, and who set it. */
export class OptionStore {
  private readonly sources: OptionSources;
  /** By formatted key. A built-in option's key names a project only when the value is that project's alone. */
  private readonly values = new Map<string, Held>();
  private readonly projects = new Map<string, ReadonlyMap<string, OptionDeclaration>>();
  /** `sub:name` defaults of the projects read so far. */
  private readonly deferred: OptionSetting[] = [];
  /** The standards that each compiler accepts, by formatted language. */
  private readonly languages = new Map<string, (standard: string) => boolean>();

  constructor(sources: OptionSources) {
    this.sources = { ...sources, user: lastOfEachKey(sources.user) };
  }

  /** Declares the main project's options, and applies its `default_options` and then the user's settings. */
  addMainProject(declarations: readonly OptionDeclaration[], defaults: readonly OptionSetting[] = []): void {
    this.projects.set('', new Map(declarations.map((it) => [it.name, it])));
    this.deferred.push(...defaults.filter(projectOf));
    const { environment = [], user } = this.sources;
    const settings = [...environment, ...defaults, ...impliersFirst(user)].filter((setting) => !projectOf(setting));
    const prefix = settings.findLast((setting) => setting.key === 'prefix');
    if (prefix) this.apply(prefix, undefined);
    this.applyInOrder(
      settings.filter((setting) => setting.key !== 'prefix'),
      undefined,
    );
  }

  /** The same for a subproject. `caller` is from `subproject(default_options:)`; `forced` wins even over the user. */
  addSubproject(
    name: string,
    declarations: readonly OptionDeclaration[],
    layers: Readonly<Record<'defaults' | 'caller' | 'forced', readonly OptionSetting[]>>,
  ): void {
    this.projects.set(name, new Map(declarations.map((it) => [it.name, it])));
    const written = [...layers.defaults, ...layers.caller];
    const redundant = written.find((setting) => projectOf(setting) === name);
    if (redundant) {
      fail(`default option "${redundant.key}" names its own subproject`, { remedy: `Remove "${name}:" from it.` });
    }
    const own = (setting: OptionSetting) => projectOf(setting) === undefined;
    const addressed = (setting: OptionSetting) => projectOf(setting) === name;
    const setForAll = new Set(
      this.sources.user.map(({ key }) => key).filter((key) => !this.projects.get('')?.has(key)),
    );
    const settings = [
      ...layers.defaults.filter((setting) => own(setting) && !setForAll.has(setting.key)),
      ...this.deferred.filter(addressed),
      ...layers.caller.filter(own),
      ...impliersFirst(this.sources.user.filter(addressed)),
      ...layers.forced,
    ];
    this.applyInOrder(settings, name);
    this.deferred.push(...written.filter(projectOf));
  }

  /** Forgets a subproject that failed. */
  removeSubproject(name: string): void {
    this.projects.delete(name);
  }

  /** Makes a language's options known, and narrows its standards to those that the compiler has. */
  addLanguage(language: string, machine: OptionMachine, hasStandard: (standard: string) => boolean): void {
    this.languages.set(formatOptionKey({ subproject: undefined, machine, name: language }), hasStandard);
  }

  /** Checks a target's `override_options`, for use in an `OptionScope`. */
  checkOverrides(settings: Iterable<readonly [string, OptionValue]>, subproject: string): Map<string, OptionValue> {
    const overrides = new Map<string, OptionValue>();
    for (const [key, value] of new Map(settings)) {
      const { name } = parseOptionKey(key);
      const declaration = this.declarationOf(name, subproject);
      if (declaration) overrides.set(name, checkOptionValue(declaration, value));
      else if (!hasReservedPrefix(name))
        this.sources.warn(`override_options names the unknown option "${key}"`, undefined);
    }
    return overrides;
  }

  /** The option as one project sees it; undefined if it has no such option. */
  describe(name: string, scope: OptionScope = {}): ResolvedOption | undefined {
    const subproject = scope.subproject ?? '';
    const declaration = this.declarationOf(name, subproject);
    if (!declaration) return undefined;
    const machine = declaration.perMachine && this.sources.cross ? (scope.machine ?? 'host') : 'host';
    const override = scope.overrides?.get(name);
    const { value, origin }: Held =
      override === undefined
        ? this.held(declaration, { subproject, machine, name })
        : { value: override, origin: { kind: 'project', text: 'override_options' } };
    const key = formatOptionKey({ subproject: subproject || undefined, machine, name });
    const chosen = declaration.type === 'standard' ? this.chooseStandard(name, machine, value) : value;
    return { key, subproject, machine, declaration, value: chosen, origin };
  }

  get(name: string, scope?: OptionScope): OptionValue {
    return (this.describe(name, scope) ?? fail(`there is no option "${name}"`)).value;
  }

  string(name: string, scope?: OptionScope): string {
    return String(this.get(name, scope));
  }

  boolean(name: string, scope?: OptionScope): boolean {
    return this.get(name, scope) === true;
  }

  integer(name: string, scope?: OptionScope): number {
    return Number(this.get(name, scope));
  }

  list(name: string, scope?: OptionScope): readonly string[] {
    const value = this.get(name, scope);
    return typeof value === 'object' ? value : [String(value)];
  }

  /** The linker's extra arguments. CFLAGS and CPPFLAGS reach the link too, as with make; `-Dc_args` does not. */
  linkArguments(language: string, scope?: OptionScope): readonly string[] {
    const own = this.list(`${language}_link_args`, scope);
    const fromEnvironment = this.describe(`${language}_args`, scope)?.origin.kind === 'environment';
    return fromEnvironment ? [...own, ...this.list(`${language}_args`, scope)] : own;
  }

  /** The names that a project can ask for. */
  names(subproject = ''): string[] {
    return [...(this.projects.get(subproject)?.keys() ?? []), ...SYSTEM_OPTIONS.keys()];
  }

  /** Every option in use: the built-in ones, each project's own, and the built-in values that a subproject has for itself. */
  all(): ResolvedOption[] {
    const inUse = (machine: OptionMachine): OptionDeclaration[] => [
      ...BUILTIN_OPTIONS.filter((it) => machine === 'host' || it.perMachine),
      ...[...LANGUAGE_OPTIONS].flatMap(([name, options]) =>
        this.languages.has(formatOptionKey({ subproject: undefined, machine, name })) ? options : [],
      ),
    ];
    const machines: OptionMachine[] = this.sources.cross ? ['host', 'build'] : ['host'];
    return [...this.projects].flatMap(([subproject, own]) =>
      machines.flatMap((machine) =>
        [
          ...inUse(machine).filter(
            ({ name }) => subproject === '' || this.values.has(formatOptionKey({ subproject, machine, name })),
          ),
          ...(machine === 'host' ? own.values() : []),
        ].flatMap(({ name }) => this.describe(name, { subproject, machine }) ?? []),
      ),
    );
  }

  private declarationOf(name: string, subproject: string): OptionDeclaration | undefined {
    return this.projects.get(subproject)?.get(name) ?? SYSTEM_OPTIONS.get(name);
  }

  private held(declaration: OptionDeclaration, key: OptionKey): Held {
    const own = this.values.get(formatOptionKey(key));
    if (own) return own;
    if (declaration.section === 'user') {
      const parent = declaration.yields && key.subproject ? this.projects.get('')?.get(key.name) : undefined;
      if (parent?.type === declaration.type) return this.held(parent, { ...key, subproject: '' });
      return { value: declaration.default, origin: DEFAULT };
    }
    const shared = this.values.get(formatOptionKey({ ...key, subproject: undefined }));
    if (shared) return shared;
    const derived = directoryForPrefix(key.name, () => this.string('prefix'));
    return { value: derived ?? this.sources.defaults?.[key.name] ?? declaration.default, origin: DEFAULT };
  }

  private chooseStandard(name: string, machine: OptionMachine, wanted: OptionValue): OptionValue {
    if (typeof wanted !== 'object') return wanted;
    const language = name.slice(0, -'_std'.length);
    const supported = this.languages.get(formatOptionKey({ subproject: undefined, machine, name: language }));
    return (
      wanted.find((standard) => supported?.(standard) ?? true) ??
      fail(`the ${language} compiler supports none of the standards in option "${name}": ${wanted.join(', ')}`, {
        remedy: `Use a newer compiler, or choose another standard with -D${name}=...`,
      })
    );
  }

  /** Two settings with the same subject decide the same value. */
  private subjectOf(setting: OptionSetting, project: string | undefined): string {
    const key = parseOptionKey(setting.key);
    // `:name` leaves the other projects the value of a built-in `name`. A standard is checked for each compiler anyway.
    const isShared = project === undefined && SYSTEM_OPTIONS.has(key.name) && !key.name.endsWith('_std');
    return formatOptionKey({ ...key, subproject: isShared ? key.subproject : undefined });
  }

  /** A value that a later one replaces need not be valid. A valid one is set, for the options that it implies. */
  private applyInOrder(settings: readonly OptionSetting[], project: string | undefined): void {
    const last = new Map(settings.map((setting) => [this.subjectOf(setting, project), setting]));
    for (const setting of settings) {
      const isReplaced = last.get(this.subjectOf(setting, project)) !== setting;
      try {
        this.apply(setting, project);
      } catch (error) {
        if (!(error instanceof DiagnosticError)) throw error;
        if (isReplaced) continue;
        if (!setting.origin.stored) throw error;
        const { text } = setting.origin;
        this.sources.warn(`${text} of an earlier run is left out: ${error.message}`, undefined, wayToForget(setting));
      }
    }
  }

  /** `project` is whose setting it is when its key does not say; undefined means all projects. */
  private apply(setting: OptionSetting, project: string | undefined): void {
    const written = parseOptionKey(setting.key);
    try {
      this.set({ ...written, subproject: written.subproject ?? project }, setting);
    } catch (error) {
      if (!(error instanceof DiagnosticError)) throw error;
      const { origin } = setting;
      const notes = [
        ...(error.diagnostic.notes ?? []),
        ...(origin.place ? [] : [{ message: `set by ${origin.text}` }]),
      ];
      if (origin.kind === 'command line') throw new FlagError({ ...error.diagnostic, notes });
      throw new DiagnosticError({ ...error.diagnostic, notes, ...(origin.place && { place: origin.place }) });
    }
  }

  private set(key: OptionKey, { value: given, origin }: Held): void {
    const declaration = this.declarationOf(key.name, key.subproject ?? '');
    // Options of compilers that are not in use stand in portable projects and shared machine files.
    if (!declaration && hasReservedPrefix(key.name) && !key.name.startsWith('b_')) return;
    if (!declaration) {
      fail(`unknown option "${formatOptionKey({ ...key, subproject: key.subproject || undefined })}"`, {
        remedy: didYouMean(key.name, this.names(key.subproject)),
      });
    }
    if (key.machine === 'build' && !(this.sources.cross && declaration.perMachine)) return;
    const warn = (message: string): void => this.sources.warn(message, origin.place);
    const current = applyDeprecations(declaration, given, warn);
    if (typeof declaration.deprecated === 'string')
      this.setReplacement(key, declaration.deprecated, { value: given, origin });
    let value = checkOptionValue(declaration, valueAsMeant(declaration, current, origin, warn));
    if (key.name === 'prefix') value = checkPrefix(String(value));
    else if (declaration.section === 'directory')
      value = checkDirectory(key.name, String(value), this.string('prefix'));
    const implied =
      key.name === 'buildtype' && value !== this.get(key.name, key) ? BUILD_TYPES[String(value)] : undefined;
    const subproject = declaration.section === 'user' ? (key.subproject ?? '') : key.subproject;
    this.values.set(formatOptionKey({ ...key, subproject }), { value, origin });
    for (const [name, value] of Object.entries(implied ?? {})) this.set({ ...key, name }, { value, origin });
  }

  private setReplacement(key: OptionKey, name: string, held: Held): void {
    const chain = new Set([key.name]);
    for (
      let next: unknown = name;
      typeof next === 'string';
      next = this.declarationOf(next, key.subproject ?? '')?.deprecated
    ) {
      if (chain.has(next)) fail(`options replace each other in a circle: ${[...chain, next].join(' -> ')}`);
      chain.add(next);
    }
    this.set({ ...key, name }, held);
  }
}
