import { availableParallelism } from 'node:os';
import { harmless } from '../explain/text.ts';
import { type Difference, type Verification, verify } from '../explain/verify.ts';
import { joinWords } from '../host/shell-words.ts';
import { defineCommand, JSON_FLAG, numberFlag, printJson } from './arguments.ts';
import { BUILD_DIR_FLAGS, findUsableBuildDir } from './build-directory.ts';
import { print, style, terminalReporter } from './terminal.ts';

function field(name: string, text: string | null): string[] {
  if (!text) return [];
  const lines = text.trimEnd().split('\n').map(harmless);
  return lines.map((line, index) => `  ${(index === 0 ? `${name}:` : '').padEnd(12)}${line}`);
}

function differenceText({ title, configured, now, command, source, output }: Difference): string {
  const sameResult = configured.result === now.result;
  return [
    style.bold(harmless(title)),
    ...field('configured', sameResult ? (configured.particulars ?? 'nothing') : configured.result),
    ...field('now', sameResult ? (now.particulars ?? 'nothing') : now.result),
    ...field('command', joinWords(command)),
    ...field('source', source),
    ...field('output', output),
  ].join('\n');
}

function verificationText({ probes, differences }: Verification): string {
  if (differences.length === 0) return `All ${probes} probes give the same answer when asked alone and uncached.`;
  const summary = `${differences.length} of ${probes} probes now answer otherwise, and were dropped from the cache.`;
  return [...differences.map(differenceText), `${summary}\nRun "tsconfigure regenerate" to use the new answers.`].join(
    '\n\n',
  );
}

export const main = defineCommand(
  {
    synopsis: 'verify',
    description:
      'Asks every probe of a build directory again, alone and uncached.\nLists those that answer otherwise, drops them from the cache and exits with 1.',
    operands: 0,
    flags: {
      ...BUILD_DIR_FLAGS,
      jobs: { short: 'j', value: 'N', help: 'Run N probes at a time [one for each core]' },
      ...JSON_FLAG,
    },
  },
  async (flags) => {
    const jobs = numberFlag('jobs', flags.jobs, 'positive') ?? availableParallelism();
    const buildDir = await findUsableBuildDir(flags);
    const verification = await verify(buildDir, { env: process.env, reporter: terminalReporter(process.stderr), jobs });
    if (flags.json) printJson(verification);
    else print(verificationText(verification));
    return verification.differences.length > 0 ? 1 : 0;
  },
);
