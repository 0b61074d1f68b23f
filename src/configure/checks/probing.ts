/** Puts one probe's questions to the machine, in the forms that share compiler runs. */

import { SYSTEM_HEADERS } from '../../../build-defs/checks/frame.ts';
import type { Requirement } from '../../host/diagnostics.ts';
import { versionSatisfies } from '../../meson/interpreter/version.ts';
import { printedFlags } from '../../probe/packages/pkg-config-output.ts';
import type { Answer, CheckFlags, Compiler, PkgConfigTool, Probes } from '../../probe/types.ts';
import type { Probe } from '../declared/types.ts';

export interface Refusal {
  /** A clause that can follow "because". */
  readonly text: string;
  readonly detail?: string | undefined;
  readonly requirement?: Requirement | undefined;
  /** What else is missing. */
  readonly also?: readonly Refusal[];
}

export type Fields = Readonly<Partial<Record<'cflags' | 'libs' | 'version' | 'program' | 'accepted', string>>>;

export type Finding = { readonly fields: Fields; readonly text: string } | { readonly refusal: Refusal };

export interface Bench {
  readonly probes: Probes;
  readonly compiler: Compiler;
  readonly pkgConfig: PkgConfigTool;
  readonly static: boolean;
  readonly compileArgs: readonly string[];
  readonly linkArgs: readonly string[];
  /** `-static` or `-static-pie`, where the script links its tests so. */
  linkMode(): Promise<readonly string[]>;
}

/** In a field, as in pkg-config's output, a backslash keeps a space within its word. */
const words = (text = ''): string[] =>
  (text.match(/(?:\\ |[^ \t-\r])+/g) ?? []).map((word) => word.replaceAll('\\ ', ' '));
const fieldOf = (flags: readonly string[] = []): string => flags.map((flag) => flag.replaceAll(' ', '\\ ')).join(' ');
const joined = (...texts: (string | undefined)[]): string => fieldOf(texts.flatMap(words));
const includes = (headers: readonly string[]): string => headers.map((header) => `#include <${header}>\n`).join('');

export const mergeFields = (a: Fields, b: Fields): Fields => ({
  ...a,
  ...b,
  cflags: joined(a.cflags, b.cflags),
  libs: joined(a.libs, b.libs),
});

/** Names from the C library and the kernel are all looked for after the same lines, so one compile answers them. */
const SYSTEM_PREFIX = `#ifdef __has_include\n${[...SYSTEM_HEADERS]
  .map((header) => `#if __has_include(<${header}>)\n#include <${header}>\n#endif\n`)
  .join('')}#else\n#error no __has_include\n#endif\n`;

type Step = { readonly fields: Fields } | { readonly refusal: Refusal };

async function findPackages(bench: Bench, wanted: readonly string[], linked: boolean): Promise<Step> {
  const { probes, pkgConfig: tool, compiler } = bench;
  const requests = wanted.map((text) => text.split(/\s*>=\s*/));
  const names = requests.map(([name = '']) => name);
  const needsArchives = linked && bench.static;
  const answers = await Promise.all(
    names.map((name) => probes.findPackage({ tool, name, static: bench.static, ...(needsArchives && { compiler }) })),
  );
  const [refusal, ...also] = requests.flatMap(([name = '', minimum], index): Refusal[] => {
    const found = answers[index]?.package;
    const requirement = { kind: 'pkg-config', name } as const;
    if (!found) return [{ text: `pkg-config has no ${name}`, detail: answers[index]?.output, requirement }];
    if (minimum && !versionSatisfies(found.version, `>=${minimum}`))
      return [{ text: `${name} is version ${found.version}, and ${minimum} or later is needed`, requirement }];
    return (needsArchives ? found.missingArchives : []).map((archive) => ({
      text: `a static link with ${name} needs lib${archive}.a, which is missing`,
      requirement: { kind: 'static-library', name: archive },
    }));
  });
  if (refusal) return { refusal: { ...refusal, also } };
  const first = answers[0]?.package;
  const ask = async (flag: string): Promise<string[]> =>
    printedFlags((await probes.pkgConfig(tool, [...(bench.static ? ['--static'] : []), flag, ...names])).stdout);
  const [cflags, libs] = await Promise.all([
    names.length > 1 || bench.static ? ask('--cflags') : first?.compileArgs,
    names.length > 1 ? ask('--libs') : first?.rawLinkArgs,
  ]);
  return { fields: { cflags: fieldOf(cflags), libs: fieldOf(libs), version: first?.version ?? '' } };
}

const lacksProgram = (name: string): Step => ({
  refusal: { text: `there is no program ${name || '(none is named)'}`, requirement: { kind: 'program', name } },
});

async function askConfigTool({ probes }: Bench, name: string): Promise<Step> {
  const path = probes.findProgram(name);
  if (!path) return lacksProgram(name);
  const [cflags, libs] = await Promise.all(
    ['--cflags', '--libs'].map(async (flag) => (await probes.runHelper({ command: [path, flag] })).stdout),
  );
  return { fields: { cflags: joined(cflags), libs: joined(libs) } };
}

async function runCommand({ probes }: Bench, command: readonly string[], prints = ''): Promise<Step> {
  const [name = '', ...args] = command;
  const path = name && probes.findProgram(name);
  if (!path) return lacksProgram(name);
  const { status, stdout, stderr } = await probes.runHelper({ command: [path, ...args], inputs: {} });
  if (status === 0 && stdout.includes(prints)) return { fields: {} };
  const text = `"${command.join(' ')}" ${status === 0 ? `does not print "${prints}"` : 'fails'}`;
  return { refusal: { text, detail: stderr.trim() } };
}

/** One question to the compiler, and what a no means. */
type Question = Promise<Refusal | undefined>;

const unless = async (answer: Promise<Answer>, text: string, requirement?: Requirement): Question => {
  const { ok, output } = await answer;
  return ok ? undefined : { text, detail: output, requirement };
};

const firstRefusal = async (questions: readonly Question[]): Question => (await Promise.all(questions)).find(Boolean);

function askDeclarations(bench: Bench, probe: Probe, flags: CheckFlags, shared: boolean): Question[] {
  const { headers = [], symbols = [], types = [], functions = [] } = probe;
  const { probes, compiler } = bench;
  const where = headers.length > 0 ? headers.join(', ') : 'the compiler';
  const ask = (prefix: string, name: string, isType: boolean): Promise<Answer> => {
    const common = { compiler, flags, prefix: `${prefix}#include <stddef.h>` };
    if (!isType) return probes.check({ ...common, prefix, kind: 'header-symbol', header: 'stddef.h', symbol: name });
    const [type = '', ...members] = name.split('.');
    return probes.check(
      members.length > 0 ? { ...common, kind: 'members', type, members } : { ...common, kind: 'type', type },
    );
  };
  const declared = async (name: string, isType: boolean): Promise<Answer> => {
    if (!shared) return ask(includes(headers), name, isType);
    // Where the system's headers do not get along, each name is looked for in its own.
    const [answer, control] = await Promise.all([ask(SYSTEM_PREFIX, name, isType), ask(SYSTEM_PREFIX, 'NULL', false)]);
    return control.ok ? answer : ask(includes(headers), name, isType);
  };
  return [
    ...[...symbols, ...(headers.length > 0 ? functions : [])].map((name) => [name, false] as const),
    ...types.map((name) => [name, true] as const),
  ].map(([name, isType]) => unless(declared(name, isType), `${name} is not declared by ${where}`));
}

async function askCompiler(bench: Bench, probe: Probe, fields: Fields): Question {
  const { probes, compiler } = bench;
  const { headers = [], functions = [] } = probe;
  const [cflags, libs] = [words(fields.cflags), words(fields.libs)];
  const flags: CheckFlags = { optionArgs: bench.compileArgs, dependencyArgs: cflags };
  const shared = cflags.length === 0 && headers.every((header) => SYSTEM_HEADERS.has(header));
  const present = firstRefusal(
    headers.map((name) =>
      unless(probes.check({ kind: 'header', compiler, flags, header: name }), `there is no header ${name}`, {
        kind: 'header',
        name,
      }),
    ),
  );
  // A missing library is nearly always a missing header, and all headers are looked for in one run.
  if ((!shared || libs.length > 0) && (await present)) return present;

  const library = libs.find((word) => word.startsWith('-l'))?.slice(2);
  const links = async (request: { kind: 'function'; name: string } | { kind: 'links'; source: string }): Question => {
    const mode = library || request.kind === 'function' ? await bench.linkMode() : [];
    const linkFlags = { ...flags, dependencyLinkArgs: libs, optionLinkArgs: [...bench.linkArgs, ...mode] };
    const subject = request.kind === 'function' ? request.name : 'a test program';
    const text = `${subject} does not link${libs.length > 0 ? ` with ${libs.join(' ')}` : ''}`;
    const kind = mode.length > 0 ? 'static-library' : 'library';
    return unless(
      probes.check({ ...request, compiler, flags: linkFlags }),
      text,
      library ? { kind, name: library } : undefined,
    );
  };
  const questions = [present, ...askDeclarations(bench, probe, flags, shared)];
  questions.push(...functions.map((name) => links({ kind: 'function', name })));
  if (probe.links !== undefined) questions.push(links({ kind: 'links', source: includes(headers) + probe.links }));
  if (probe.compiles !== undefined) {
    const answer = probes.check({ kind: 'compiles', compiler, flags, source: includes(headers) + probe.compiles });
    questions.push(unless(answer, 'a test program does not compile'));
  }
  return firstRefusal(questions);
}

function describeSuccess(probe: Probe, { version }: Fields): string {
  const packages = probe.packages?.map((text, index) => `${text.split(/\s/)[0]}${index === 0 ? ` ${version}` : ''}`);
  const { configTool = [], program = [], headers = [], symbols = [], types = [], functions = [] } = probe;
  const found = [packages ?? [], configTool, program, headers, symbols, types, functions].flat();
  if (found.length > 0) return `${found.join(', ')} ${found.length > 1 ? 'were' : 'was'} found`;
  if (probe.runs) return `"${probe.runs.join(' ')}" works`;
  return probe.links || probe.compiles ? `a test program ${probe.links ? 'links' : 'compiles'}` : '';
}

/** `probe` has its templates filled in. A package of a `required` probe must be fit to link even if nothing is linked. */
export async function examine(bench: Bench, probe: Probe, required: boolean): Promise<Finding> {
  const linked = required || probe.functions !== undefined || probe.links !== undefined;
  const steps: (() => Step | Promise<Step>)[] = [];
  const { packages, configTool, program, runs } = probe;
  if (packages) steps.push(() => findPackages(bench, packages, linked));
  if (configTool) steps.push(() => askConfigTool(bench, configTool));
  if (program !== undefined) {
    const path = program && bench.probes.findProgram(program);
    steps.push(() => (path ? { fields: { program: path } } : lacksProgram(program)));
  }
  if (runs) steps.push(() => runCommand(bench, runs, probe.prints));
  let fields: Fields = {};
  for (const step of steps) {
    const result = await step();
    if ('refusal' in result) return result;
    fields = mergeFields(fields, result.fields);
  }
  fields = { ...fields, cflags: joined(probe.cflags, fields.cflags), libs: joined(fields.libs, probe.libs) };
  const refusal = await askCompiler(bench, probe, fields);
  if (refusal) return { refusal };
  for (const name of probe.optionalPackages ?? []) {
    const extra = await findPackages(bench, [name], false);
    if ('fields' in extra) fields = { ...mergeFields(fields, extra.fields), version: fields.version ?? '' };
  }
  return { fields, text: describeSuccess(probe, fields) };
}

/** Those of the flags that the compiler knows. */
export async function acceptedFlags(
  { probes, compiler, compileArgs }: Bench,
  flags: readonly string[],
): Promise<string> {
  // Some warnings are known only together with -Wall.
  const checkFlags = { optionArgs: [...compileArgs, '-Wall'] };
  const answers = await Promise.all(
    flags.map((flag) => probes.check({ kind: 'flag', compiler, flags: checkFlags, tested: [flag] })),
  );
  return flags.filter((_, index) => answers[index]?.ok).join(' ');
}
