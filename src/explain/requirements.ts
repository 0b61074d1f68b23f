/** From what a configuration lacks to the one command that installs it. */
import {
  ARCHIVES,
  DEBIAN_ARCHITECTURES,
  DISTRIBUTIONS,
  type Distribution,
  KEEP_ARCHIVES_WITH_HEADERS,
  LIBRARIES,
  PROGRAMS,
  PYTHON_MODULES,
} from '../../build-defs/packages.ts';
import { type Diagnostic, type Requirement, UNKNOWN_VERSION } from '../host/diagnostics.ts';
import type { Environment } from '../host/environment.ts';
import { readBytes } from '../host/files.ts';
import { basename } from '../host/paths.ts';
import { joinWords } from '../host/shell-words.ts';

/** The machine that packages are wanted for. */
export interface PackageHost {
  readonly distribution: Distribution | undefined;
  readonly env: Environment;
  readonly root: boolean;
  /** The triple of a cross build. */
  readonly cross?: string | undefined;
}

/** From the text of os-release. A distribution's own ID counts before those that it is like. */
export function distributionOf(osRelease: string, env: Environment, platform: string): Distribution | undefined {
  const field = (name: string): string[] =>
    new RegExp(`^${name}=["']?([^"'\\n]*)`, 'm').exec(osRelease)?.[1]?.trim().split(/\s+/) ?? [];
  const ids = platform === 'darwin' ? ['homebrew'] : env.MSYSTEM ? ['msys2'] : [...field('ID'), ...field('ID_LIKE')];
  return ids.flatMap((id) => DISTRIBUTIONS.filter((known) => known.ids.includes(id)))[0];
}

/** `args` are the configuration's flags, which tell of a cross build. */
export function thisPackageHost(args: readonly string[] = []): PackageHost {
  const osRelease = (readBytes('/etc/os-release') ?? readBytes('/usr/lib/os-release'))?.toString() ?? '';
  const prefix = args.findLast((word) => word.startsWith('--cross-prefix='))?.slice('--cross-prefix='.length);
  return {
    distribution: distributionOf(osRelease, process.env, process.platform),
    env: process.env,
    root: process.getuid?.() === 0,
    cross: prefix ? basename(prefix).replace(/-$/, '') : undefined,
  };
}

function cellFor({ kind, name }: Requirement, distribution: Distribution): string {
  const column = DISTRIBUTIONS.indexOf(distribution) + 1;
  const find = (rows: typeof LIBRARIES, key: string) => rows.find((row) => row[0].split(' ').includes(key))?.[column];
  switch (kind) {
    case 'pkg-config':
      return find(LIBRARIES, name) || (distribution.provider?.[kind](name) ?? '');
    case 'program':
      return find(PROGRAMS, basename(name)) || (distribution.provider?.[kind](basename(name)) ?? '');
    case 'library':
      return find(LIBRARIES, `-l${name}`) ?? '';
    case 'header':
      return find(LIBRARIES, name) ?? '';
    case 'python-module':
      return find(PYTHON_MODULES, name) ?? '';
    case 'static-library': {
      const library = /^lib(.+)\.a$/.exec(name)?.[1] ?? name;
      const withHeaders = KEEP_ARCHIVES_WITH_HEADERS.includes(distribution.name);
      return (
        find(ARCHIVES, library) ??
        ((withHeaders && (find(LIBRARIES, `-l${library}`) ?? find(LIBRARIES, `lib${library}`))) || '')
      );
    }
  }
}

/** Only Debian offers the libraries of other architectures in general. */
function crossPackages(requirement: Requirement, distribution: Distribution, triple: string): string[] {
  const architecture = distribution.name === 'Debian' ? DEBIAN_ARCHITECTURES[triple] : undefined;
  if (!architecture) return [];
  const name = basename(requirement.name).replace(`${triple}-`, '');
  const cell =
    requirement.kind === 'program'
      ? cellFor({ kind: 'program', name }, distribution)
      : cellFor(requirement, distribution);
  const toolchain = ['gcc', 'g++', 'binutils'].includes(cell);
  return cell ? [toolchain ? `${cell}-${triple.replace('_', '-')}` : `${cell}:${architecture}`] : [];
}

/** Empty when no package is known, or none would help. */
export function packagesFor(requirement: Requirement, { distribution, env, cross }: PackageHost): string[] {
  const { kind, name, installed } = requirement;
  if (!distribution || installed !== undefined) return [];
  // No package puts a program where the user has said that it is.
  if (kind === 'program' && basename(name) !== name && !name.startsWith('/usr/bin/')) return [];
  const runsHere = kind === 'python-module' || (kind === 'program' && !basename(name).startsWith(`${cross}-`));
  if (cross && !runsHere) return crossPackages(requirement, distribution, cross);
  const prefix = `${env.MINGW_PACKAGE_PREFIX ?? 'mingw-w64-x86_64'}-`;
  return cellFor(requirement, distribution).replaceAll('*', prefix).split(' ').filter(Boolean);
}

export function installCommand(requirements: readonly Requirement[], host: PackageHost): string | undefined {
  const packages = [...new Set(requirements.flatMap((requirement) => packagesFor(requirement, host)))];
  if (!host.distribution || packages.length === 0) return undefined;
  return `${host.distribution.needsRoot && !host.root ? 'sudo ' : ''}${host.distribution.install} ${joinWords(packages)}`;
}

const KIND_WORDS: Readonly<Record<Requirement['kind'], string>> = {
  'pkg-config': 'pkg-config module',
  library: 'library',
  'static-library': 'static library',
  header: 'header',
  program: 'program',
  'python-module': 'Python module',
};

export const describeRequirement = ({ kind, name }: Requirement): string => `the ${KIND_WORDS[kind]} ${name}`;

function whyLeftOut(requirement: Requirement): string {
  const { installed } = requirement;
  const state = installed === UNKNOWN_VERSION ? 'it is there' : `version ${installed} is installed`;
  return `That leaves out ${describeRequirement(requirement)}: ${state}, and will not do.`;
}

/** The last words of a failed run: one command for all that it lacked. */
export function installAdvice(diagnostics: readonly Diagnostic[], host: PackageHost): string | undefined {
  const named = diagnostics.flatMap((diagnostic) => [diagnostic, ...(diagnostic.notes ?? [])]);
  const all = named.flatMap(({ requirement }) => requirement ?? []);
  const requirements = [...new Map(all.map((each) => [describeRequirement(each), each])).values()];
  const command = installCommand(requirements, host);
  if (!command) return undefined;
  const present = requirements.filter(({ installed }) => installed !== undefined);
  const unknown = requirements.filter((each) => !present.includes(each) && packagesFor(each, host).length === 0);
  const rest = `No ${host.distribution?.name} package is known for ${unknown.map(describeRequirement).join(' or ')}.`;
  const remarks = [...(unknown.length > 0 ? [rest] : []), ...present.map(whyLeftOut)];
  return ['To install what is missing:', `  ${command}`, ...remarks].join('\n');
}

/** The pkg-config modules that stand for a library: `zlib` for `z`. */
export function namesOfLibrary(library: string): string[] {
  const names = LIBRARIES.map(([provides]) => provides.split(' ')).find((row) => row.includes(`-l${library}`));
  return names?.filter((name) => !/^-l|\.h$/.test(name)) ?? [];
}
