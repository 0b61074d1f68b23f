/** The tools of this machine, and what each absent feature of a configuration needs. */

import { readInvocation, restoreEnvironment } from '../configure/build-directory/invocation.ts';
import type { Requirement } from '../host/diagnostics.ts';
import { findOnPath } from '../host/path-search.ts';
import { basename } from '../host/paths.ts';
import { run } from '../host/process.ts';
import { splitWords } from '../host/shell-words.ts';
import { LAUNCHER, ONLY_LAUNCHES } from '../probe/toolchain/toolchains.ts';
import type { Build } from './build.ts';
import { toolsOf } from './build-tools.ts';
import { featuresOf } from './features.ts';
import { installCommand, type PackageHost, packagesFor } from './requirements.ts';
import { allSteps } from './steps.ts';

const VERSION_TIMEOUT_MS = 10_000;

interface Tool {
  readonly name: string;
  readonly purpose: string;
  readonly commands: readonly [string, ...string[]];
  readonly variable: string;
  readonly essential?: true;
}

const TOOLS: readonly Tool[] = [
  { name: 'C compiler', purpose: 'everything', commands: ['cc', 'gcc', 'clang'], variable: 'CC', essential: true },
  { name: 'C++ compiler', purpose: 'a few optional parts', commands: ['c++', 'g++', 'clang++'], variable: 'CXX' },
  { name: 'pkg-config', purpose: 'finding libraries', commands: ['pkg-config', 'pkgconf'], variable: 'PKG_CONFIG' },
  { name: 'Python', purpose: "QEMU's code generators", commands: ['python3', 'python'], variable: 'PYTHON' },
  {
    name: 'Ninja',
    purpose: 'building; the one from npm stands in',
    commands: ['ninja', 'ninja-build', 'samu'],
    variable: 'NINJA',
  },
  { name: 'make', purpose: "a tree's own Makefile", commands: ['make', 'gmake'], variable: 'MAKE' },
  { name: 'git', purpose: 'fetching subprojects', commands: ['git'], variable: 'GIT' },
  { name: 'Sphinx', purpose: 'the manuals', commands: ['sphinx-build', 'sphinx-build-3'], variable: 'SPHINX_BUILD' },
];

export interface ToolReport {
  readonly name: string;
  readonly purpose: string;
  readonly essential: boolean;
  readonly works: boolean;
  readonly path?: string | undefined;
  /** The first line that it prints for `--version`, or why it does not run. */
  readonly says?: string | undefined;
  readonly packages: readonly string[];
}

export interface AbsentFeature {
  readonly name: string;
  readonly reason: string;
  readonly needs: readonly Requirement[];
  /** Why those of them that are installed will not do. */
  readonly unusable: readonly string[];
  readonly packages: readonly string[];
}

export interface Checkup {
  readonly distribution: string | undefined;
  readonly tools: readonly ToolReport[];
  /** Absent outside a build directory. */
  readonly absentFeatures?: readonly AbsentFeature[] | undefined;
  /** Installs all of the above that has a package. */
  readonly command: string | undefined;
}

interface Examined {
  readonly report: ToolReport;
  /** Only for a tool that is absent. One that is there and fails needs no package. */
  readonly lacks: Requirement | undefined;
}

/** `chosen` is the command that a build directory uses. */
async function examine(tool: Tool, host: PackageHost, chosen: readonly string[] | undefined): Promise<Examined> {
  const { name, purpose, commands, variable, essential = false } = tool;
  const setting = host.env[variable]?.trim();
  const usual = setting ? splitWords(setting) : commands.filter((command) => findOnPath(command, host.env)).slice(0, 1);
  const [program = '', ...args] = chosen ?? usual;
  const path = program ? findOnPath(program, host.env) : undefined;
  const options = { env: host.env, timeoutMs: VERSION_TIMEOUT_MS };
  // A launcher answers --version by itself, so it is given a question that only a compiler can answer.
  const isLauncher = LAUNCHER.test(basename(program)) && args.every((word) => word.startsWith('-'));
  const isBare = path && isLauncher && (await run([path, '-dumpmachine'], options)).status !== 0;
  const result = path ? await run([path, ...args, '--version'], options) : undefined;
  const works = result?.status === 0 && !isBare;
  let says = program && `there is no program ${program}`;
  if (isBare) says = `${program} ${ONLY_LAUNCHES}`;
  else if (result) says = `${result.stdout}${result.stderr}`.trim().split('\n')[0] ?? '';
  const lacks = path ? undefined : ({ kind: 'program', name: program || commands[0] } as const);
  const packages = lacks ? packagesFor(lacks, host) : [];
  return { report: { name, purpose, essential, works, path, says: says || undefined, packages }, lacks };
}

/** One name that this release lacks would fail the whole command. The list is the one already on disk. */
async function offeredPackages({ distribution, env }: PackageHost): Promise<Set<string> | undefined> {
  if (!distribution?.list) return undefined;
  const names = new Set(
    (await run(distribution.list.command, { env, timeoutMs: VERSION_TIMEOUT_MS })).stdout.split('\n'),
  );
  return names.size > distribution.list.fewest ? names : undefined;
}

export async function checkUp(host: PackageHost, build: Build | undefined): Promise<Checkup> {
  const chosen = build && toolsOf(build);
  const env = build ? restoreEnvironment(readInvocation(build.directory), host.env) : host.env;
  const examined = Promise.all(TOOLS.map((tool) => examine(tool, { ...host, env }, chosen?.get(tool.variable))));
  const absentFeatures =
    build &&
    featuresOf(build).flatMap(({ name, enabled, reason, steps, requirements: needs }) => {
      const packages = [...new Set(needs.flatMap((need) => packagesFor(need, host)))];
      if (enabled) return [];
      const present = allSteps(steps).filter(({ requirement }) => requirement?.installed !== undefined);
      return [{ name, reason, needs, unusable: present.map(({ text, obstacle }) => obstacle ?? text), packages }];
    });
  const findings = await examined;
  const tools = findings.map(({ report }) => report);
  const wanted = [
    ...findings.flatMap(({ lacks }) => lacks ?? []),
    ...(absentFeatures ?? []).flatMap(({ needs }) => needs),
  ];
  const offered = installCommand(wanted, host) ? await offeredPackages(host) : undefined;
  const installable = wanted.filter((need) =>
    packagesFor(need, host).every((name) => !offered || offered.has(name.replace(/:.*/, ''))),
  );
  return { distribution: host.distribution?.name, tools, absentFeatures, command: installCommand(installable, host) };
}
