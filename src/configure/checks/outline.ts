/** The parts of a tree's `configure` script that are tables, and an index of what the rest of it writes. */

import { FLAG_LISTS } from '../../../build-defs/checks/frame.ts';
import { escapeRegExp } from '../../host/text.ts';
import { writtenVariables } from './detect.ts';
import { passedOver, runsProgram } from './opaque.ts';
import {
  type Arm,
  type Assignment,
  assignmentsIn,
  type Block,
  type Command,
  flatten,
  globMatches,
  parseShell,
  type Statement,
} from './shell/syntax.ts';

/** The variable that a pair of flags sets, and its value after each. */
interface Switch {
  readonly setting: string;
  readonly on: string | undefined;
  readonly off: string | undefined;
}

const isMesonSetup = (statement: Statement): statement is Command =>
  statement.kind === 'command' && statement.words.some((word, at, all) => word === '$meson' && all[at + 1] === 'setup');

const asksForHelp = (statement: Statement): boolean =>
  statement.kind === 'if' &&
  statement.test.some((test) => test.kind === 'command' && test.words.some((word) => word.includes('$show_help')));

const isArgumentLoop = (statement: Statement): statement is Extract<Statement, { kind: 'for' }> =>
  statement.kind === 'for' && !statement.items && statement.body.some(({ kind }) => kind === 'case');

/** `--*`, `--enable-*` and the like pass what is left to the tree's table of Meson options, or refuse it. */
const isCatchAll = (pattern: string): boolean => /^(?:-D|--|--(?:en|dis)able-)?\*$/.test(pattern);

export const literal = (word: string): string => word.replace(/["']/g, '');

export class Outline {
  readonly file: string;
  readonly text: string;
  /** Defaults, host tables and flags: all that comes before the help text. */
  readonly prelude: Block;
  /** The checks, and the writing of their results. */
  readonly body: Block;
  /** What prepares the Meson command line, and the command itself. */
  readonly handOver: Block;
  readonly mesonSetup: Command | undefined;
  /** The `case` arms for flags, without those that catch all the rest. */
  readonly arms: readonly Arm[];
  readonly written: ReadonlyMap<string, number>;
  /** The assignments by which the body, or a test among the defaults, adds to lists of flags. */
  readonly additions: readonly Assignment[];
  readonly #armsByPattern = new Map<string, Arm>();
  readonly #mentions = new Map<string, boolean>();

  constructor(file: string, text: string) {
    this.file = file;
    this.text = text;
    const statements = parseShell(text);
    const help = statements.findIndex(asksForHelp);
    const end = help < 0 ? statements.findLastIndex(isArgumentLoop) + 1 : help;
    this.prelude = statements.slice(0, end);
    const last = statements.findLast((statement) => flatten([statement]).some(isMesonSetup));
    this.handOver = last ? [last] : [];
    this.mesonSetup = flatten(this.handOver).find(isMesonSetup);
    this.body = statements.slice(end).filter((statement) => statement !== last && !asksForHelp(statement));
    this.arms = this.prelude
      .filter(isArgumentLoop)
      .flatMap(({ body }) => body.flatMap((statement) => (statement.kind === 'case' ? statement.arms : [])))
      .filter(({ patterns }) => !patterns.some(isCatchAll));
    for (const arm of this.arms.toReversed()) for (const pattern of arm.patterns) this.#armsByPattern.set(pattern, arm);
    this.written = writtenVariables(text);
    const outsideFunctions = this.body.filter(({ kind }) => kind !== 'function');
    const tested = passedOver(this.prelude, runsProgram).filter((part) => part.kind === 'assignment');
    this.additions = [...tested, ...assignmentsIn(outsideFunctions)].filter(({ name }) => FLAG_LISTS.has(name));
  }

  /** Whether the script has this text, however it is spaced. */
  mentions(text: string): boolean {
    if (!this.#mentions.has(text)) {
      const pattern = new RegExp(escapeRegExp(text).replace(/\s+/g, '\\s+'));
      this.#mentions.set(text, pattern.test(this.text));
    }
    return this.#mentions.get(text) === true;
  }

  writes(variable: string): boolean {
    return this.written.has(variable.replace(/\+$/, ''));
  }

  armFor(argument: string): Arm | undefined {
    return this.arms.find(({ patterns }) => patterns.some((pattern) => globMatches(pattern, argument)));
  }

  /** Nothing, if the script does not keep `--enable-NAME` or `--disable-NAME` in a variable. */
  switchFor(name: string): Switch | undefined {
    const [on = [], off = []] = ['enable', 'disable'].map((verb) =>
      assignmentsIn(this.#armsByPattern.get(`--${verb}-${name}`)?.body ?? []),
    );
    const setting = (on.find((one) => off.some((other) => other.name === one.name)) ?? on[0] ?? off[0])?.name;
    const valueIn = (assignments: readonly Assignment[]): string | undefined =>
      assignments.flatMap(({ name: assigned, value }) => (assigned === setting ? [literal(value)] : []))[0];
    return setting === undefined ? undefined : { setting, on: valueIn(on), off: valueIn(off) };
  }

  /** For each list, the first assignment that adds these words to it. */
  additionsOf(marker: string): Assignment[] {
    const found = this.additions.filter((addition) => addsWords(addition, marker));
    return found.filter(({ name }, index) => found.findIndex((other) => other.name === name) === index);
  }

  /** The description that the script's help text gives a flag. */
  helpFor(flag: string): string {
    const help = this.text.slice(Math.max(0, this.text.indexOf('Usage:')));
    const entry = (name: string): string | undefined =>
      new RegExp(`^ {2}${escapeRegExp(name)}(?:=\\S*)?(?: +|\\n {3,})(\\S.*(?:\\n {10,}\\S.*)*)`, 'm').exec(help)?.[1];
    const head = flag.replace(/=$/, '');
    const feature = head.replace(/^--(?:en|dis)able-/, '');
    const text = entry(head) ?? entry(feature) ?? entry(`--enable-${feature}`) ?? entry(`--disable-${feature}`) ?? '';
    // The script fills in its variables when it prints the text.
    const plain = text.replace(/\s*(?:\[\$\w+\]|Available \w+: \$\w+)/g, '').replaceAll('$qemu_suffix', 'SUFFIX');
    return plain.replace(/\s+/g, ' ').replace(/:$/, '');
  }
}

/** The marker is `WORDS`, or `LIST: WORDS`. */
export function addsWords({ name, value }: Assignment, marker: string): boolean {
  const [, list = name, words = marker] = /^(\w+): (.*)/.exec(marker) ?? [];
  return list === name && ` ${value.replace(/["()]/g, ' ')} `.includes(` ${words} `);
}
