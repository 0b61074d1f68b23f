/** A script's text and syntax tree. The parser is unbash's; what only bash means by a form is refused where it runs. */
import { type ParsedScript, parse, type Statement } from 'unbash';
import { fail, type Place } from '../host/diagnostics.ts';

export interface Range {
  readonly pos: number;
  readonly end: number;
}

/** An error that ends the shell or subshell that meets it with status 2, as in any other shell. */
export class ShellError {
  readonly message: string;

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

export class Source {
  readonly text: string;
  readonly syntax: ParsedScript;
  /** A file, or for the text of `eval` and its like, the place that stands for all of it. */
  readonly #origin: string | Place;
  #lineStarts: number[] | undefined;

  constructor(text: string, origin: string | Place, syntax: ParsedScript = parse(text)) {
    this.text = text;
    this.syntax = syntax;
    this.#origin = origin;
  }

  /** The commands that a shell runs before it reads as far as the first syntax error, and that error. */
  runnable(): { readonly commands: readonly Statement[]; readonly fault?: { message: string; place: Place } } {
    const { commands, errors } = this.syntax;
    const error = errors?.[0];
    if (!error) return { commands };
    const lineStart = this.text.lastIndexOf('\n', error.pos - 1);
    const fault = {
      message: `Syntax error: ${error.message}`,
      place: this.placeOf({ pos: error.pos, end: error.pos }),
    };
    const whole = commands.slice(0, -1).filter(({ end }) => end <= lineStart);
    return { commands: whole, fault };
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

  of(file: string, text: string): Source {
    const known = this.#byFile.get(file);
    if (known?.text === text) return known;
    const source = new Source(text, file);
    this.#byFile.set(file, source);
    return source;
  }

  all(): Source[] {
    return [...this.#byFile.values()];
  }
}
