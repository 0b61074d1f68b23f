/** Finding the compilers of `project()` and `add_languages()`. */

import type { Machine, PerLanguage, PerMachine, Toolchain } from '../../graph/toolchains.ts';
import { type Diagnostic, DiagnosticError } from '../../host/diagnostics.ts';
import { isAbsolute } from '../../host/paths.ts';
import { joinWords } from '../../host/shell-words.ts';
import { didYouMean } from '../../host/suggest.ts';
import { LANGUAGE_NAMES } from '../../probe/languages.ts';
import type { Archiver, Compiler, Detected, Evidence, Language } from '../../probe/types.ts';
import type { Context, Run } from '../interpreter/context.ts';
import { OTHER_LANGUAGES } from '../options/builtin.ts';
import { optionsOf } from '../options/of-run.ts';
import { oncePerRun } from '../state.ts';
import {
  binariesOf,
  binaryEntry,
  COMPILER_VARIABLES,
  exeWrapper,
  isCross,
  machineFiles,
  machineInfo,
  machineOf,
  machineSwitch,
  refineBuildMachine,
  runsHere,
} from './machines.ts';
import { hasStandard } from './standards.ts';

type Compilers = Partial<Record<Language, Compiler>>;

const USUAL_COMPILERS: Readonly<Record<Language, readonly string[]>> = {
  c: ['cc', 'gcc', 'clang'],
  cpp: ['c++', 'g++', 'clang++'],
  objc: ['clang', 'gcc'],
  objcpp: ['clang++', 'g++'],
};

const isLanguage = (name: string): name is Language => Object.hasOwn(LANGUAGE_NAMES, name);

const compilerTable = (): PerMachine<Compilers> => ({ build: {}, host: {} });

/** These three are by the machine whose tools are used, so the build machine's are empty in a native build. */
const accepted = oncePerRun(compilerTable);
const archivers = oncePerRun((): Partial<Record<Machine, Archiver>> => ({}));
/** Detected, but perhaps not yet tried: all that the look-ahead needs to queue their checks. */
const foreseen = oncePerRun(compilerTable);

const toolsOf = (run: Run, machine: Machine): Machine => machineOf(run, machine === 'build');

/** The compilers of all projects so far. */
export function compilersOf(run: Run, machine: Machine): PerLanguage<Compiler> {
  return accepted(run)[toolsOf(run, machine)];
}

/** The compilers that the current project has asked for. */
export function projectCompilers({ run, project, guessing }: Context, machine: Machine): PerLanguage<Compiler> {
  const own = project.state.get(compilerTable)[toolsOf(run, machine)];
  return guessing ? { ...own, ...foreseen(run)[toolsOf(run, machine)] } : own;
}

/** The compilers that a check may use: the project's own, and those that other projects have found. */
export function usableCompilers(context: Context, machine: Machine): PerLanguage<Compiler> {
  return { ...compilersOf(context.run, machine), ...projectCompilers(context, machine) };
}

/** What selects the linker that `c_ld` or CC_LD names. */
function linkerArgs(run: Run, machine: Machine, language: Language): readonly string[] {
  const [name] = binaryEntry(run, machine, `${language}_ld`) ?? [];
  if (name === undefined) return [];
  return [`-fuse-ld=${isAbsolute(name) ? name : name.replace(/^ld\./, '')}`];
}

/** The user's own flags, which every check gets. */
export function userFlags(run: Run, machine: Machine, language: Language) {
  const options = optionsOf(run);
  return {
    optionArgs: options.list(`${language}_args`, { machine }),
    optionLinkArgs: [...linkerArgs(run, machine, language), ...options.linkArguments(language, { machine })],
  };
}

function toolchainOf(run: Run, machine: Machine): Toolchain {
  const compilers = compilersOf(run, machine);
  const languages = Object.keys(compilers).filter(isLanguage);
  return {
    machine: machineInfo(run, machine),
    compilers,
    linkerArgs: Object.fromEntries(languages.map((language) => [language, linkerArgs(run, machine, language)])),
    archiver: archivers(run)[toolsOf(run, machine)],
    binaries: Object.fromEntries(binariesOf(run)[machine]),
    runsHere: runsHere(run, machine),
    exeWrapper: machine === 'host' ? exeWrapper(run) : undefined,
  };
}

export function toolchainsOf(run: Run): PerMachine<Toolchain> {
  return { build: toolchainOf(run, 'build'), host: toolchainOf(run, 'host') };
}

/** A compiler, or why there is none. */
type Finding = Compiler | Diagnostic;

const quote = ({ command, output }: Evidence): NonNullable<Diagnostic['notes']> =>
  output.trim() ? [{ message: `${joinWords(command)}\n${output.trim()}` }] : [];

async function detect({ run, probes }: Context, machine: Machine, language: Language): Promise<Finding> {
  const { title } = LANGUAGE_NAMES[language];
  const usual = USUAL_COMPILERS[language];
  const named = binaryEntry(run, machine, language);
  const foreign = machine === 'host' && isCross(run) && machineFiles(run).host.has('host_machine');
  if (!named && foreign && !runsHere(run, 'host')) {
    return { message: `the cross file names no ${title} compiler`, remedy: `Add ${language} to its [binaries].` };
  }
  const linkArgs = userFlags(run, machine, language).optionLinkArgs;
  // As Meson does, a compiler cache that is installed is used unless the compiler is named.
  const cache = named ? [] : ['sccache', 'ccache'].flatMap((name) => probes.findProgram(name) ?? []).slice(0, 1);
  const failures: Exclude<Detected<Compiler>, { found: true }>[] = [];
  for (const command of named ? [named] : usual.map((name) => [...cache, name])) {
    const detected = await probes.detectCompiler({ language, command, linkArgs });
    if (detected.found) return detected.value;
    failures.push(detected);
  }
  const telling = failures.find(({ problem }) => problem !== 'missing') ?? (named && failures[0]);
  const variable = `${COMPILER_VARIABLES[language]}${machine === 'build' ? '_FOR_BUILD' : ''}`;
  if (!telling) {
    return {
      message: `no ${title} compiler was found (tried ${usual.join(', ')})`,
      remedy: `Install one, or name it with ${variable}.`,
      requirement: { kind: 'program', name: usual[0] ?? '' },
    };
  }
  const { problem, reason, evidence, absent } = telling;
  const remedies = {
    missing: `Install it, or name another with ${variable}.`,
    broken: `Repair it, or name another with ${variable}.`,
    unsupported: `Name GCC or Clang with ${variable}.`,
    launcher: `Name the compiler after it, as in ${variable}="${named?.[0]} ${usual[0]}".`,
  };
  const requirement = absent === undefined ? undefined : ({ kind: 'program', name: absent } as const);
  return { message: reason, notes: quote(evidence), remedy: remedies[problem], requirement };
}

async function tryOut({ run, probes }: Context, machine: Machine, compiler: Compiler): Promise<Finding> {
  if (machineSwitch(run, 'host', 'skip_sanity_check')) return compiler;
  const { language } = compiler;
  const native = machine === 'build' || !isCross(run);
  const answer = await probes.check({
    kind: 'sanity',
    compiler,
    compileOnly: !native && !binaryEntry(run, machine, 'exe_wrapper'),
    run: native,
    flags: userFlags(run, machine, language),
  });
  if (answer.ok) return compiler;
  const subject = `the ${LANGUAGE_NAMES[language].title} compiler "${joinWords(compiler.command)}"`;
  return answer.run
    ? {
        message: `programs made by ${subject} do not run here`,
        notes: quote(answer),
        remedy: 'If it is a cross compiler, use --cross-prefix or --cross-file.',
      }
    : { message: `${subject} cannot make programs`, notes: quote(answer) };
}

function archiverCandidates(run: Run, machine: Machine, { id, version }: Compiler): (readonly string[])[] {
  const named = binaryEntry(run, machine, 'ar');
  // A compiler's own archiver understands its objects for link-time optimization.
  const own = id === 'gcc' ? ['gcc-ar'] : [`llvm-ar-${Number.parseInt(version, 10)}`, 'llvm-ar'];
  return named ? [named] : [...own, 'ar', 'gar'].map((name) => [name]);
}

function unknownLanguage(name: string): Diagnostic {
  const built = 'It builds C, C++, Objective-C, Objective-C++ and assembly.';
  return OTHER_LANGUAGES.has(name)
    ? { message: `tsconfigure does not build the language ${name}`, remedy: built }
    : { message: `there is no language "${name}"`, remedy: didYouMean(name, Object.keys(LANGUAGE_NAMES)) ?? built };
}

async function find(context: Context, machine: Machine, name: string): Promise<Finding> {
  if (!isLanguage(name)) return unknownLanguage(name);
  const { run, probes } = context;
  const known = accepted(run)[machine][name];
  if (known) return known;
  const detected = await detect(context, machine, name);
  if ('message' in detected) return detected;
  foreseen(run)[machine][name] = detected;
  const [finding] = await Promise.all([
    tryOut(context, machine, detected),
    archivers(run)[machine] ?? probes.detectArchiver(archiverCandidates(run, machine, detected)),
  ]);
  if ('message' in finding) delete foreseen(run)[machine][name];
  return finding;
}

async function accept(context: Context, machine: Machine, compiler: Compiler): Promise<void> {
  const { run, project, probes } = context;
  const { language, command, id, version } = compiler;
  project.state.get(compilerTable)[machine][language] = compiler;
  if (accepted(run)[machine][language]) return;
  accepted(run)[machine][language] = compiler;
  optionsOf(run).addLanguage(language, machine, (standard) => hasStandard(compiler, standard));
  if (machine === toolsOf(run, 'build')) refineBuildMachine(run, compiler.target);
  context.status(
    `${LANGUAGE_NAMES[language].title} compiler for the ${machine} machine: ${joinWords(command)} (${id} ${version})`,
  );
  if (archivers(run)[machine]) return;
  const archiver = await probes.detectArchiver(archiverCandidates(run, machine, compiler));
  if (archiver.found) archivers(run)[machine] = archiver.value;
}

/**
 * Gives the project compilers for these languages, and returns whether all were found. With `both` machines, those of
 * the build machine are never required.
 */
export async function addLanguages(
  context: Context,
  names: readonly string[],
  machines: Machine | 'both',
  required: boolean,
): Promise<boolean> {
  const { run } = context;
  const [main, ...others] = new Set(
    (machines === 'both' ? (['host', 'build'] as const) : [machines]).map((it) => toolsOf(run, it)),
  );
  const wanted = [main ?? 'host', ...others].flatMap((machine) =>
    [...new Set(names.map((name) => name.toLowerCase()))].sort().map((name) => ({ machine, name })),
  );
  const findings = await Promise.all(wanted.map(({ machine, name }) => find(context, machine, name)));
  for (const [index, { machine, name }] of wanted.entries()) {
    const finding = findings[index] as Finding;
    const missing = 'message' in finding;
    if (missing && required && machine === main) throw new DiagnosticError(finding);
    context.lookedUp(
      `Compiler for ${name}`,
      { kind: 'compiler', name, found: !missing },
      missing ? [finding, ...(finding.notes ?? [])].map(({ message }) => message).join('\n') : finding.banner,
    );
    if (missing) context.status(`Compiler for ${name} on the ${machine} machine: no (${finding.message})`);
    else if (!context.guessing) await accept(context, machine, finding);
  }
  return findings.every((finding) => !('message' in finding));
}
