/** Answers as lines of text, or as data for JSON and the report. */
import type { Place } from '../host/diagnostics.ts';
import { PACKAGE_ROOT } from '../host/installation.ts';
import { isInside, relative } from '../host/paths.ts';
import type { Advice } from './advice/wording.ts';
import type { Build } from './build.ts';
import type { Answer, Step } from './steps.ts';

export interface ShownStep {
  readonly text: string;
  /** `file:line`, relative to the source or build directory. */
  readonly at?: string | undefined;
  readonly code?: string | undefined;
  readonly quote?: string | undefined;
  readonly because: readonly ShownStep[];
}

export interface ShownAnswer extends Omit<Answer, 'steps'>, Advice {
  readonly steps: readonly ShownStep[];
}

export function shortPath(
  { directory, result: { sourceDir } }: Pick<Build, 'directory' | 'result'>,
  file: string,
): string {
  const [base] = [sourceDir, directory].filter((root) => isInside(root, file)).sort((a, b) => b.length - a.length);
  if (base !== undefined) return relative(base, file);
  return isInside(PACKAGE_ROOT, file) ? `<tsconfigure>/${relative(PACKAGE_ROOT, file)}` : file;
}

export const shortPlace = (build: Build, { file, line }: Place): string => `${shortPath(build, file)}:${line}`;

export function showSteps(build: Build, steps: readonly Step[]): ShownStep[] {
  return steps.map(({ text, place, code, lookup, quote, because }) => ({
    text: lookup && code ? `${text}, for` : text,
    at: place && shortPlace(build, place),
    code,
    quote,
    because: showSteps(build, because),
  }));
}

export function showAnswer(build: Build, answer: Answer, advice: Advice): ShownAnswer {
  return { ...answer, steps: showSteps(build, answer.steps), ...advice };
}

/** A value or a tool's words must not steer the terminal. */
export const harmless = (text: string): string =>
  text.replace(/\p{Cc}/gu, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`);
