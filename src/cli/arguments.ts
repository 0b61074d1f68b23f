/** A command's flags are declared once. Parsing, its `--help` and shell completion all come from that. */
import { asPlainJson } from '../host/ci-commands.ts';
import { failUsage } from '../host/diagnostics.ts';
import { didYouMean } from '../host/suggest.ts';
import type { CommandMain } from './commands.ts';
import { print, style } from './terminal.ts';

export interface Flag {
  readonly help: string;
  /** A flag without this is a switch. */
  readonly value?: string;
  readonly short?: string;
  readonly repeats?: true;
  /** The value when the flag is given without one. */
  readonly implied?: string;
  /** Meson lacks it, so a start that also fits one of Meson's flags means that one. */
  readonly extra?: true;
}

export type Flags = Readonly<Record<string, Flag>>;

export interface Usage<F extends Flags = Flags> {
  /** What follows `tsconfigure`, without the flags. */
  readonly synopsis: string;
  readonly description: string;
  readonly flags: F;
  /** How many words that are not flags it takes. */
  readonly operands: 0 | 1 | 2 | 'any';
  /** Whether the last of the operands so far names a program. Every word after that one is the program's. */
  startsProgram?(operands: readonly string[]): boolean;
}

export type FlagValues<F extends Flags> = {
  readonly [N in keyof F]: F[N] extends { repeats: true }
    ? readonly string[]
    : F[N] extends { value: string }
      ? string | undefined
      : boolean;
};

/** The flags that were given a value, in the order of the command line. */
type Sequence = readonly (readonly [name: string, value: string])[];

export const JSON_FLAG = { json: { help: 'Print JSON', extra: true } } as const;

/** Rows of two columns, the second aligned. */
export function columns(rows: readonly (readonly [string, string])[], widest = 34): string {
  const width = Math.max(0, ...rows.map(([left]) => left.length).filter((length) => length <= widest));
  return rows.map(([left, right]) => `  ${left.padEnd(width)}  ${right}`.trimEnd()).join('\n');
}

function helpText({ synopsis, description, flags }: Usage): string {
  const rows = Object.entries(flags).map(([name, { short, value, implied, help }]): [string, string] => {
    const operand = value === undefined ? '' : implied === undefined ? `=${value}` : `[=${value}]`;
    return [`${short ? `-${short},` : '   '} --${name}${operand}`, help];
  });
  return `${style.bold('Usage:')} tsconfigure ${synopsis}\n\n${description}\n\n${columns(rows)}`.trimEnd();
}

/** As with Meson, the start of a long flag is enough when only one flag starts so. */
function flagNamed(word: string, { flags, synopsis }: Usage): [string, Flag] {
  const entries = Object.entries(flags);
  const exact = entries.find(([name, { short }]) => word === `--${name}` || (short && word === `-${short}`));
  const fitting = word.startsWith('--') ? entries.filter(([name]) => `--${name}`.startsWith(word)) : [];
  const ofMeson = fitting.filter(([, { extra }]) => !extra);
  const [only, rival] = ofMeson.length > 0 ? ofMeson : fitting;
  const found = exact ?? (rival ? undefined : only);
  if (found) return found;
  const command = synopsis.replace(/ [^a-z].*/, '');
  const known = entries.map(([name]) => `--${name}`);
  return failUsage(`"${command}" has ${rival ? 'several flags that start with' : 'no flag'} ${word}`, {
    remedy: didYouMean(word, known) ?? `See "tsconfigure ${command} --help".`,
  });
}

function asksForHelp(word: string, { flags }: Usage): boolean {
  if (word === '-h' || word === '--help') return true;
  return (
    word.length > 2 && '--help'.startsWith(word) && !Object.keys(flags).some((name) => `--${name}`.startsWith(word))
  );
}

function parse<F extends Flags>(usage: Usage<F>, args: readonly string[]) {
  const values: Record<string, string[] | string | boolean | undefined> = {};
  for (const [name, flag] of Object.entries(usage.flags))
    values[name] = flag.repeats ? [] : flag.value ? undefined : false;
  const operands: string[] = [];
  const sequence: [string, string][] = [];
  const pending = [...args];
  for (let word = pending.shift(); word !== undefined; word = pending.shift()) {
    if (word === '--') operands.push(...pending.splice(0));
    else if (asksForHelp(word, usage)) return undefined;
    else if (!/^-./s.test(word)) {
      operands.push(word);
      if (usage.startsProgram?.(operands)) operands.push(...pending.splice(0));
    } else {
      const long = word.startsWith('--');
      const [, head = word, attached] = (long ? /^([^=]+)=(.*)$/s : /^(-.)=?(.+)$/s).exec(word) ?? [];
      const [name, flag] = flagNamed(head, usage);
      if (flag.value === undefined) {
        if (attached !== undefined && long) failUsage(`--${name} takes no value`);
        if (attached !== undefined) pending.unshift(`-${attached}`);
        values[name] = true;
        continue;
      }
      const bare = flag.implied !== undefined && (pending[0] ?? '-').startsWith('-');
      const value = attached ?? (bare ? flag.implied : pending.shift()) ?? failUsage(`${head} needs a ${flag.value}`);
      const earlier = values[name];
      values[name] = Array.isArray(earlier) ? [...earlier, value] : value;
      sequence.push([name, value]);
    }
  }
  if (usage.operands !== 'any' && operands.length > usage.operands) {
    failUsage(`unexpected argument "${operands[usage.operands]}"`, { remedy: `Usage: tsconfigure ${usage.synopsis}` });
  }
  return { flags: values as FlagValues<F>, operands, sequence };
}

export function defineCommand<const F extends Flags>(
  usage: Usage<F>,
  action: (flags: FlagValues<F>, operands: readonly string[], sequence: Sequence) => number | Promise<number>,
): CommandMain & { readonly usage: Usage } {
  const main: CommandMain = (args) => {
    const parsed = parse(usage, args);
    if (parsed) return action(parsed.flags, parsed.operands, parsed.sequence);
    print(helpText(usage));
    return 0;
  };
  return Object.assign(main, { usage });
}

export function numberFlag(
  name: string,
  text: string | undefined,
  kind: 'positive' | 'whole' | 'any',
): number | undefined {
  if (text === undefined) return undefined;
  const value = text.trim() === '' ? Number.NaN : Number(text);
  if (kind === 'any' ? Number.isFinite(value) : Number.isInteger(value) && value >= (kind === 'positive' ? 1 : 0))
    return value;
  return failUsage(
    `--${name} needs a ${{ any: '', whole: 'whole ', positive: 'positive whole ' }[kind]}number, not "${text}"`,
  );
}

export function printJson(value: unknown): void {
  print(asPlainJson(JSON.stringify(value, undefined, 2)));
}
