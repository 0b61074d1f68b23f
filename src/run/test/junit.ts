import { describeExit, type Outcome, type Verdict } from './outcome.ts';

type Attributes = Readonly<Record<string, string | number>>;

const MARKERS: Partial<Record<Verdict, { tag: 'failure' | 'error' | 'skipped'; text: string }>> = {
  FAIL: { tag: 'failure', text: 'failed' },
  UNEXPECTEDPASS: { tag: 'failure', text: 'passed, but was expected to fail' },
  ERROR: { tag: 'error', text: 'error' },
  TIMEOUT: { tag: 'error', text: 'ran out of time' },
  INTERRUPT: { tag: 'error', text: 'was interrupted' },
  SKIP: { tag: 'skipped', text: 'skipped' },
  IGNORED: { tag: 'skipped', text: 'ran interactively, so its output was not read' },
};

const NOT_IN_XML = /[^\t\n\r\x20-\x7e\xa0-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;

function escapeXml(text: string): string {
  return text
    .replace(NOT_IN_XML, (character) => `\\x${character.charCodeAt(0).toString(16).padStart(2, '0')}`)
    .replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
}

function element(tag: string, attributes: Attributes, content = ''): string {
  const pairs = Object.entries(attributes).map(([name, value]) => ` ${name}="${escapeXml(String(value))}"`);
  return `<${tag}${pairs.join('')}${content ? `>${content}</${tag}>` : '/>'}\n`;
}

interface Case {
  readonly verdict: Verdict;
  readonly xml: string;
}

function testCase(attributes: Attributes, verdict: Verdict, detail: string | undefined, output = ''): Case {
  const marker = MARKERS[verdict];
  const mark = marker ? element(marker.tag, { message: detail ? `${marker.text}: ${detail}` : marker.text }) : '';
  return { verdict, xml: element('testcase', attributes, mark + output) };
}

function outputOf({ stdout, stderr }: Outcome): string {
  const stream = (tag: string, text: string) => (text ? element(tag, {}, escapeXml(text.trimEnd())) : '');
  return stream('system-out', stdout) + stream('system-err', stderr);
}

function wholeProgram(outcome: Outcome, classname: string, output?: string): Case {
  const detail = [...(outcome.status === 0 ? [] : [describeExit(outcome)]), ...outcome.remarks].join('; ');
  const attributes = { name: outcome.launch.test.name, classname, time: outcome.seconds.toFixed(3) };
  return testCase(attributes, outcome.verdict, detail, output);
}

function subtestCases(outcome: Outcome, classname: string): Case[] {
  const cases = outcome.subtests.map(({ number, name, verdict, explanation }) => {
    const expected = outcome.verdict === 'EXPECTEDFAIL' && MARKERS[verdict]?.tag === 'failure';
    return testCase({ name: `${number} ${name}`.trim(), classname }, expected ? 'EXPECTEDFAIL' : verdict, explanation);
  });
  // A crash or a timeout after some passing subtests must not read as a pass.
  const toldBySubtests = ['OK', 'FAIL', 'SKIP', 'EXPECTEDFAIL'].includes(outcome.verdict);
  return toldBySubtests ? cases : [...cases, wholeProgram(outcome, classname)];
}

function counts(cases: readonly Case[]) {
  const marked = (tag: string) => cases.filter(({ verdict }) => MARKERS[verdict]?.tag === tag).length;
  return { tests: cases.length, errors: marked('error'), failures: marked('failure'), skipped: marked('skipped') };
}

/**
 * A test with subtests is a suite of its own; the others make one suite per project.
 * `ownReport` gives the XML that a test program wrote itself, whose suites then stand for it.
 */
export function junitReport(outcomes: readonly Outcome[], ownReport: (outcome: Outcome) => string | undefined): string {
  const suites = new Map<string, { cases: Case[]; seconds: number; out: string }>();
  const adopted: string[] = [];
  for (const outcome of outcomes) {
    const { project, name } = outcome.launch.test;
    const own = ownReport(outcome)?.match(/<testsuite\s[\s\S]*<\/testsuite>/)?.[0];
    if (own) {
      adopted.push(
        own.replace(/<testsuite name="/g, (start) => start + escapeXml(`${project}.${name}.`)),
        '\n',
      );
      continue;
    }
    const detailed = outcome.subtests.length > 0;
    const suiteName = detailed ? `${project}.${name}` : project;
    const suite = suites.get(suiteName) ?? { cases: [], seconds: 0, out: '' };
    suites.set(suiteName, suite);
    suite.seconds += outcome.seconds;
    if (detailed) {
      suite.cases = suite.cases.concat(subtestCases(outcome, suiteName));
      suite.out = outputOf(outcome);
    } else suite.cases.push(wholeProgram(outcome, suiteName, outputOf(outcome)));
  }
  const body = [...suites].map(([name, { cases, seconds, out }]) =>
    element('testsuite', { name, ...counts(cases), time: seconds.toFixed(3) }, cases.map((c) => c.xml).join('') + out),
  );
  const own = counts([...suites.values()].flatMap((suite) => suite.cases));
  const inAdopted = (tag: string) => adopted.join('').split(`<${tag} `).length - 1;
  const totals = {
    tests: own.tests + inAdopted('testcase'),
    errors: own.errors,
    failures: own.failures + inAdopted('failure'),
  };
  return `<?xml version="1.0" encoding="utf-8"?>\n${element('testsuites', totals, [...body, ...adopted].join(''))}`;
}
