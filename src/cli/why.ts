import { configuredTargets } from '../configure/build-directory/variables.ts';
import { Build } from '../explain/build.ts';
import { checkTarget } from '../explain/question.ts';
import { thisPackageHost } from '../explain/requirements.ts';
import { KINDS } from '../explain/steps.ts';
import { harmless, type ShownAnswer, type ShownStep, showAnswer } from '../explain/text.ts';
import { nothingNamed, why } from '../explain/why.ts';
import { type Diagnostic, DiagnosticError, failUsage } from '../host/diagnostics.ts';
import { defineCommand, JSON_FLAG, printJson } from './arguments.ts';
import { BUILD_DIR_FLAGS, findBuildDir } from './build-directory.ts';
import { formatDiagnostic, print, printError, style } from './terminal.ts';

function stepLines(steps: readonly ShownStep[], margin: string): string[] {
  return steps.flatMap(({ text, at, code, quote, because }, index) => {
    const last = index === steps.length - 1;
    const inner = `${margin}${last ? '  ' : '│ '}`;
    const words = [at && style.cyan(harmless(at)), harmless(text), code && style.bold(harmless(code))].filter(Boolean);
    const quoted = quote?.split('\n').map((line) => `${inner}  ${style.dim(`> ${harmless(line)}`)}`) ?? [];
    return [`${margin}${last ? '└' : '├'} ${words.join(' ')}`, ...quoted, ...stepLines(because, inner)];
  });
}

function answerText({ headline, on, steps, remedies }: ShownAnswer): string {
  const title = style.bold((on === false ? style.yellow : style.green)(harmless(headline)));
  const ways = remedies.length > 0 ? ['To turn it on:', ...remedies.map((remedy) => `  ${harmless(remedy)}`)] : [];
  return [title, ...stepLines(steps, ''), ...ways].join('\n');
}

export const main = defineCommand(
  {
    synopsis: 'why THING...',
    description:
      'Says why a feature, option, macro, Kconfig symbol, source file, library or target is on or off,\nand what would turn it on.',
    operands: 'any',
    flags: {
      ...BUILD_DIR_FLAGS,
      target: { value: 'TARGET', help: 'Answer for this emulator target [the first that has it on]' },
      kind: { value: 'KIND', help: `Take each THING as one of: ${KINDS.join(', ')}` },
      all: { help: 'Show every value read and every enclosing condition, not only those that decided' },
      ...JSON_FLAG,
    },
  },
  async (flags, things) => {
    if (things.length === 0 || things.includes(''))
      failUsage('"why" needs something to explain', { remedy: 'Try "tsconfigure why CONFIG_ZLIB".' });
    const kind = KINDS.find((known) => known === flags.kind);
    if (flags.kind !== undefined && !kind)
      failUsage(`there is no kind "${flags.kind}"`, { remedy: `The kinds are ${KINDS.join(', ')}.` });
    const build = new Build(await findBuildDir(flags));
    checkTarget(flags.target, configuredTargets(build.directory));
    const edited = build.editedFile();
    if (edited) {
      const remedy = 'Run ninja or "tsconfigure build" first, for lines that match.';
      printError(
        formatDiagnostic({ message: `${edited} has changed since this directory was configured`, remedy }, 'warning'),
      );
    }
    const host = thisPackageHost(build.args);
    const unknown: Diagnostic[] = [];
    const answers = things.flatMap((thing) => {
      const found = why({ build, all: flags.all, target: flags.target }, thing, kind);
      if (found.length === 0) unknown.push(nothingNamed(build, thing, kind));
      return found.map((answer) => showAnswer(build, answer, host));
    });
    if (flags.json) printJson(answers);
    else if (answers.length > 0) print(answers.map(answerText).join('\n\n'));
    if (unknown[0]) throw new DiagnosticError(unknown[0], unknown.slice(1));
    return 0;
  },
);
