import type { TestProtocol } from '../../graph/tests.ts';
import { isFailure, type Subtest, type Verdict } from './outcome.ts';

interface Judgement {
  readonly verdict: Verdict;
  readonly remarks: readonly string[];
}

/** Judges one run of a test program from its standard output and its exit status. */
interface Judge {
  /** Absent when only the exit status counts. */
  readonly readLine?: (line: string) => Subtest | undefined;
  conclude(status: number, subtests: readonly Subtest[]): Judgement;
}

export function readsOutput(protocol: TestProtocol): boolean {
  return protocol === 'tap' || protocol === 'rust';
}

export function createJudge(protocol: TestProtocol): Judge {
  switch (protocol) {
    case 'exitcode':
    case 'gtest':
      return { conclude: (status) => ({ verdict: GNU_STATUSES[status] ?? 'FAIL', remarks: [] }) };
    case 'tap':
      return new TapJudge();
    case 'rust':
      return libtestJudge();
  }
}

const GNU_STATUSES: Readonly<Record<number, Verdict>> = { 0: 'OK', 77: 'SKIP', 99: 'ERROR' };

function overallVerdict(subtests: readonly Subtest[]): Verdict {
  if (subtests.every((subtest) => subtest.verdict === 'SKIP')) return 'SKIP';
  return subtests.some((subtest) => isFailure(subtest.verdict)) ? 'FAIL' : 'OK';
}

const LIBTEST_RESULTS = new Map<string, Verdict>([
  ['ok', 'OK'],
  ['ignored', 'SKIP'],
  ['FAILED', 'FAIL'],
]);

function libtestJudge(): Judge {
  let count = 0;
  return {
    readLine(line) {
      const [, name, result = ''] = /^test (?!result)(.+) \.\.\. (\w+)/.exec(line) ?? [];
      if (name === undefined) return undefined;
      return { number: ++count, name: name.replaceAll('::', '.'), verdict: LIBTEST_RESULTS.get(result) ?? 'ERROR' };
    },
    conclude: (_status, subtests) => ({
      verdict: subtests.some((subtest) => subtest.verdict === 'ERROR') ? 'ERROR' : overallVerdict(subtests),
      remarks: [],
    }),
  };
}

function directiveOf(text: string): { word: 'skip' | 'todo'; reason: string | undefined } | undefined {
  const [, skip, todo, reason] = /^[^#]*#\s*(?:(skip\S*)|(todo\b))\s*(.*)/i.exec(text) ?? [];
  return skip || todo ? { word: skip ? 'skip' : 'todo', reason: reason || undefined } : undefined;
}

/** The Test Anything Protocol, versions 12 to 14. Indented subtests are left to their summary line. */
class TapJudge implements Judge {
  private readonly faults = new Set<string>();
  private readonly strayLines: number[] = [];
  private lineNumber = 0;
  private version = 12;
  private plan: { count: number; afterPoints: boolean } | undefined;
  private readonly points = { count: 0, latest: 0, highest: 0, lastLine: -1 };
  private yaml: { indent: string; line: number } | undefined;
  private bailedOut = false;

  readonly readLine = (raw: string): Subtest | undefined => {
    const line = raw.trimEnd();
    this.lineNumber++;
    if (this.belongsToYaml(line) || line === '' || line.startsWith('#')) return undefined;
    const point = /^(not )?ok\s*(\d+)?(.*)/.exec(line);
    if (point) return this.readPoint(point[1] === undefined, point[2], point[3] ?? '');
    if (/^1\.\.\d/.test(line)) this.readPlan(line);
    else if (/^TAP version \d/.test(line)) this.readVersion(Number.parseInt(line.slice('TAP version '.length), 10));
    else if (line.startsWith('Bail out!')) {
      this.bailedOut = true;
      this.faults.add(line);
    } else if (this.version < 14) this.strayLines.push(this.lineNumber);
    return undefined;
  };

  conclude(status: number, subtests: readonly Subtest[]): Judgement {
    this.abandonYaml();
    const { count, highest } = this.points;
    if (!this.bailedOut) {
      if (this.plan && this.plan.count !== count) {
        this.faults.add(`the plan is for ${this.plan.count} tests, but ${count} ran`);
      } else if (highest !== count) this.faults.add(`${count} tests ran, but the highest number is ${highest}`);
    }
    const remarks = [...this.faults].map((fault) => `TAP: ${fault}`);
    if (this.strayLines.length > 0) {
      remarks.push(`TAP: ignored ${this.strayLines.length} line(s) that are not TAP, from line ${this.strayLines[0]}`);
    }
    return { verdict: status !== 0 || this.faults.size > 0 ? 'ERROR' : overallVerdict(subtests), remarks };
  }

  private belongsToYaml(line: string): boolean {
    if (this.yaml) {
      if (/^\s+\.\.\./.test(line)) this.yaml = undefined;
      else if (!line.startsWith(this.yaml.indent)) {
        this.abandonYaml();
        return false;
      }
      return true;
    }
    const indent = /^(\s+)---/.exec(line)?.[1];
    if (indent === undefined || this.version < 13 || this.points.lastLine !== this.lineNumber - 1) return false;
    this.yaml = { indent, line: this.lineNumber };
    return true;
  }

  private abandonYaml(): void {
    if (this.yaml) this.faults.add(`the YAML block that starts on line ${this.yaml.line} has no end`);
    this.yaml = undefined;
  }

  private readPoint(passed: boolean, numeral: string | undefined, rest: string): Subtest {
    const number = numeral === undefined ? this.points.latest + 1 : Number(numeral);
    const { count, highest } = this.points;
    Object.assign(this.points, {
      count: count + 1,
      latest: number,
      highest: Math.max(highest, number),
      lastLine: this.lineNumber,
    });
    if (this.plan?.afterPoints) this.faults.add('a test follows the closing plan');
    if (this.plan && number > this.plan.count) this.faults.add(`test numbers go past the plan's ${this.plan.count}`);
    const directive = directiveOf(rest);
    let verdict: Verdict = passed ? 'OK' : 'FAIL';
    if (directive?.word === 'todo') verdict = passed ? 'UNEXPECTEDPASS' : 'EXPECTEDFAIL';
    else if (directive && passed) verdict = 'SKIP';
    return { number, name: rest.replace(/#.*/, '').trim(), verdict, explanation: directive?.reason };
  }

  private readPlan(line: string): void {
    if (this.plan) {
      this.faults.add(`line ${this.lineNumber} holds a second plan`);
      return;
    }
    this.plan = { count: Number.parseInt(line.slice('1..'.length), 10), afterPoints: this.points.count > 0 };
    const directive = directiveOf(line);
    if (directive && (directive.word === 'todo' || this.plan.count > 0)) {
      this.faults.add('the only directive that a plan may have is SKIP, on "1..0"');
    }
  }

  private readVersion(version: number): void {
    if (this.lineNumber > 1) this.faults.add(`the version is on line ${this.lineNumber}, not on the first`);
    else if (version < 13) this.faults.add('only versions from 13 may be declared');
    else this.version = version;
  }
}
