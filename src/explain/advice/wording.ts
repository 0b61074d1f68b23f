/** What is said under a chain: a remedy that is known to work, or else every obstacle. */
import type { Diagnostic, Requirement } from '../../host/diagnostics.ts';
import type { Build } from '../build.ts';
import { describeRequirement, installCommand, type PackageHost, packagesFor } from '../requirements.ts';
import { allSteps, requirementsIn, type Step } from '../steps.ts';
import { type Change, changedArguments, describeAsCondition, describeChanges } from './changes.ts';

export interface Advice {
  /** What turns it on: flags that have been tried, or what to install. All of them are needed. */
  readonly remedies: readonly string[];
  /** The whole command line with those flags. */
  readonly args?: readonly string[];
  /** Where there is no remedy: all that is known to stand in the way. */
  readonly obstacles: readonly string[];
}

/** Changes that did not turn it on: the errors of their run, or the chain that it gives. */
export interface Attempt {
  readonly changes: readonly Change[];
  readonly errors: readonly Diagnostic[];
  readonly steps: readonly Step[];
}

export interface Findings {
  /** The chain of the configuration as it is. */
  readonly steps: readonly Step[];
  readonly working?: readonly Change[];
  readonly attempts: readonly Attempt[];
  /** Why the configuration itself no longer succeeds. */
  readonly broken?: Diagnostic | undefined;
}

export const NO_ADVICE: Advice = { remedies: [], obstacles: [] };

/** A header that no package has belongs to another system, and a package that is too old is installed already. */
const canBeInstalled = (requirement: Requirement, host: PackageHost): boolean =>
  requirement.installed === undefined && (requirement.kind !== 'header' || packagesFor(requirement, host).length > 0);

function installing(requirements: readonly Requirement[], host: PackageHost, afterwards?: string): string[] {
  if (requirements.length === 0 || !requirements.every((each) => canBeInstalled(each, host))) return [];
  const command = installCommand(requirements, host);
  const unpackaged = requirements.filter((requirement) => packagesFor(requirement, host).length === 0);
  const byHand = unpackaged.map((requirement) => `install ${describeRequirement(requirement)}`);
  if (command) return [...byHand, `${command}, then ${afterwards ?? 'configure again'}`];
  return afterwards ? [`${byHand.join(' and ')}, then ${afterwards}`] : byHand;
}

/** A fact about the host or the targets that only makes some variable true stands in nobody's way. */
function obstructing(steps: readonly Step[], holds = false): Step[] {
  return steps.flatMap((step) => {
    const isFact = !step.lookup && (step.lead?.kind ?? 'target') === 'target';
    const counts = step.obstacle !== undefined && !(holds && isFact);
    return [...(counts ? [step] : []), ...obstructing(step.because, step.holds ?? holds)];
  });
}

function obstaclesIn(steps: readonly Step[], host: PackageHost): string[] {
  const sentences = obstructing(steps).map(({ obstacle = '', requirement }) => {
    const command = requirement && canBeInstalled(requirement, host) && installCommand([requirement], host);
    return command ? `${obstacle} (${command})` : obstacle;
  });
  return [...new Set(sentences)];
}

/** A chain that marks no obstacle ends in something that is there, such as a library that takes the place of another. */
function obstaclesOrEnds(steps: readonly Step[], host: PackageHost): string[] {
  const marked = obstaclesIn(steps, host);
  const ends = allSteps(steps).filter(({ because, lead, code }) => because.length === 0 && !lead && !code);
  return marked.length > 0 ? marked : ends.map(({ text }) => text);
}

/** What a chain lacks, if nothing else stands in the way. A check may fail only for want of that. */
function lackedOnly(steps: readonly Step[]): Requirement[] {
  const ends = obstructing(steps).filter(({ because }) => obstructing(because).length === 0);
  return ends.every(({ requirement, lookup }) => requirement ?? lookup) ? requirementsIn(steps) : [];
}

/** From the chain alone, which can tell what to install, and not what a flag would do. */
export function untriedAdvice(steps: readonly Step[], host: PackageHost): Advice {
  const remedies = installing(lackedOnly(steps), host);
  return { remedies, obstacles: remedies.length > 0 ? [] : obstaclesOrEnds(steps, host) };
}

/** What an attempt lacked, if that is all that it lacked. */
function lackedBy({ errors, steps }: Attempt): Requirement[] {
  if (errors.length === 0) return lackedOnly(steps);
  const lacking = errors.flatMap(({ requirement }) => requirement ?? []);
  return lacking.length === errors.length ? lacking : [];
}

function describeAttempt({ changes, errors, steps }: Attempt, known: Set<string>, host: PackageHost): string[] {
  const condition = describeAsCondition(changes);
  if (errors.length > 0) {
    const fresh = errors.filter(({ message }) => !known.has(message) && known.add(message));
    return fresh.map(({ message }) => `${condition}, configure stops: ${message}`);
  }
  const fresh = obstaclesIn(steps, host).filter((obstacle) => !known.has(obstacle) && known.add(obstacle));
  if (fresh.length > 0) return fresh.map((obstacle) => `${condition}, it stays off: ${obstacle}`);
  return changes.length === 1 ? [`${condition}, it stays off`] : [];
}

export function adviceFrom(build: Build, { steps, working, attempts, broken }: Findings, host: PackageHost): Advice {
  if (working)
    return { remedies: [describeChanges(build, working)], args: changedArguments(build, working), obstacles: [] };
  const untried = untriedAdvice(steps, host);
  if (untried.remedies.length > 0) return untried;
  for (const attempt of attempts) {
    const remedies = installing(lackedBy(attempt), host, describeChanges(build, attempt.changes));
    if (remedies.length > 0) return { remedies, obstacles: [] };
  }
  const known = new Set(untried.obstacles);
  const tried = attempts.flatMap((attempt) => describeAttempt(attempt, known, host));
  const untriable = broken ? [`no flag could be tried, as configure now stops without one: ${broken.message}`] : [];
  return { remedies: [], obstacles: [...untried.obstacles, ...tried, ...untriable] };
}
