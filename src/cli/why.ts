import { configuredTargets } from '../configure/build-directory/variables.ts';
import { Adviser } from '../explain/advice/search.ts';
import { Trials } from '../explain/advice/trials.ts';
import { type Advice, NO_ADVICE, untriedAdvice } from '../explain/advice/wording.ts';
import { Build } from '../explain/build.ts';
import { checkTarget, type Question } from '../explain/question.ts';
import { thisPackageHost } from '../explain/requirements.ts';
import { type Answer, KINDS, type Kind } from '../explain/steps.ts';
import { harmless, type ShownAnswer, type ShownStep, showAnswer } from '../explain/text.ts';
import { nothingNamed, why } from '../explain/why.ts';
import { type Diagnostic, DiagnosticError, failUsage } from '../host/diagnostics.ts';
import { defineCommand, JSON_FLAG, printJson } from './arguments.ts';
import { BUILD_DIR_FLAGS, findBuildDir } from './build-directory.ts';
import type { CommandMain } from './commands.ts';
import { formatDiagnostic, print, printError, style } from './terminal.ts';

const EMULATOR_FLAGS = ['-device', '-machine', '-M'];

function stepLines(steps: readonly ShownStep[], margin: string): string[] {
  return steps.flatMap(({ text, at, code, quote, because }, index) => {
    const last = index === steps.length - 1;
    const inner = `${margin}${last ? '  ' : '│ '}`;
    const words = [at && style.cyan(harmless(at)), harmless(text), code && style.bold(harmless(code))].filter(Boolean);
    const quoted = quote?.split('\n').map((line) => `${inner}  ${style.dim(`> ${harmless(line)}`)}`) ?? [];
    return [`${margin}${last ? '└' : '├'} ${words.join(' ')}`, ...quoted, ...stepLines(because, inner)];
  });
}

function answerText({ headline, on, steps, remedies, obstacles }: ShownAnswer): string {
  const title = style.bold((on === false ? style.yellow : style.green)(harmless(headline)));
  const section = (heading: string, lines: readonly string[]): string[] =>
    lines.length > 0 ? [heading, ...lines.map((line) => `  ${harmless(line)}`)] : [];
  return [
    title,
    ...stepLines(steps, ''),
    ...section('To turn it on:', remedies),
    ...section('In its way:', obstacles),
  ].join('\n');
}

function warnIfEdited(build: Build): void {
  const edited = build.editedFile();
  if (!edited) return;
  const remedy = 'Run ninja or "tsconfigure build" first, for lines that match.';
  const message = `${edited} has changed since this directory was configured`;
  printError(formatDiagnostic({ message, remedy }, 'warning'));
}

/** The operands, each with its kind where `-device` or `-machine` stands before it. */
function thingsIn(operands: readonly string[], kind: Kind | undefined): { word: string; kind: Kind | undefined }[] {
  return operands.flatMap((word, index) => {
    if (EMULATOR_FLAGS.includes(word) && index + 1 < operands.length) return [];
    return [{ word, kind: EMULATOR_FLAGS.includes(operands[index - 1] ?? '') ? 'device' : kind }];
  });
}

const FLAGS = {
  ...BUILD_DIR_FLAGS,
  target: { value: 'TARGET', help: 'Answer for this emulator target [the first that has it on]' },
  kind: { value: 'KIND', help: `Take each THING as one of: ${KINDS.join(', ')}` },
  all: { help: 'Show every value read and every enclosing condition, not only those that decided' },
  'no-trial': { help: 'Try no flags, and so list only obstacles and packages' },
  ...JSON_FLAG,
} as const;

const command = defineCommand(
  {
    synopsis: 'why THING...',
    description:
      'Says why a feature, option, macro, Kconfig symbol, source file, library, target, device or compiler flag\nis on or off, and what would turn it on.',
    operands: 'any',
    flags: FLAGS,
  },
  async (flags, operands) => {
    if (operands.length === 0 || operands.includes(''))
      failUsage('"why" needs something to explain', { remedy: 'Try "tsconfigure why CONFIG_ZLIB".' });
    const named = KINDS.find((known) => known === flags.kind);
    if (flags.kind !== undefined && !named)
      failUsage(`there is no kind "${flags.kind}"`, { remedy: `The kinds are ${KINDS.join(', ')}.` });
    const build = new Build(await findBuildDir(flags));
    checkTarget(flags.target, configuredTargets(build.directory));
    warnIfEdited(build);
    const question: Question = { build, all: flags.all, target: flags.target };
    const host = thisPackageHost(build.args);
    const trials = new Trials(build, process.env);
    const adviser = new Adviser(trials, host);
    const advise = async (answer: Answer): Promise<Advice> =>
      flags['no-trial'] ? untriedAdvice(answer.steps, host) : adviser.advise(question, answer);

    const unknown: Diagnostic[] = [];
    const shown: ShownAnswer[] = [];
    try {
      for (const { word, kind } of thingsIn(operands, named)) {
        const answers = why(question, word, kind);
        if (answers.length === 0) unknown.push(nothingNamed(build, word, kind));
        for (const answer of answers) {
          // A macro may be defined for one target and not for another.
          const isOff = answer.on === false && !answers.some(({ name, on }) => on && name === answer.name);
          shown.push(showAnswer(build, answer, isOff ? await advise(answer) : NO_ADVICE));
          if (!flags.json) print(`${shown.length > 1 ? '\n' : ''}${answerText(shown.at(-1) as ShownAnswer)}`);
        }
      }
    } finally {
      trials.remove();
    }
    if (flags.json) printJson(shown);
    if (unknown[0]) throw new DiagnosticError(unknown[0], unknown.slice(1));
    return 0;
  },
);

/** A flag of a compiler, of the emulator or of configure is a thing to ask about. */
const isThing = (word: string): boolean =>
  /^--(enable|disable|with|without)-/.test(word) || (/^-[^-C]/.test(word) && word !== '-h');

/** Puts the operands behind `--`, so that those with a dash are not taken for the command's own flags. */
function operandsLast(args: readonly string[]): string[] {
  const end = args.includes('--') ? args.indexOf('--') : args.length;
  const valued = Object.entries(FLAGS).flatMap(([name, flag]) => ('value' in flag ? `--${name}` : []));
  const takesValue = (word = ''): boolean =>
    word === '-C' || (word.length > 2 && valued.some((name) => name.startsWith(word)));
  const isOperand = (word: string, index: number): boolean =>
    !takesValue(args[index - 1]) && (isThing(word) || !word.startsWith('-'));
  const words = args.slice(0, end);
  const own = words.filter((word, index) => !isOperand(word, index));
  // A flag that lacks its value must not take the `--` for it.
  return takesValue(own.at(-1)) ? own : [...own, '--', ...words.filter(isOperand), ...args.slice(end + 1)];
}

export const main: CommandMain & Pick<typeof command, 'usage'> = Object.assign(
  (args: readonly string[]) => command(operandsLast(args)),
  { usage: command.usage },
);
