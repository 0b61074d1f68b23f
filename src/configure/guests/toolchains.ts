/** Finds the tools that make code for a guest: the host's own, installed cross tools, or a container image. */
import { GUEST_TOOLS, GUESTS } from '../../../build-defs/guests.ts';
import { findOnPath } from '../../host/path-search.ts';
import { joinWords, splitWords } from '../../host/shell-words.ts';
import type { Compiler, Probes } from '../../probe/types.ts';
import type { Variables } from '../build-directory/makefiles.ts';
import { commandOf, type StageContext } from '../context.ts';
import { archOf, isSystemTarget } from '../native/targets.ts';
import type { Script } from '../script.ts';
import { EMPTY_PROGRAM, type Host } from '../toolchain/host.ts';
import type { Command } from '../toolchain/tools.ts';

export interface GuestContext extends StageContext {
  readonly script: Script;
  /** The script that looks for guest compilers: `configure`, or in older trees one of its own. */
  readonly guestScript: Script;
  readonly host: Host;
  /** The command of the tree's Python, as a makefile runs it. */
  readonly python: string;
}

export interface GuestToolchain {
  readonly flags: readonly string[];
  /** Absent for an assembler alone, and in a container. */
  readonly compiler?: Compiler;
  /** CC, AR and the like. */
  readonly tools: Variables;
  readonly linksStatically: boolean;
  readonly image?: string;
  readonly engine?: string;
}

const SETTING_FLAGS = {
  cross_prefix: '--cross-prefix-ARCH',
  cross_cc: '--cross-cc-ARCH',
  cross_cc_cflags: '--cross-cc-cflags-ARCH',
};

/** From the command line, else the script's default, which may refer to another architecture's. */
function setting(context: GuestContext, kind: keyof typeof SETTING_FLAGS, arch: string): string | undefined {
  const given = context.settings.flags.value(SETTING_FLAGS[kind], arch);
  if (given !== undefined) return given;
  const usual = context.guestScript.find(new RegExp(`^: \\$\\{${kind}_${arch}="([^"]*)"\\}`, 'm'));
  const other = new RegExp(`^\\$${kind}_(\\w+)$`).exec(usual ?? '')?.[1];
  return other && other !== arch ? setting(context, kind, other) : usual;
}

const flagsFor = (context: GuestContext, arch: string): string[] =>
  splitWords(setting(context, 'cross_cc_cflags', arch) ?? '');

/** Asking a daemon is slow, so this is only called for a guest that needs an image, or when an engine was named. */
export async function findContainerEngine(
  { settings: { flags }, session }: StageContext,
  probes: Probes,
): Promise<string | undefined> {
  if (flags.toggle('containers') === false) return undefined;
  const command = flags.value('--container-command');
  if (command) return command;
  const named = flags.value('--container-engine') ?? 'auto';
  for (const engine of named === 'auto' ? ['podman', 'docker'] : [named]) {
    if (!findOnPath(engine, session.env)) continue;
    // A daemon that does not answer is no reason to stop.
    const request = { command: [engine, 'info'], timeoutSeconds: 20, onlyStatus: true };
    const answer = await probes.runHelper(request).catch(() => undefined);
    if (answer?.status === 0) return engine;
  }
  return undefined;
}

export async function guestLinks(
  compiler: Compiler,
  args: readonly string[],
  linkArgs: readonly string[],
  probes: Probes,
): Promise<boolean> {
  return (await probes.check({ kind: 'verbatim', compiler, mode: 'link', source: EMPTY_PROGRAM, args, linkArgs })).ok;
}

interface Candidate {
  readonly cc: Command | undefined;
  readonly tools: Variables;
}

function candidatesFor(context: GuestContext, target: string): Candidate[] {
  const { host, session, cwd, guestScript } = context;
  const arch = archOf(target);
  const guest = GUESTS[arch];
  const toolsOf = (command: (name: (typeof GUEST_TOOLS)[number]) => Command | undefined): Variables =>
    Object.fromEntries(GUEST_TOOLS.map((name) => [name.toUpperCase(), joinWords(command(name) ?? []) || undefined]));
  const installed = (text: string | undefined): Command | undefined => {
    const command = commandOf(text ?? '', cwd);
    return findOnPath(command[0] ?? '', session.env) ? command : undefined;
  };
  const prefix = setting(context, 'cross_prefix', arch);
  const prefixed = (name: string): Command | undefined => (prefix ? installed(prefix + name) : undefined);
  const named = setting(context, 'cross_cc', arch);
  const cross = { cc: named ? installed(named) : prefixed('gcc'), tools: toolsOf(prefixed) };
  const own = arch === host.cpuName;
  const multilib = guest?.multilibOf === host.cpuName && (isSystemTarget(target) || guestScript !== context.script);
  const native = { cc: host.tools.cc, tools: toolsOf((name) => host.tools.utilities[name]) };
  // What the command line names comes before the host's own compiler.
  const chosen = context.settings.flags
    .all('--cross-cc-ARCH', '--cross-prefix-ARCH')
    .some((flag) => flag.arch === arch);
  return own || multilib ? (chosen ? [cross, native] : [native, cross]) : [cross];
}

async function inContainer(context: GuestContext, arch: string, probes: Probes): Promise<GuestToolchain | undefined> {
  const { tree, host, python, script } = context;
  const guest = GUESTS[arch] ?? {};
  const images = [...(guest.images ?? []), `debian-${arch}-cross`];
  const image = images.find(
    (name) =>
      tree.has(`tests/docker/dockerfiles/${name}.docker`) &&
      context.guestScript.mentions(name === images.at(-1) ? 'debian-' : name),
  );
  const prefix = guest.imagePrefix ?? guest.prefix ?? GUESTS[guest.sharesWith ?? '']?.prefix;
  if (!image || !prefix || !(guest.imageHosts ?? ['x86_64']).includes(host.cpuName)) return undefined;
  const engine = await findContainerEngine(context, probes);
  if (!engine) return undefined;
  const choice = joinWords([script.mentions('--container-command') ? '--command' : '--engine', engine]);
  const driver = `${python} ${tree.sourceDir}/tests/docker/docker.py ${choice}`;
  const wrapped = (name: string): string =>
    context.guestScript === script
      ? `${driver} cc --cc ${prefix}${name} -i qemu/${image} -s ${tree.sourceDir} --`
      : prefix + name;
  const cc = wrapped(guest.compiler ?? 'gcc');
  const tools = {
    CC: cc,
    CCAS: cc,
    ...Object.fromEntries(GUEST_TOOLS.map((name) => [name.toUpperCase(), wrapped(name)])),
  };
  return { flags: flagsFor(context, arch), tools, linksStatically: true, image, engine };
}

export async function findInstalledToolchain(
  context: GuestContext,
  target: string,
  probes: Probes,
): Promise<GuestToolchain | undefined> {
  const arch = archOf(target);
  const guest = GUESTS[arch];
  const flags = flagsFor(context, arch);
  for (const { cc, tools } of candidatesFor(context, target)) {
    if (!cc) {
      if (guest?.assemblerSuffices && tools.AS && tools.LD) return { flags, tools, linksStatically: false };
      continue;
    }
    const found =
      cc === context.host.tools.cc ? undefined : await probes.detectCompiler({ language: 'c', command: cc });
    if (found?.found === false) continue;
    const compiler = found?.value ?? context.host.compiler;
    if (guest?.needsGcc && compiler.id !== 'gcc') continue;
    const links = (...linkArgs: string[]): Promise<boolean> => guestLinks(compiler, flags, linkArgs, probes);
    // Code for a whole machine needs no C library.
    const bare = isSystemTarget(target) && context.guestScript.mentions('-nostdlib');
    const linksStatically = !bare && (await links('-static'));
    if (linksStatically || (await (bare ? links('-r', '-nostdlib', '-lgcc') : links()))) {
      return { flags, compiler, tools: { CC: joinWords(cc), CCAS: joinWords(cc), ...tools }, linksStatically };
    }
  }
  return undefined;
}

export async function findGuestToolchain(
  context: GuestContext,
  target: string,
  probes: Probes,
): Promise<GuestToolchain | undefined> {
  return (await findInstalledToolchain(context, target, probes)) ?? inContainer(context, archOf(target), probes);
}

/** The variables by which a guest's makefile knows its tools. */
export function toolchainVariables({ python, script }: GuestContext, { flags, tools }: GuestToolchain): Variables {
  return { PYTHON: script.mentions('pyvenv') ? python : undefined, EXTRA_CFLAGS: joinWords(flags), ...tools };
}
