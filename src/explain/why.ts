/** Works out what a word names, and explains it. */
import { readMakeVariables } from '../configure/build-directory/variables.ts';
import type { Diagnostic } from '../host/diagnostics.ts';
import { join, relative } from '../host/paths.ts';
import { didYouMean } from '../host/suggest.ts';
import { symbolName } from '../kconfig/selection.ts';
import type { Build } from './build.ts';
import { explainCompilerFlag } from './compiler-flags.ts';
import { explainDevice } from './device-names.ts';
import { explainOption } from './features.ts';
import { explainMacro, explainVariable, macrosOf } from './macros.ts';
import type { Question } from './question.ts';
import { compiledFiles, explainSource } from './sources.ts';
import type { Answer, Kind } from './steps.ts';
import { explainSymbol } from './symbols.ts';
import { explainLibrary, explainTarget, searchedNames } from './targets.ts';
import { emulatorTargets } from './variables.ts';

function knownNames(build: Build, word: string): string[] {
  if (/\.\w+$/.test(word))
    return [...compiledFiles(build).keys()].map((path) => relative(build.result.sourceDir, path));
  const symbols = build.systemTargets.slice(0, 1).flatMap((target) => [...build.devices(target).model.symbols.keys()]);
  return [
    ...build.result.options.map(({ name }) => name),
    ...macrosOf(build).map(({ name }) => name),
    ...symbols.map((name) => (word.startsWith('CONFIG_') ? `CONFIG_${name}` : name)),
    ...emulatorTargets(build),
    ...build.result.buildTargets.map(({ name }) => name),
    ...searchedNames(build),
  ];
}

/** The readings of a word, the likeliest first. The first that gives an answer counts. */
function readings(question: Question, word: string, kind: Kind | undefined): (() => Answer[])[] {
  const option = word.replace(/^(--(enable|disable|with|without)-|--|-D)/, '').replace(/=.*/s, '');
  const symbol = symbolName(word);
  const variables = () => readMakeVariables(join(question.build.directory, 'config-host.mak'));
  // A host fact such as CONFIG_SPICE is both a macro and a symbol.
  const exactly = () => [...explainMacro(question, word), ...explainSymbol(question, word.replace(/^CONFIG_/, ''))];
  const device = () => explainDevice(question, word);
  if (kind === 'device') return [device];
  return [
    ...(/^[A-Z0-9_]+$/.test(word) ? [exactly, () => explainVariable(question, word, variables())] : []),
    () => explainOption(question, option),
    ...(word.startsWith('-l') ? [() => explainLibrary(question, word)] : []),
    () => explainCompilerFlag(question, word),
    () => explainSource(question, word),
    () => explainTarget(question, word),
    () => explainLibrary(question, word),
    () => explainMacro(question, word),
    () => explainSymbol(question, word),
    () => explainSymbol(question, symbol),
    () => explainMacro(question, `CONFIG_${symbol}`),
    device,
  ];
}

/** Empty when the word names nothing. */
export function why(question: Question, word: string, kind?: Kind): Answer[] {
  for (const read of readings(question, word, kind)) {
    const answers = read().filter((answer) => kind === undefined || answer.kind === kind);
    if (answers.length > 0) return answers;
  }
  return [];
}

export function nothingNamed(build: Build, word: string, kind?: Kind): Diagnostic {
  return {
    message: `this configuration has no ${kind ?? 'feature, option, macro, symbol, source file, library, target, device or compiler flag'} named ${word}`,
    remedy: didYouMean(word, knownNames(build, word)),
  };
}
