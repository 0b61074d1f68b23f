import type { PlannedTest, TestPlan } from '../../graph/plans.ts';
import type { TestSetup } from '../../graph/tests.ts';
import { fail } from '../../host/diagnostics.ts';

export interface Selection {
  readonly benchmarks: boolean;
  /** `name`, `project:name` or `project:`, with the wildcards `*`, `?` and `[...]`. */
  readonly patterns: readonly string[];
  readonly suites: readonly string[];
  readonly excludedSuites: readonly string[];
  readonly setup?: string | undefined;
  /** One of `count` interleaved shares, counted from 1. */
  readonly slice?: { readonly index: number; readonly count: number } | undefined;
}

function atColon(text: string): [string, string] {
  const colon = text.indexOf(':');
  return colon < 0 ? [text, ''] : [text.slice(0, colon), text.slice(colon + 1)];
}

/** A lone word matches a project or a label; `project:label` and `:label` say which is meant. */
function inAnySuite(test: PlannedTest, wanted: readonly string[]): boolean {
  return wanted.map(atColon).some(([project, label]) =>
    test.suites.map(atColon).some((own) => {
      if (label === '') return own.includes(project);
      return own[1] === label && (project === '' || own[0] === project);
    }),
  );
}

export function wildcardMatcher(pattern: string): RegExp {
  const source = (pattern || '*').replace(/\[(!?)([^\]]+)\]|[^\w]/g, (match, negated, members?: string) => {
    if (members !== undefined) return `[${negated ? '^' : ''}${members.replace(/[\\^]/g, '\\$&')}]`;
    return match === '*' ? '.*' : match === '?' ? '.' : `\\${match}`;
  });
  try {
    return new RegExp(`^${source}$`, 's');
  } catch {
    return fail(`"${pattern}" is not a valid pattern of test names`, { remedy: 'Write a range as [a-z].' });
  }
}

function matchingPatterns(tests: readonly PlannedTest[], patterns: readonly string[]): PlannedTest[] {
  const chosen = new Set<PlannedTest>();
  for (const pattern of patterns) {
    const [project, name] = pattern.includes(':') ? atColon(pattern) : ['', pattern];
    const [projectMatcher, nameMatcher] = [wildcardMatcher(project), wildcardMatcher(name)];
    const matches = tests.filter((test) => projectMatcher.test(test.project) && nameMatcher.test(test.name));
    if (matches.length === 0) {
      fail(`no test matches "${pattern}"`, { remedy: 'List the tests with "tsconfigure test --list".' });
    }
    for (const test of matches) chosen.add(test);
  }
  return tests.filter((test) => chosen.has(test));
}

/** A setup that is named without a project is looked up in the test's own. */
export function setupFor(plan: TestPlan, test: PlannedTest, name: string | undefined): TestSetup | undefined {
  if (name === undefined) return plan.setups.find((setup) => setup.isDefault);
  const fullName = name.includes(':') ? name : `${test.project}:${name}`;
  const known = plan.setups.map((setup) => setup.name).join(', ');
  return (
    plan.setups.find((setup) => setup.name === fullName) ??
    fail(`there is no test setup "${fullName}"`, {
      remedy: known ? `Choose one of: ${known}.` : 'Define one with add_test_setup().',
    })
  );
}

export function selectTests(plan: TestPlan, selection: Selection): PlannedTest[] {
  const { suites, slice } = selection;
  const inSuites = plan.tests.filter((test) => {
    if (test.benchmark !== selection.benchmarks || inAnySuite(test, selection.excludedSuites)) return false;
    if (suites.length > 0) return inAnySuite(test, suites);
    return !inAnySuite(test, setupFor(plan, test, selection.setup)?.excludeSuites ?? []);
  });
  const tests = selection.patterns.length > 0 ? matchingPatterns(inSuites, selection.patterns) : inSuites;
  if (!slice) return tests;
  if (slice.count > tests.length) fail(`${tests.length} tests cannot be cut into ${slice.count} slices`);
  return tests.filter((_, position) => position % slice.count === slice.index - 1);
}

/** `labels - project:name`, as Meson's logs have it. */
export function titleOf(test: PlannedTest): string {
  const suites = test.suites.map(atColon);
  const labels = suites.map(([, label]) => label).filter((label) => label !== '');
  return `${labels.length > 0 ? `${labels.join('+')} - ` : ''}${suites[0]?.[0] ?? test.project}:${test.name}`;
}
