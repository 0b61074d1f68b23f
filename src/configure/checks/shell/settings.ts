/**
 * The values that a script's tables give its variables: defaults, what each flag and host assigns, and what it passes on.
 * Only assignments and comparisons of text count. A branch that depends on any other command is passed over whole,
 * since that is a check, and nothing is ever run.
 */
import type { Environment } from '../../../host/environment.ts';
import { exists } from '../../../host/files.ts';
import { isAbsolute } from '../../../host/paths.ts';
import { type Block, type Command, globMatches, parseShell, type Statement } from './syntax.ts';
import { endOfPiece, MAX_DEPTH } from './tokens.ts';

/** `undefined`: it cannot be told from the text. */
type Truth = boolean | undefined;

/** Gives a meaning to one of the script's own functions. A text is its output. */
type Meaning = (args: readonly string[], command: Command) => Truth | string;

const PARAMETER = /^\$\{(\w+)(?:(:?)([-+=])(.*))?\}$/s;

function replaceAsSed(input: string, args: readonly string[]): string | undefined {
  const [, , from, to = '', all] = /^s(\W)([\w%, -]+?)\1([\w@ -]*?)\1(g?)$/.exec(args.at(-1) ?? '') ?? [];
  return from === undefined ? undefined : all ? input.replaceAll(from, to) : input.replace(from, to);
}

function compare(words: readonly string[]): Truth {
  for (const joint of ['-o', '-a']) {
    const at = words.indexOf(joint, 1);
    if (at < 0) continue;
    const sides = [compare(words.slice(0, at)), compare(words.slice(at + 1))];
    const decisive = joint === '-o';
    return sides.includes(decisive) ? decisive : sides.includes(undefined) ? undefined : !decisive;
  }
  const [first = '', second = '', third] = words;
  if (words.length === 3 && (second === '=' || second === '!=')) return (first === third) === (second === '=');
  if (words.length < 2) return first !== '';
  if (first === '!') return negate(compare(words.slice(1)));
  if (first === '-z' || first === '-n') return (second === '') === (first === '-z');
  return /^-[efd]$/.test(first) && isAbsolute(second) ? exists(second) : undefined;
}

const negate = (truth: Truth): Truth => (truth === undefined ? undefined : !truth);

export class Settings {
  readonly meanings = new Map<string, Meaning>();
  readonly #values = new Map<string, { readonly text: string; readonly flag: string | undefined }>();
  readonly #args: readonly string[];
  /** Facts about the machine, which the script starts as empty and then finds with a command. */
  readonly #given = new Set<string>();
  /** The argument whose `case` arm is being read. */
  #argument: string | undefined;
  /** The flag behind the setting that was read last. */
  #source: string | undefined;
  #output: string[] | undefined;
  #depth = 0;

  constructor(args: readonly string[], env: Environment) {
    this.#args = args;
    for (const [name, text] of Object.entries(env)) if (text !== undefined && /^[A-Z]/.test(name)) this.set(name, text);
  }

  get(name: string): string | undefined {
    return this.#values.get(name)?.text;
  }

  /** The argument that gave the setting its value. */
  flagOf(name: string): string | undefined {
    return this.#values.get(name)?.flag;
  }

  /** The argument behind what is being read. */
  get cause(): string | undefined {
    return this.#argument ?? this.#source;
  }

  set(name: string, text: string, flag?: string): void {
    this.#values.set(name, { text, flag });
  }

  give(name: string, text: string): void {
    this.#given.add(name);
    this.set(name, text);
  }

  /** The words of a setting, as the shell splits them. */
  words(name: string): string[] {
    return this.get(name)?.match(/\S+/g) ?? [];
  }

  /** The value of one word of the script, or nothing if that takes a command. */
  expand(word: string): string | undefined {
    this.#source = undefined;
    return this.#expand(word, false);
  }

  read(block: Block): Truth {
    let truth: Truth = true;
    for (const statement of block) {
      if (this.#depth === 0) this.#source = undefined;
      truth = this.#statement(statement);
    }
    return truth;
  }

  #nested<T>(action: () => T): T | undefined {
    this.#depth++;
    try {
      return this.#depth > MAX_DEPTH ? undefined : action();
    } finally {
      this.#depth--;
    }
  }

  #statement(statement: Statement): Truth {
    switch (statement.kind) {
      case 'assignment': {
        // The loop over the arguments has set `optarg` already.
        const text = statement.name === 'optarg' ? undefined : this.expand(statement.value);
        if (text || (text === '' && !this.#given.has(statement.name))) this.set(statement.name, text, this.cause);
        return true;
      }
      case 'command':
        return this.#command(statement);
      case 'chain': {
        let truth: Truth = true;
        for (const [index, member] of statement.body.entries()) {
          if (index === 0 || truth === (statement.joints[index] === '&&')) truth = this.#statement(member);
        }
        return truth;
      }
      case 'not':
        return negate(this.read(statement.body));
      case 'group':
        return this.read(statement.body);
      case 'if': {
        const truth = this.read(statement.test);
        return truth === undefined ? undefined : this.read(truth ? statement.body : statement.otherwise);
      }
      case 'case': {
        const subject = this.expand(statement.subject);
        if (subject === undefined) return undefined;
        const matches = (pattern: string): boolean => globMatches(this.#expand(pattern, false) ?? '', subject);
        return this.read(statement.arms.find(({ patterns }) => patterns.some(matches))?.body ?? []);
      }
      case 'for':
        return this.#loop(statement);
      case 'pipe':
        return this.#pipe(statement.body);
      case 'function':
        return true;
    }
  }

  #loop({ name, items, body }: Extract<Statement, { kind: 'for' }>): Truth {
    const values = items?.flatMap((item) => this.expand(item)?.match(/\S+/g) ?? []) ?? this.#args;
    for (const value of values) {
      if (!items) {
        this.#argument = value;
        this.set('optarg', /=(.*)/s.exec(value)?.[1] ?? '');
      }
      this.set(name, value);
      this.read(body);
    }
    if (!items) this.#argument = undefined;
    return true;
  }

  /** `echo TEXT | sed s/A/B/` is how a script replaces text. */
  #pipe([first, second, third]: Block): Truth {
    if (!this.#output || !first || third || second?.kind !== 'command' || second.words[0] !== 'sed') return undefined;
    const input = this.#outputOf([first]);
    const args = second.words.map((word) => this.#expand(word, false) ?? '');
    const text = input === undefined ? undefined : replaceAsSed(input, args);
    if (text !== undefined) this.#output.push(text);
    return text === undefined ? undefined : true;
  }

  #command(command: Command): Truth {
    const [name = '', ...words] = command.words;
    const meaning = this.meanings.get(name);
    if (!meaning && !['test', '[', ':', 'unset'].includes(name) && (name !== 'echo' || !this.#output)) return undefined;
    const args = words.map((word) => this.#expand(word, false));
    if (!args.every((arg) => arg !== undefined)) return undefined;
    if (name === 'test' || name === '[') return compare(name === '[' ? args.slice(0, -1) : args);
    if (name === 'unset') for (const arg of args) this.#values.delete(arg);
    const result = name === 'echo' && this.#output ? args.join(' ') : meaning ? meaning(args, command) : true;
    if (typeof result !== 'string') return result;
    this.#output?.push(result);
    return true;
  }

  #outputOf(block: Block): string | undefined {
    const outer = this.#output;
    const output: string[] = [];
    this.#output = output;
    const truth = this.#nested(() => this.read(block));
    this.#output = outer;
    return truth === undefined ? undefined : output.join('\n');
  }

  #lookUp(name: string): string | undefined {
    this.#source = this.flagOf(name) ?? this.#source;
    return this.get(name);
  }

  #parameter(piece: string, quoted: boolean): string | undefined {
    const [, name, colon, operator, word = ''] = PARAMETER.exec(piece) ?? [];
    if (name === undefined) return undefined;
    const value = this.#lookUp(name);
    const present = colon ? Boolean(value) : value !== undefined;
    if (!operator || present === (operator !== '+')) return operator === '+' ? '' : (value ?? '');
    const text = this.#nested(() => this.#expand(word, quoted));
    if (operator === '=' && text !== undefined) this.set(name, text);
    return text;
  }

  #piece(piece: string, quoted: boolean): string | undefined {
    if (piece.length < 2) return piece;
    if (piece.startsWith('\\')) return piece === '\\\n' ? '' : quoted && !/[$"`\\]$/.test(piece) ? piece : piece[1];
    if (piece.startsWith("'")) return piece.slice(1, -1);
    if (piece.startsWith('"')) return this.#nested(() => this.#expand(piece.slice(1, -1), true));
    if (piece.startsWith('${')) return this.#parameter(piece, quoted);
    return this.#outputOf(parseShell(piece.slice(piece.startsWith('$') ? 2 : 1, -1)));
  }

  #expand(word: string, quoted: boolean): string | undefined {
    const simple = /([^'"`\\$]+)|\$([A-Za-z_]\w*|[\d@*#?])/y;
    let text = '';
    for (let at = 0; at < word.length; ) {
      simple.lastIndex = at;
      const [match, plain, name] = simple.exec(word) ?? [];
      const end = match ? at + match.length : endOfPiece(word, at, quoted);
      const value = plain ?? (name ? (this.#lookUp(name) ?? '') : this.#piece(word.slice(at, end), quoted));
      if (value === undefined) return undefined;
      text += value;
      at = end;
    }
    return text;
  }
}
