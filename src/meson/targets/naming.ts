/** The file names that each system gives to programs and libraries. */
import type { SharedLibrary } from '../../graph/targets.ts';
import { isApple, isWindowsLike, type MachineInfo } from '../../graph/toolchains.ts';
import { fail } from '../../host/diagnostics.ts';
import type { TargetArguments } from './keywords.ts';

export interface NameRequest {
  readonly name: string;
  readonly args: TargetArguments;
  readonly machine: MachineInfo;
  /** `namingscheme=platform`: on Windows, the names that Visual Studio would choose. */
  readonly platformNames: boolean;
}

function affixes({ args }: NameRequest, prefix: string, suffix: string): { prefix: string; suffix: string } {
  if (args.name_suffix === '') fail('name_suffix must not be empty', { remedy: "Use [] for the platform's default." });
  return {
    prefix: typeof args.name_prefix === 'string' ? args.name_prefix : prefix,
    suffix: args.name_suffix || suffix,
  };
}

const usesWindowsNames = (request: NameRequest): boolean =>
  request.platformNames && request.machine.system === 'windows';

export function executableName(request: NameRequest): string {
  const { machine } = request;
  const usual = isWindowsLike(machine) ? 'exe' : /^(emscripten|wasm)/.test(machine.system) ? 'js' : '';
  const { prefix, suffix } = affixes(request, '', usual);
  return prefix + request.name + (suffix && `.${suffix}`);
}

export function archiveName(request: NameRequest): string {
  const { prefix, suffix } = usesWindowsNames(request) ? affixes(request, '', 'lib') : affixes(request, 'lib', 'a');
  return `${prefix}${request.name}.${suffix}`;
}

function darwinVersions(given: readonly (string | number)[]): readonly [string, string] | undefined {
  if (given.length > 2) fail('darwin_versions takes one or two versions');
  const [compatibility, current] = given.map((version) => {
    const parts = String(version).split('.');
    const fits = parts.every((part, index) => /^\d+$/.test(part) && Number(part) <= (index === 0 ? 65535 : 255));
    if (parts.length > 3 || !fits) {
      fail(`darwin_versions has "${version}", which is not X.Y.Z with X up to 65535, and Y and Z up to 255`);
    }
    return String(version);
  });
  return compatibility === undefined ? undefined : [compatibility, current ?? compatibility];
}

function versionsOf({ args, machine }: NameRequest): Pick<SharedLibrary, 'version' | 'soversion' | 'darwinVersions'> {
  const { version } = args;
  if (version !== undefined && !/^\d+(\.\d+){0,2}$/.test(version)) {
    fail(`the library version "${version}" is not of the form X, X.Y or X.Y.Z`);
  }
  // Android's loader takes only unversioned names.
  if (machine.system === 'android') return {};
  const soversion = args.soversion?.toString() ?? version?.split('.')[0];
  const implied = soversion ? ([soversion, soversion] as const) : undefined;
  return { version, soversion, darwinVersions: darwinVersions(args.darwin_versions ?? []) ?? implied };
}

type SharedNames = Pick<
  SharedLibrary,
  'outputs' | 'prefix' | 'suffix' | 'version' | 'soversion' | 'darwinVersions' | 'aliases' | 'importLibrary'
>;

export function sharedLibraryNames(request: NameRequest): SharedNames {
  const { name, machine, args } = request;
  const versions = versionsOf(request);
  const { version, soversion } = versions;
  if (isWindowsLike(machine)) {
    const native = usesWindowsNames(request);
    const { prefix, suffix } = affixes(request, machine.system === 'cygwin' ? 'cyg' : native ? '' : 'lib', 'dll');
    const importPrefix = affixes(request, native ? '' : 'lib', '').prefix;
    const importLibrary = `${importPrefix}${name}.dll.${native ? 'lib' : 'a'}`;
    const file = `${prefix}${name}${soversion ? `-${soversion}` : ''}.${suffix}`;
    return { ...versions, prefix, suffix, outputs: [file], aliases: [], importLibrary };
  }

  const { prefix, suffix } = affixes(request, 'lib', isApple(machine) ? 'dylib' : 'so');
  const plain = `${prefix}${name}.${suffix}`;
  const withVersion = (number: string | undefined): string => {
    if (!number) return plain;
    return isApple(machine) ? `${prefix}${name}.${number}.${suffix}` : `${plain}.${number}`;
  };
  const loaded = withVersion(soversion);
  const file = isApple(machine) ? loaded : withVersion(version ?? soversion);
  const links = [
    { name: loaded, target: file, tag: args.install_tag[0] || 'runtime' },
    { name: plain, target: loaded, tag: args.install_tag[0] || 'devel' },
  ];
  const aliases =
    soversion && (suffix === 'so' || suffix === 'dylib') ? links.filter((link) => link.name !== link.target) : [];
  return { ...versions, prefix, suffix, outputs: [file], aliases };
}
