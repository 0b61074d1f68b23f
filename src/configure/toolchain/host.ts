/** The host machine, which is the one that the C compiler makes programs for. Its macros say what that is. */

import { machine } from 'node:os';
import { HOST_CPUS, HOST_SYSTEMS, type HostCpu, type HostSystem } from '../../../build-defs/hosts.ts';
import { type Diagnostic, fail, type Note } from '../../host/diagnostics.ts';
import { joinWords } from '../../host/shell-words.ts';
import { unfoundFiles } from '../../probe/checks/messages.ts';
import { ONLY_LAUNCHES } from '../../probe/toolchain/toolchains.ts';
import type { Answer, Compiler, Evidence, Probes } from '../../probe/types.ts';
import type { StageContext } from '../context.ts';
import type { Tools } from './tools.ts';

export interface Host {
  readonly system: HostSystem;
  readonly cpu: HostCpu;
  readonly cpuFlags: readonly string[];
  readonly cross: boolean;
  /** Its command lacks `cpuFlags`. */
  readonly compiler: Compiler;
  readonly tools: Tools;
}

const EMPTY_PROGRAM = 'int main(void) { return 0; }\n';

/** A tool's command and its own words, as notes of a diagnostic. */
function quoted({ command, output }: Evidence): Note[] {
  const words = output.trim().split('\n').slice(0, 12).join('\n');
  return words ? [{ message: `${joinWords(command)}\n${words}` }] : [];
}

/** Builds a program as the project's own will be built. */
function tryProgram(
  { compiler, cpuFlags, tools }: Host,
  probes: Probes,
  mode: 'compile' | 'link' | 'run',
  linkArgs: readonly string[] = [],
): Promise<Answer> {
  return probes.check({
    kind: 'verbatim',
    compiler,
    mode,
    source: EMPTY_PROGRAM,
    args: [...cpuFlags, ...tools.ambient.c, ...tools.extra.c],
    linkArgs: mode === 'compile' ? [] : [...tools.ambient.link, ...tools.extra.link, ...linkArgs],
  });
}

function cpuNamed(name: string): HostCpu {
  const known = HOST_CPUS.find((cpu) => cpu.name === name) ?? HOST_CPUS.find(({ aliases }) => aliases?.test(name));
  return known ?? { name, macros: [] };
}

function cpuFlagsOf({ name, flags }: HostCpu, { settings }: StageContext): string[] {
  if (name === 'wasm64') return ['-m64', `-sMEMORY64=${settings.flags.has('--wasm64-32bit-address-limit') ? 2 : 1}`];
  return settings.flags.has('--cpu') && flags ? flags.split(' ') : [];
}

function refuseCompiler({ cc, ccOrigin }: Tools, problem: string, details: Omit<Diagnostic, 'message'>): never {
  return fail(`the C compiler "${joinWords(cc)}"${ccOrigin ? ` (from ${ccOrigin})` : ''} ${problem}`, {
    remedy: 'Repair it or its flags, or name another with --cc=COMMAND.',
    ...details,
  });
}

async function detectCompiler(tools: Tools, cpuFlags: readonly string[], probes: Probes): Promise<Compiler> {
  const detected = await probes.detectCompiler({
    language: 'c',
    command: tools.cc,
    args: [...cpuFlags, ...tools.ambient.c, ...tools.extra.c],
    linkArgs: [...tools.ambient.link, ...tools.extra.link],
  });
  if (detected.found) return detected.value;
  const { problem, absent, evidence } = detected;
  const [first] = tools.cc;
  if (absent !== undefined) {
    refuseCompiler(tools, tools.cc.length > 1 ? `was not found: there is no program "${absent}"` : 'was not found', {
      remedy: 'Install it, or name another with --cc=COMMAND.',
      requirement: { kind: 'program', name: absent },
    });
  }
  if (problem === 'launcher')
    refuseCompiler(tools, ONLY_LAUNCHES, { remedy: `Name the compiler after it, as in --cc="${first} cc".` });
  const notes = quoted(evidence);
  if (problem === 'unsupported')
    refuseCompiler(tools, 'is neither GCC nor Clang', { notes, remedy: 'Name one of them with --cc=COMMAND.' });
  return refuseCompiler(tools, 'does not work', { notes });
}

export async function detectHost(context: StageContext, tools: Tools, probes: Probes): Promise<Host> {
  const given = context.settings.flags.value('--cpu');
  // The flags of --cpu change the word size and byte order that the macros tell.
  const compiler = await detectCompiler(tools, given ? cpuFlagsOf(cpuNamed(given), context) : [], probes);
  const defined = ({ macros }: HostSystem | HostCpu): boolean => macros.every((name) => name in compiler.macros);
  const system = HOST_SYSTEMS.find(defined) ?? { name: compiler.target.system, macros: [] };
  const cpu = given ? cpuNamed(given) : (HOST_CPUS.find(defined) ?? cpuNamed(compiler.triple.split('-')[0] ?? ''));
  return {
    system,
    cpu,
    cpuFlags: cpuFlagsOf(cpu, context),
    cross: tools.cross || system.alwaysCross === true,
    compiler,
    tools,
  };
}

export const hasThisCpu = ({ cpu }: Host): boolean => cpuNamed(machine()).name === cpu.name;

/** Whether the compiler's programs are, by their kind, for the machine that runs tsconfigure. */
export function looksNative(host: Host): boolean {
  const running = process.platform === 'win32' ? 'windows' : process.platform;
  return host.system.name === running && hasThisCpu(host);
}

/** Explains a failed link, if the compiler cannot make any program at all. */
export async function requireWorkingCompiler(host: Host, probes: Probes): Promise<void> {
  const compiled = await tryProgram(host, probes, 'compile');
  if (!compiled.ok) refuseCompiler(host.tools, 'cannot compile a program', { notes: quoted(compiled) });
  const linked = await tryProgram(host, probes, 'link');
  if (!linked.ok) refuseCompiler(host.tools, 'cannot link a program', { notes: quoted(linked) });
}

/** Refuses `--static` without a static C library now, not at the last link. */
export async function requireStaticLinking(host: Host, probes: Probes): Promise<void> {
  const linked = await tryProgram(host, probes, 'link', ['-static']);
  if (linked.ok) return;
  await requireWorkingCompiler(host, probes);
  const unfound = unfoundFiles(linked.output);
  if (!unfound.some((name) => name === 'c' || name.endsWith('.o'))) {
    const [library] = unfound;
    refuseCompiler(host.tools, 'cannot link a program with -static', {
      notes: quoted(linked),
      remedy: 'Leave out --static, or the flag that does not go with it.',
      requirement: library === undefined ? undefined : { kind: 'static-library', name: library },
    });
  }
  fail('--static needs the static C library, libc.a, and the compiler cannot link with it', {
    notes: quoted(linked),
    remedy:
      host.system.name === 'darwin' ? 'macOS has none: leave out --static.' : 'Install it, or leave out --static.',
    requirement: { kind: 'static-library', name: 'c' },
  });
}

/** A native build runs the programs that it makes, so it cannot use a cross compiler. */
export async function requireNativeCompiler(host: Host, probes: Probes): Promise<void> {
  if (host.cross || looksNative(host)) return;
  const answer = await tryProgram(host, probes, 'run');
  if (answer.ok && answer.run?.status === 0) return;
  // A compiler with flags such as -m32 may only lack its libraries.
  if (!answer.ok && host.compiler.triple.startsWith(machine()) && host.system.name === process.platform) {
    await requireWorkingCompiler(host, probes);
  }
  const { command, triple } = host.compiler;
  const prefix = /^(.*-)(?:gcc|clang|cc)(?:-[\w.-]+)?$/.exec(command[0] ?? '')?.[1] ?? `${triple}-`;
  fail(`"${joinWords(host.tools.cc)}" is a cross compiler for ${triple}: its programs do not run on this machine`, {
    remedy: `Add --cross-prefix=${prefix} to make this a cross build.`,
  });
}
