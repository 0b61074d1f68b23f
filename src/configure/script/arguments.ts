/** The command line and the environment that a tree's script is given. */
import { delimiter } from 'node:path';
import { HOST_TOOLS } from '../../../build-defs/hosts.ts';
import type { Environment } from '../../host/environment.ts';
import { findOnPath } from '../../host/path-search.ts';
import { splitWords } from '../../host/shell-words.ts';
import type { PkgConfigTool } from '../../probe/types.ts';
import { unescapeCharacters } from '../../shell/bytes.ts';
import { commandOf, type StageContext } from '../context.ts';
import { type FlagSpec, flagsOfScope, matchFlag, splitFlag } from '../flags/flag-table.ts';
import type { Tools, Utility } from '../toolchain/tools.ts';
import { asOneWord, asShellWords, asValue, asWords, pathEscaper } from './escaping.ts';

export interface ScriptArgument {
  /** As the script gets it. */
  readonly word: string;
  /** As the user wrote it; absent for one that tsconfigure adds. */
  readonly typed: string | undefined;
  /** Its entry in the stage's own table. */
  readonly spec: FlagSpec | undefined;
}

/** Makes one program of a command with arguments, for a script that takes only a program. */
export type AsProgram = (command: readonly string[]) => string;

const COMMAND_VARIABLES = ['CC', 'CXX', 'CCAS', 'CPP', 'MAKE', ...Object.values(HOST_TOOLS)];
const FLAG_VARIABLES = ['CFLAGS', 'CXXFLAGS', 'OBJCFLAGS', 'LDFLAGS'];

/** The script runs in the build directory, so a relative path must be made absolute. */
function valueFor(
  { name, value: kind }: FlagSpec,
  value: string,
  { cwd }: StageContext,
  tools: Tools,
  asProgram: AsProgram,
): string {
  if (name === '--python' && value !== '') return asOneWord(asProgram(commandOf(value, cwd)));
  if (name === '--cross-prefix') return asOneWord(tools.prefix);
  if (kind === 'COMMAND' || kind === 'PROGRAM') return asWords(commandOf(value, cwd));
  if (kind === 'FLAGS') return asWords(splitWords(value));
  if (name === '--target-list') return [...new Set(value.split(/[\s,]+/))].filter(Boolean).join(',');
  return kind === 'PREFIX' ? asOneWord(value) : asValue(value);
}

/** What tsconfigure's own flags, and its wider search for compilers, mean to a script. */
function impliedArguments({ settings: { flags }, session: { env }, cwd }: StageContext, tools: Tools): string[] {
  const words: string[] = [];
  if (tools.cross && !flags.has('--cross-prefix')) words.push('--cross-prefix=');
  if (tools.sysroot) words.push(`--extra-cflags=${asOneWord(`--sysroot=${tools.sysroot}`)}`);
  const isDefault = (variable: string, usual: string): boolean =>
    !tools.prefix && !env[variable] && findOnPath(usual, env) === undefined;
  if (!flags.has('--cc') && (tools.filed.has('c') || isDefault('CC', 'cc'))) {
    words.push(`--cc=${asWords(tools.cc)}`);
  }
  if (!flags.has('--cxx') && (tools.filed.has('cpp') || isDefault('CXX', 'c++')))
    words.push(`--cxx=${asWords(tools.cxx)}`);
  const hostCc = env.CC_FOR_BUILD ? commandOf(env.CC_FOR_BUILD, cwd) : tools.hostCc;
  if (tools.cross && !flags.has('--host-cc') && hostCc.join() !== 'cc') words.push(`--host-cc=${asWords(hostCc)}`);
  return words;
}

export function scriptArguments(
  context: StageContext,
  args: readonly string[],
  tools: Tools,
  asProgram: AsProgram,
): ScriptArgument[] {
  const specs = flagsOfScope('project', 'emulator');
  const escapePaths = pathEscaper([context.tree.sourceDir, context.session.buildDir]);
  const given = args.flatMap((typed): ScriptArgument[] => {
    if (typed.startsWith('-D'))
      return [{ word: asOneWord(typed), typed, spec: specs.find(({ name }) => name === '-D') }];
    const spec = matchFlag(typed, specs)?.spec;
    const { head, value } = splitFlag(typed);
    // Only these two values say something of the tree. Any other names a Meson, and tsconfigure is that.
    if (spec?.own || (spec?.name === '--meson' && value !== 'git' && value !== 'internal')) return [];
    if (value === undefined) return [{ word: typed, typed, spec }];
    const escaped = spec ? valueFor(spec, value, context, tools, asProgram) : asValue(value);
    return [{ word: `${head}=${escapePaths(escaped)}`, typed, spec }];
  });
  const implied = impliedArguments(context, tools).map((word) => ({ word, typed: undefined, spec: undefined }));
  return [...implied, ...given];
}

/** `packages` says where the script's pkg-config is to look, if flags of tsconfigure's own have a say in that. */
export function scriptEnvironment(
  { tree, session, settings, cwd }: StageContext,
  tools: Tools,
  packages: PkgConfigTool | undefined,
  asProgram: AsProgram,
): Environment {
  const escapePaths = pathEscaper([tree.sourceDir, session.buildDir]);
  const env: Record<string, string> = {};
  for (const [name, value] of Object.entries(session.env)) {
    if (value === undefined) continue;
    if (COMMAND_VARIABLES.includes(name)) env[name] = asWords(commandOf(value, cwd));
    else if (FLAG_VARIABLES.includes(name)) env[name] = asWords(splitWords(value));
    else if (name === 'PYTHON' && value !== '') env[name] = asOneWord(asProgram(commandOf(value, cwd)));
    else if (name === 'PATH') env[name] = value.split(delimiter).map(asOneWord).join(delimiter);
    else env[name] = escapePaths(value);
  }
  // Scripts look for a Python before they read their flags, and the one on the PATH may be a slow shim.
  const python = settings.flags.value('--python');
  if (python && !env.PYTHON) env.PYTHON = asOneWord(asProgram(commandOf(python, cwd)));
  for (const [name, variable] of Object.entries(HOST_TOOLS)) {
    const chosenHere = tools.filed.has(name) || (name === 'pkg-config' && tools.sysroot);
    if (chosenHere) env[variable] = asWords(tools.utilities[name as Utility]);
  }
  if (packages?.path) env.PKG_CONFIG_PATH = packages.path.join(delimiter);
  if (packages?.libdir) env.PKG_CONFIG_LIBDIR = packages.libdir.join(delimiter);
  if (packages?.sysroot) env.PKG_CONFIG_SYSROOT_DIR = packages.sysroot;
  return env;
}

/** The environment that a script gives Meson. A variable that it has left alone is as the user had it. */
export function environmentAfter(original: Environment, given: Environment, now: Environment): Environment {
  const entries = Object.entries(now).map(([name, value = '']) => {
    if (value === given[name]) return [name, original[name]];
    const holdsWords = COMMAND_VARIABLES.includes(name) || FLAG_VARIABLES.includes(name);
    return [name, holdsWords ? asShellWords(value) : unescapeCharacters(value)];
  });
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
}
