import { posix } from 'node:path';
import { joinPath, normalPath } from '../graph/files.ts';
import type {
  InstallEntry,
  InstalledOutput,
  InstalledSymlink,
  InstallScript,
  InstallSettings,
} from '../graph/install.ts';
import { type InstallStep, type PlannedScript, storedInstallPlan } from '../graph/plans.ts';
import { dllDirectories, filesOfWord, type TargetContext } from './tests.ts';

interface InstallRequest extends TargetContext {
  readonly sourceDir: string;
  readonly settings: InstallSettings;
  readonly entries: readonly InstallEntry[];
  readonly targets: readonly (InstalledOutput | InstalledSymlink)[];
  /** The words that start tsconfigure. */
  readonly self: readonly string[];
}

type Placed = Exclude<InstallStep, PlannedScript>;

/** Directory trees come first, so that single files replace what they bring. Scripts see everything else in place. */
const ORDER = ['tree', 'output', 'headers', 'man', 'directory', 'file', 'symlink', 'script'];

function rank(step: InstallStep): number {
  return ORDER.indexOf(step.kind === 'file' && ORDER.includes(step.group) ? step.group : step.kind);
}

const LIBRARY_TAGS: Readonly<Record<string, string>> = {
  '.a': 'devel',
  '.pc': 'devel',
  '.so': 'runtime',
  '.dll': 'runtime',
};

function isInside(path: string, directory: string | undefined, { prefix }: InstallSettings): boolean {
  return (
    directory !== undefined && path.startsWith(joinPath(normalPath(joinPath(prefix, directory)), '_').slice(0, -1))
  );
}

function tagByPlace(step: Placed, settings: InstallSettings): string | undefined {
  const path = normalPath(joinPath(settings.prefix, step.destination)) + (step.kind === 'tree' ? '/' : '');
  const under = (option: string) => isInside(path, settings.directories[option], settings);
  if (under('bindir')) return 'runtime';
  if (under('libdir')) return LIBRARY_TAGS[posix.extname(path)];
  if (under('includedir')) return 'devel';
  if (under('localedir')) return 'i18n';
  if (path.split('/').includes('installed-tests')) return 'tests';
  return path.split('/').includes('systemtap') ? 'systemtap' : undefined;
}

function planScript(script: InstallScript, request: InstallRequest): PlannedScript {
  const [first] = script.command;
  const program = first === undefined || typeof first === 'string' ? undefined : request.describe(first.target);
  const words = script.command.flatMap((word) =>
    typeof word === 'string' ? word : filesOfWord(word, request).map((path) => joinPath(request.buildDir, path)),
  );
  const dlls = dllDirectories(program ? [program] : []);
  return {
    ...script,
    command: program?.needsExeWrapper ? [...(request.exeWrapper ?? []), ...words] : words,
    environment: [
      ...(script.environment ?? []),
      ...(dlls.length > 0 ? [program?.needsExeWrapper ? 'WINEPATH' : 'PATH'] : []).map(
        (name) => ({ action: 'prepend', name, values: dlls, separator: ';' }) as const,
      ),
    ],
  };
}

/** The destination with its directory option as a placeholder, such as `{bindir}/tool`. */
function symbolicDestination(step: Placed, destination: string, { prefix, directories }: InstallSettings): string {
  const [nearest] = Object.entries(directories)
    .filter(([name, value]) => name !== 'prefix' && value !== '' && `${destination}/`.startsWith(`${value}/`))
    .sort(([, a], [, b]) => b.length - a.length);
  if (!nearest) {
    const inPrefix = (step.kind === 'output' || step.kind === 'tree') && joinPath(prefix, destination) !== destination;
    return inPrefix ? `{prefix}/${destination}` : destination;
  }
  const [option, value] = nearest;
  const rest = destination.slice(value.length);
  if (option !== 'libdir' || step.kind !== 'output' || rest.lastIndexOf('/') > 0) return `{${option}}${rest}`;
  return `{libdir_${step.binary ? 'shared' : 'static'}}${rest}`;
}

function planIntrospection(placed: readonly Placed[], settings: InstallSettings) {
  const sections: Record<string, Record<string, unknown>> = { targets: {} };
  for (const step of placed) {
    if (step.kind === 'directory' || step.kind === 'symlink') continue;
    const section = step.kind === 'file' ? step.group : step.kind === 'tree' ? 'install_subdirs' : 'targets';
    sections[section] ??= {};
    sections[section][step.source] = {
      destination: symbolicDestination(step, step.destination, settings),
      tag: step.tag ?? null,
      subproject: step.subproject || null,
      ...(step.kind === 'tree' && { exclude_dirs: step.excludeDirectories, exclude_files: step.excludeFiles }),
      ...(step.kind === 'output' && {
        install_rpath: step.binary?.installRpath || null,
        build_rpaths: [...(step.binary?.buildRpaths ?? [])].sort(),
      }),
    };
  }
  return sections;
}

/** A source that is installed twice has one entry, so the order decides which destination it shows. */
const LISTING_ORDER = ['output', 'file', 'headers', 'man', 'tree', 'symlink'];

function installedIntrospection(placed: readonly Placed[], prefix: string): Record<string, string> {
  const listed = LISTING_ORDER.flatMap((kind) => placed.filter((step) => ORDER[rank(step)] === kind));
  return Object.fromEntries(
    listed.map((step) => [
      'source' in step ? step.source : posix.basename(step.destination),
      joinPath(prefix, step.destination),
    ]),
  );
}

/** Writes the installer's plan and the introspection of what is installed. Returns the outputs that scripts use. */
export function writeInstallPlan(request: InstallRequest): string[] {
  const { settings } = request;
  const write = (file: string, value: unknown) => request.outputs.write(file, JSON.stringify(value));
  const placed = [...request.targets, ...request.entries]
    .filter((entry) => entry.kind !== 'script')
    .map((step) => ({ ...step, tag: step.tag || tagByPlace(step, settings) }));
  const scripts = request.entries.filter((entry) => entry.kind === 'script');
  write('meson-info/intro-installed.json', installedIntrospection(placed, settings.prefix));
  write('meson-info/intro-install_plan.json', planIntrospection(placed, settings));
  storedInstallPlan.write(request.outputs, {
    ...settings,
    sourceDir: request.sourceDir,
    introspect: [...request.self, 'meson', 'introspect'],
    steps: [
      ...placed.map((step) => ({ ...step, destination: normalPath(joinPath(settings.prefix, step.destination)) })),
      ...scripts.map((script) => planScript(script, request)),
    ].sort((a, b) => rank(a) - rank(b)),
  });
  const words = scripts.flatMap((script) => script.command);
  return words.flatMap((word) => (typeof word === 'string' ? [] : filesOfWord(word, request)));
}
