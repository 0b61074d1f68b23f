/** Answers as lines of text, or as data for JSON and the report. */
import type { Place } from '../host/diagnostics.ts';
import { PACKAGE_ROOT } from '../host/installation.ts';
import { isInside, relative } from '../host/paths.ts';
import type { Build } from './build.ts';
import { describeRequirement, installCommand, type PackageHost, packagesFor } from './requirements.ts';
import { type Answer, type Step, waysForward } from './steps.ts';

export interface ShownStep {
  readonly text: string;
  /** `file:line`, relative to the source or build directory. */
  readonly at?: string | undefined;
  readonly code?: string | undefined;
  readonly quote?: string | undefined;
  readonly because: readonly ShownStep[];
}

export interface ShownAnswer extends Omit<Answer, 'steps'> {
  readonly steps: readonly ShownStep[];
  /** For something that is off: what would turn it on. */
  readonly remedies: readonly string[];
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

export function remediesFor(steps: readonly Step[], host: PackageHost): string[] {
  const { remedies, requirements } = waysForward(steps);
  const command = installCommand(requirements, host);
  const unpackaged = requirements.filter((requirement) => packagesFor(requirement, host).length === 0);
  return [
    ...(command ? [`${command}, then configure again`] : []),
    ...unpackaged.map(
      (requirement) =>
        `${requirement.kind === 'header' ? 'build for a system that has' : 'install'} ${describeRequirement(requirement)}`,
    ),
    ...remedies,
  ];
}

export function showAnswer(build: Build, answer: Answer, host: PackageHost): ShownAnswer {
  const remedies = answer.on === false ? remediesFor(answer.steps, host) : [];
  return { ...answer, steps: showSteps(build, answer.steps), remedies };
}

/** A value or a tool's words must not steer the terminal. */
export const harmless = (text: string): string =>
  text.replace(/\p{Cc}/gu, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`);
