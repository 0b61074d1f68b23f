/** A script's text and syntax tree. The parser is unbash's, made to read as dash does (dash-syntax.ts). */
import { type ParsedScript, parse, type Statement } from 'unbash';
import { fail, type Place } from '../host/diagnostics.ts';
import { type Parser, parseAsDash } from './dash-syntax.ts';

export interface Range {
  readonly pos: number;
  readonly end: number;
}

/** An error that ends the shell or subshell that meets it with status 2, as in any other shell. */
export class ShellError {
  readonly message: string;
  isReported = false;

  constructor(message: string) {
    this.message = message;
  }
}

/** Ends the whole run: going on would be a guess at what a real shell does. */
export function refuse(what: string, place: Place): never {
  return fail(`${what}, which the built-in shell does not do`, {
    place,
    remedy: "Write it in plain POSIX sh, or run the tree's own script.",
  });
}

/** A syntax error, or a form of dash's that the parser cannot read. */
export interface Fault {
  readonly message: string;
  readonly place: Place;
  readonly isRefused: boolean;
}

/** The parser's complaints about what dash accepts. */
const PARSER_LIMITS = /depth exceeded|array subscript|function body|'\]\]'|unterminated arithmetic command/;
/** dash takes these as names, so an error after one may be none for it. */
const BASH_KEYWORD = /(?:^|[;&|(){])\s*(?:coproc|function|select|time|\[\[)[\s(]/m;

export class Source {
  /** What the tree's offsets count in. It may have a character more than was written before each form of bash's. */
  readonly text: string;
  readonly written: string;
  readonly syntax: ParsedScript;
  /** A file, or for the text of `eval` and its like, the place that stands for all of it. */
  readonly #origin: string | Place;
  #lineStarts: number[] | undefined;

  constructor(written: string, origin: string | Place, isBash = false, parser: Parser = parse) {
    const { text, syntax } = isBash ? { text: written, syntax: parse(written) } : parseAsDash(written, parser);
    this.text = text;
    this.written = written;
    this.syntax = syntax;
    this.#origin = origin;
  }

  /** The same script, with the forms that only bash has. */
  asBash(): Source {
    return this.text === this.written ? this : new Source(this.written, this.#origin, true);
  }

  /** The commands that a shell runs before it reads as far as the first syntax error, and that error. */
  runnable(): { readonly commands: readonly Statement[]; readonly fault?: Fault } {
    const { commands, errors } = this.syntax;
    if (!errors?.length) return { commands };
    const { message, pos } = errors.reduce((first, error) => (error.pos < first.pos ? error : first));
    const end = endOfWholeLines(this.text, pos);
    const isRefused = PARSER_LIMITS.test(message) || BASH_KEYWORD.test(this.text.slice(end, pos + 1));
    return {
      commands: commands.filter((command) => command.pos < end),
      fault: { message, place: this.placeOf({ pos, end: pos }), isRefused },
    };
  }

  placeOf({ pos, end }: Range): Place {
    if (typeof this.#origin !== 'string') return this.#origin;
    this.#lineStarts ??= lineStartsOf(this.text);
    const starts = this.#lineStarts;
    const line = lineAt(starts, pos);
    const endLine = lineAt(starts, end);
    const column = pos - (starts[line - 1] ?? 0) + 1;
    return { file: this.#origin, line, column, endLine, endColumn: end - (starts[endLine - 1] ?? 0) + 1 };
  }
}

const startOfLine = (text: string, offset: number): number => (offset > 0 ? text.lastIndexOf('\n', offset - 1) + 1 : 0);

/** A shell reads on to a newline that is outside all commands, and only then runs what it has read. */
function endOfWholeLines(text: string, faultAt: number): number {
  for (let end = startOfLine(text, faultAt); ; ) {
    const { commands, errors } = parse(text.slice(0, end));
    if (errors?.length) end = startOfLine(text, Math.min(commands.at(-1)?.pos ?? end, end - 1));
    else if (text.endsWith('\\\n', end)) end = startOfLine(text, end - 1);
    else return end;
  }
}

function lineStartsOf(text: string): number[] {
  const starts = [0];
  for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) starts.push(at + 1);
  return starts;
}

function lineAt(starts: readonly number[], offset: number): number {
  let low = 0;
  let high = starts.length;
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if ((starts[middle] ?? 0) <= offset) low = middle;
    else high = middle;
  }
  return low + 1;
}

/** The files that a run has parsed. A script that is run again, as by the look-ahead, is parsed once. */
export class Sources {
  readonly #byFile = new Map<string, Source>();
  readonly #parser: Parser;

  constructor(parser: Parser = parse) {
    this.#parser = parser;
  }

  of(file: string, text: string): Source {
    const known = this.#byFile.get(file);
    if (known?.written === text) return known;
    const source = new Source(text, file, false, this.#parser);
    this.#byFile.set(file, source);
    return source;
  }

  all(): Source[] {
    return [...this.#byFile.values()];
  }
}
