/** Puts a check's questions to the machine, in the forms that share compiler runs. */

import { type Requirement, wrongVersion } from '../../host/diagnostics.ts';
import { versionSatisfies } from '../../meson/interpreter/version.ts';
import { unfoundFiles } from '../../probe/checks/messages.ts';
import { printedFlags } from '../../probe/packages/pkg-config-output.ts';
import type { Answer, CheckFlags, PackageAnswer, PackageFault } from '../../probe/types.ts';
import { unescapeCharacters } from '../../shell/bytes.ts';
import { asOneWord, asWords, wordsOf } from '../script/escaping.ts';
import type { Bench } from './bench.ts';
import type { Probe } from './types.ts';

export interface Refusal {
  /** A clause that can follow "because". */
  readonly text: string;
  readonly detail?: string | undefined;
  readonly requirement?: Requirement | undefined;
  /** What else is missing. */
  readonly also?: readonly Refusal[];
}

/** Escaped as a script's values are. */
export type Fields = Readonly<Partial<Record<'cflags' | 'libs' | 'version' | 'program' | 'accepted', string>>>;

export type Finding = { readonly fields: Fields } | { readonly refusal: Refusal };

const joined = (...texts: (string | undefined)[]): string => texts.filter(Boolean).join(' ').trim();

export const mergeFields = (first: Fields, second: Fields): Fields => ({
  ...first,
  ...second,
  cflags: joined(first.cflags, second.cflags),
  libs: joined(first.libs, second.libs),
});

async function findPackages(bench: Bench, wanted: readonly string[], linked: boolean): Promise<Finding> {
  const { probes, pkgConfig: tool, host, isStatic } = bench;
  const requests = wanted.map((text) => unescapeCharacters(text).split(/\s*>=\s*/));
  const names = requests.map(([name = '']) => name);
  const needsArchives = linked && isStatic;
  const common = { tool, static: isStatic, ...(needsArchives && { compiler: host.compiler }) };
  const answers = await Promise.all(names.map((name) => probes.findPackage({ ...common, name })));
  const [refusal, ...also] = requests.flatMap(([name = '', minimum], index): Refusal[] => {
    const { package: found, fault, output } = answers[index] as PackageAnswer;
    if (!found) {
      const { message, remedy, requirement } = fault as PackageFault;
      const isAbsent = requirement.name === name && requirement.installed === undefined;
      return [{ text: isAbsent ? `pkg-config has no ${name}` : message, detail: remedy ?? output, requirement }];
    }
    if (minimum && !versionSatisfies(found.version, `>=${minimum}`)) {
      const requirement = { kind: 'pkg-config', name, installed: found.version } as const;
      return [{ text: `${name}: ${wrongVersion(found.version, `${minimum} or later`)}`, requirement }];
    }
    return (needsArchives ? found.missingArchives : []).map((archive) => ({
      text: `a static link with ${name} needs lib${archive}.a, which is missing`,
      requirement: { kind: 'static-library', name: archive },
    }));
  });
  if (refusal) return { refusal: { ...refusal, also } };
  const ask = async (flag: string): Promise<string> =>
    asWords(printedFlags((await probes.pkgConfig(tool, [...(isStatic ? ['--static'] : []), flag, ...names])).stdout));
  const [cflags, libs] = await Promise.all([ask('--cflags'), ask('--libs')]);
  return { fields: { cflags, libs, version: answers[0]?.package?.version ?? '' } };
}

/** Hands a program's path to `use`, if there is such a program. */
async function withProgram(
  { probes }: Bench,
  name: string,
  use: (path: string) => Promise<Finding> | Finding,
): Promise<Finding> {
  const path = name && probes.findProgram(name);
  if (path) return use(path);
  return {
    refusal: { text: `there is no program ${name || '(none is named)'}`, requirement: { kind: 'program', name } },
  };
}

function askConfigTool(bench: Bench, name: string): Promise<Finding> {
  return withProgram(bench, name, async (path) => {
    const ask = async (flag: string): Promise<string> =>
      asWords(printedFlags((await bench.probes.runHelper({ command: [path, flag] })).stdout));
    return { fields: { cflags: await ask('--cflags'), libs: await ask('--libs') } };
  });
}

function runCommand(bench: Bench, command: readonly string[], prints = ''): Promise<Finding> {
  const [name = '', ...args] = command;
  return withProgram(bench, name, async (path) => {
    const { status, stdout, stderr } = await bench.probes.runHelper({ command: [path, ...args], inputs: {} });
    if (status === 0 && stdout.includes(prints)) return { fields: {} };
    const text = `"${command.join(' ')}" ${status === 0 ? `does not print "${prints}"` : 'fails'}`;
    return { refusal: { text, detail: stderr.trim() } };
  });
}

async function unless(answer: Promise<Answer>, text: string, requirement?: Requirement): Promise<Refusal | undefined> {
  const { ok, output } = await answer;
  return ok ? undefined : { text, detail: output, requirement };
}

async function askCompiler(bench: Bench, probe: Probe, fields: Fields): Promise<Refusal | undefined> {
  const { probes, host } = bench;
  const { headers = [], symbols = [], types = [], functions = [], links, compiles } = probe;
  const flags: CheckFlags = { optionArgs: bench.compileArgs, dependencyArgs: wordsOf(fields.cflags ?? '') };
  const compiling = { compiler: host.compiler, flags };
  const present = headers.map((name) =>
    unless(probes.check({ ...compiling, kind: 'header', header: name }), `there is no header ${name}`, {
      kind: 'header',
      name,
    }),
  );
  const missing = (await Promise.all(present)).find(Boolean);
  if (missing) return missing;

  const prefix = headers.map((header) => `#include <${header}>\n`).join('');
  const declares = (name: string, answer: Promise<Answer>): Promise<Refusal | undefined> =>
    unless(answer, `${name} is not declared by ${headers.join(', ') || 'the compiler'}`);
  const hasSymbol = (symbol: string): Promise<Refusal | undefined> =>
    declares(symbol, probes.check({ ...compiling, kind: 'header-symbol', prefix, header: 'stddef.h', symbol }));
  const hasType = (name: string): Promise<Refusal | undefined> => {
    const [type = '', ...members] = name.split('.');
    const request = { ...compiling, prefix: `${prefix}#include <stddef.h>`, type };
    const hasMembers = members.length > 0;
    return declares(
      name,
      probes.check(hasMembers ? { ...request, kind: 'members', members } : { ...request, kind: 'type' }),
    );
  };

  const libs = wordsOf(fields.libs ?? '');
  const linking = { ...compiling, flags: { ...flags, dependencyLinkArgs: libs, optionLinkArgs: bench.linkArgs } };
  const kind = bench.isStatic ? 'static-library' : 'library';
  const isLinked = async (subject: string, answer: Promise<Answer>): Promise<Refusal | undefined> => {
    const text = `${subject} does not link${libs.length > 0 ? ` with ${libs.join(' ')}` : ''}`;
    // A library that is there and lacks the function is not to be installed.
    const library = unfoundFiles((await answer).output).find((name) => libs.includes(`-l${name}`));
    return unless(answer, text, library ? { kind, name: library } : undefined);
  };

  const questions = [
    ...[...symbols, ...(headers.length > 0 ? functions : [])].map(hasSymbol),
    ...types.map(hasType),
    ...functions.map((name) => isLinked(name, probes.check({ ...linking, kind: 'function', name }))),
  ];
  if (links !== undefined)
    questions.push(isLinked('a test program', probes.check({ ...linking, kind: 'links', source: prefix + links })));
  if (compiles !== undefined) {
    const answer = probes.check({ ...compiling, kind: 'compiles', source: prefix + compiles });
    questions.push(unless(answer, 'a test program does not compile'));
  }
  return (await Promise.all(questions)).find(Boolean);
}

/** What a yes means. It is empty for a probe that asks nothing. */
export function describeSuccess(probe: Probe): string {
  const {
    packages = [],
    configTool = [],
    program = [],
    headers = [],
    symbols = [],
    types = [],
    functions = [],
  } = probe;
  const found = [packages, configTool, program, headers, symbols, types, functions].flat();
  if (found.length > 0) return `${found.join(', ')} ${found.length > 1 ? 'were' : 'was'} found`;
  if (probe.runs) return `"${probe.runs.join(' ')}" works`;
  if (probe.links !== undefined) return 'a test program links';
  return probe.compiles === undefined ? '' : 'a test program compiles';
}

/** `probe` has its templates filled in. A package of a `required` probe must be fit to link even if nothing is linked. */
export async function examine(bench: Bench, probe: Probe, required: boolean): Promise<Finding> {
  const { packages, configTool, program, runs } = probe;
  const linked = required || probe.functions !== undefined || probe.links !== undefined;
  const steps: (() => Promise<Finding>)[] = [];
  if (packages?.length) steps.push(() => findPackages(bench, packages, linked));
  if (configTool) steps.push(() => askConfigTool(bench, configTool));
  if (program !== undefined)
    steps.push(() =>
      withProgram(bench, unescapeCharacters(program), (path) => ({ fields: { program: asOneWord(path) } })),
    );
  if (runs) steps.push(() => runCommand(bench, runs.map(unescapeCharacters), probe.prints));
  let fields: Fields = { cflags: probe.cflags ?? '' };
  for (const step of steps) {
    const finding = await step();
    if ('refusal' in finding) return finding;
    fields = mergeFields(fields, finding.fields);
  }
  fields = mergeFields(fields, { libs: probe.libs ?? '' });
  const refusal = await askCompiler(bench, probe, fields);
  if (refusal) return { refusal };
  for (const name of probe.optionalPackages ?? []) {
    const extra = await findPackages(bench, [name], false);
    if ('fields' in extra) fields = mergeFields(fields, { ...extra.fields, version: fields.version ?? '' });
  }
  return { fields };
}

/** Those of the flags that the compiler knows. */
export async function acceptedFlags({ probes, host, compileArgs }: Bench, text: string): Promise<string> {
  const tested = wordsOf(text);
  // Some warnings are known only together with -Wall.
  const common = { compiler: host.compiler, flags: { optionArgs: [...compileArgs, '-Wall'] } };
  const answers = await Promise.all(tested.map((flag) => probes.check({ ...common, kind: 'flag', tested: [flag] })));
  return asWords(tested.filter((_, index) => answers[index]?.ok));
}
