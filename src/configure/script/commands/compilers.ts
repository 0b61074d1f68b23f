/** A script's compiler commands as probes, which gives them the cache and the look-ahead. */
import type { CauseId } from '../../../graph/causes.ts';
import type { Environment } from '../../../host/environment.ts';
import { basename, isAbsolute } from '../../../host/paths.ts';
import { missingHeader, unfoundFiles } from '../../../probe/checks/messages.ts';
import { wordsOf } from '../../../probe/shortcuts/flags.ts';
import type { Answer, Compiler, Probes, VerbatimCheck } from '../../../probe/types.ts';
import { hasEscapes, unescapeCharacters } from '../../../shell/bytes.ts';
import { pathFrom } from '../../../shell/paths.ts';
import { plainEnvironment } from '../../../shell/real-programs.ts';
import { type DeferredContent, NULL_DEVICE } from '../../../shell/staged-files.ts';
import type { Tracer } from '../../../shell/tracer.ts';
import type { ProgramCall, Result } from '../../../shell/types.ts';
import { type CompilerCommand, compilerWordCount, languageOf, readCompilerCommand } from './compiler-command.ts';
import { builtInFolders, placesRead, readLinkInputs, readSource } from './compiler-inputs.ts';
import { CompilerOutput } from './compiler-output.ts';
import { recordLookup } from './lookups.ts';
import { askToolReport, isToolReport } from './tool-reports.ts';
import type { CommandStandIn } from './types.ts';
import { areOnDisk, hasChangedAny, isUnread, printedResult, programFor, realPathOf } from './visibility.ts';

/** They make a compiler write a file, and probes run without them. */
const WRITING_VARIABLES = ['DEPENDENCIES_OUTPUT', 'SUNPRO_DEPENDENCIES'];

/** Whether what the command leaves behind can be given exactly. */
function hasPlainOutput(call: ProgramCall, command: CompilerCommand): boolean {
  const { mode, output, source, omitsLineMarkers, before, after } = command;
  if (mode === 'preprocess') {
    // Line markers would name the probe's copy of the source.
    const lacksMarkers = omitsLineMarkers || wordsOf([...before, ...after]).includes('-dM');
    return output === NULL_DEVICE || (output === undefined && (lacksMarkers || isUnread(call.outputs[0])));
  }
  if (output === undefined || !call.outputs.every(isUnread)) return false;
  if (output === NULL_DEVICE) return true;
  const { files, cwd } = call;
  const path = pathFrom(cwd, output);
  const inputs = [...(source ? [source] : []), ...[...before, ...after].flatMap(({ paths }) => paths)];
  if (inputs.some((input) => basename(input) === basename(output))) return false;
  return (files.linkStatus(path)?.kind ?? 'file') === 'file' && files.canReplace(path) && files.canWrite(path);
}

/** Takes the leading flags that choose the toolchain as Meson will be given them, so that one detection serves both. */
async function detectCompiler(
  call: ProgramCall,
  leading: readonly string[],
  { source, before }: CompilerCommand,
  env: Environment,
  probes: Probes,
): Promise<Compiler | undefined> {
  const program = programFor(call, env);
  const [, ...rest] = leading;
  if (program === undefined || rest.some((word) => word.includes('/') && !isAbsolute(word))) return undefined;
  const names = [program, ...rest];
  const path = rest.length > 0 ? probes.findProgram(rest.at(-1) ?? '') : call.path;
  if (path === undefined || !areOnDisk(call, [path])) return undefined;
  const isForCpp = [path, realPathOf(call, path) ?? ''].some((each) => basename(each).includes('++'));
  const language = languageOf(source ?? '') ?? (isForCpp ? 'cpp' : 'c');
  // Such a driver takes C for C++, whose folders the cache would not watch.
  if (isForCpp && !language.endsWith('cpp')) return undefined;
  const [first] = before;
  const abi = first?.choosesToolchain === 'always' ? first.words.filter((word) => /^-m\w+$/.test(word)) : [];
  const detected = await probes.detectCompiler({ language, command: [...names, ...abi] });
  return detected.found ? detected.value : undefined;
}

async function checkOf(
  call: ProgramCall,
  leading: readonly string[],
  command: CompilerCommand,
  env: Environment,
  probes: Probes,
): Promise<VerbatimCheck | undefined> {
  const { mode, source: name, before, after } = command;
  const flags = [...before, ...after];
  const source = name === undefined ? undefined : await readSource(call, name);
  const files = await readLinkInputs(call, flags);
  if (!files) return undefined;
  const hasFiles = Object.keys(files).length > 0;
  if (name === undefined ? !hasFiles : source === undefined) return undefined;
  const compiler = await detectCompiler(call, leading, command, env, probes);
  // A C++ driver takes its standard input for C.
  if (!compiler || (name === '-' && compiler.language !== 'c' && source?.trim() !== '')) return undefined;
  const places = placesRead(flags, env).filter((path) => files[path] === undefined);
  if (!areOnDisk(call, places) || hasChangedAny(call, builtInFolders(compiler))) return undefined;
  const own = wordsOf(before).slice(compiler.command.length - 1);
  const words = mode === 'link' ? { args: own, linkArgs: wordsOf(after) } : { args: [...own, ...wordsOf(after)] };
  return { kind: 'verbatim', compiler, mode, source, name, ...words, ...(hasFiles && { files }) };
}

function recordAnswer(call: ProgramCall, tracer: Tracer, check: VerbatimCheck, { ok, output }: Answer): CauseId[] {
  const header = ok ? undefined : missingHeader(output);
  if (header !== undefined) {
    return recordLookup(call, tracer, `Header "${header}"`, { kind: 'header', name: header, found: false }, output);
  }
  const library = ok ? undefined : unfoundFiles(output).find((name) => check.linkArgs?.includes(`-l${name}`));
  if (library !== undefined) {
    const isStatic = call.words.some((word) => word === '-static' || word === '-static-pie');
    const [title, kind] = isStatic ? (['Static library', 'archive'] as const) : (['Library', 'library'] as const);
    return recordLookup(call, tracer, `${title} "${library}"`, { kind, name: library, found: false }, output);
  }
  const title = `Test program ${{ preprocess: 'preprocesses', compile: 'compiles', link: 'links', run: 'runs' }[check.mode]}`;
  return recordLookup(call, tracer, title, { kind: 'build', name: '', found: ok }, ok ? '' : output);
}

/** A tool makes its output anew, whatever the mode of the old one. */
function replaceOutput(
  { files, cwd }: ProgramCall,
  { output, mode, before, after }: CompilerCommand,
  content?: DeferredContent,
): void {
  if (output === undefined || output === NULL_DEVICE) return;
  const path = pathFrom(cwd, output);
  files.remove(path);
  const isProgram = mode === 'link' && !wordsOf([...before, ...after]).includes('-r');
  if (content) files.write(path, content, isProgram ? 0o777 : 0o666);
}

function preprocessed(call: ProgramCall, { output }: CompilerCommand, answer: Answer): Result | undefined {
  const status = answer.ok ? 0 : (answer.failure?.status ?? 1);
  const stdout = output === undefined ? (answer.text ?? '') : '';
  const stderr = answer.output && `${answer.output}\n`;
  const [readsText, readsMessages] = call.outputs.map((stream) => !isUnread(stream));
  if ((readsMessages && stderr !== '') || (readsText && stdout.includes('tsprobe'))) return undefined;
  return printedResult(call, { status, stdout, stderr });
}

export const askCompiler: CommandStandIn = async (call, caller) => {
  if (isToolReport(call)) return askToolReport(call, caller);
  const count = call.path === undefined ? undefined : compilerWordCount(call.words);
  if (count === undefined || realPathOf(call, '.') !== realPathOf(call, caller.session.buildDir)) return undefined;
  const words = call.words.map(unescapeCharacters);
  const command = words.some(hasEscapes) ? undefined : readCompilerCommand(words.slice(count));
  const env = plainEnvironment(call);
  if (!command || !hasPlainOutput(call, command) || WRITING_VARIABLES.some((name) => env[name])) return undefined;
  const probes = caller.probes.inEnvironment(env);
  const check = await checkOf(call, words.slice(0, count), command, env, probes);
  if (!check) return undefined;
  // An object that is only guessed at is empty, and its link would be of no use.
  if (caller.guessing && Object.values(check.files ?? {}).includes('')) return { status: 0 };

  // The name of a C source matters only to the output, and links without one can share a run.
  const needsName = check.mode !== 'link' || check.name?.endsWith('.S');
  const answer = await probes.check(needsName ? check : { ...check, name: undefined });
  const { ok, output, failure } = answer;
  const result =
    check.mode === 'preprocess'
      ? preprocessed(call, command, answer)
      : { status: ok ? 0 : (failure?.status ?? 1), stderr: output && `${call.files.disk.toScript(output)}\n` };
  if (!result) return undefined;
  if (ok) replaceOutput(call, command, new CompilerOutput(check, env, probes));
  else if (!failure?.keepsOutput) replaceOutput(call, command);
  return { ...result, causes: recordAnswer(call, caller.tracer, check, answer) };
};
