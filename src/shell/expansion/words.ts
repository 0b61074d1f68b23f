/** Expands words: tildes, parameters, commands and arithmetic, then fields and pathnames. */
import {
  type CommandExpansionPart,
  type HereDoc,
  type ParameterDefaultOperation,
  type ParameterExpansionPart,
  type ParsedScript,
  parse,
  type Word,
  type WordPart,
} from 'unbash';
import type { Argument, Shell } from '../shell.ts';
import { refuse, ShellError, Source } from '../source.ts';
import { NO_CAUSES } from '../tracer.ts';
import { evaluateArithmetic } from './arithmetic.ts';
import { DEFAULT_SEPARATORS, mayHaveWildcard, type Piece, patternOf, splitFields, textOf } from './fields.ts';
import { isName, joinerOf, readParameter, readParameters } from './parameters.ts';
import { expandPathname, removeAffix } from './patterns.ts';

/** Runs the commands of a substitution, and returns what they print. */
type Substitute = (script: ParsedScript) => Promise<string>;

/**
 * - `word`: unquoted
 * - `assignment`: likewise, but a tilde also counts after a colon
 * - `operand`: the unquoted word of `${name:-word}`, which is split as a whole
 * - `quoted`: in double quotes
 */
type Context = 'word' | 'assignment' | 'operand' | 'quoted';

const NEEDS_EXPANSION = /[\\~]/;
const BASH_FORMS: Readonly<Record<string, string>> = {
  AnsiCQuoted: "$'...'",
  LocaleString: '$"..."',
  ProcessSubstitution: '<(...)',
  ExtendedGlob: 'an extended pattern',
};

/** The text of a word that has nothing to expand. */
export const plainText = ({ text, parts }: Word): string | undefined =>
  parts || NEEDS_EXPANSION.test(text) ? undefined : text;

/** Takes the backslashes and, for `<<-`, the leading tabs out of a here-document's text. */
function hereText(text: string, stripsTabs: boolean): string {
  return text.replace(/\\([$`\\\n])|\n\t+/g, (match, escaped: string | undefined) => {
    if (escaped !== undefined) return escaped === '\n' ? '' : escaped;
    return stripsTabs ? '\n' : match;
  });
}

export class Expander {
  readonly #shell: Shell;
  readonly #substitute: Substitute;

  constructor(shell: Shell, substitute: Substitute) {
    this.#shell = shell;
    this.#substitute = substitute;
  }

  /** The fields of a word, added to `fields`. */
  async addFields(word: Word, fields: Argument[]): Promise<void> {
    const shell = this.#shell;
    // Each parameter keeps its own causes.
    if (word.text === '"$@"') {
      fields.push(...shell.state.parameters);
      return;
    }
    const mark = shell.tracer.mark();
    const pieces = await this.#pieces(word, 'word');
    const causes = shell.tracer.take(mark);
    for (const field of splitFields(pieces, shell.valueOf('IFS') ?? DEFAULT_SEPARATORS)) {
      const isPattern = mayHaveWildcard(field) && !shell.has('f');
      const paths = isPattern ? expandPathname(patternOf(field), shell.state.cwd, shell.world.files) : [];
      if (paths.length === 0) fields.push({ value: textOf(field), causes });
      for (const value of paths) fields.push({ value, causes });
    }
    // A word that vanishes has still been read.
    shell.tracer.readAll(causes);
  }

  async fields(words: readonly Word[]): Promise<Argument[]> {
    const fields: Argument[] = [];
    for (const word of words) {
      const value = plainText(word);
      if (value === undefined) await this.addFields(word, fields);
      else fields.push({ value, causes: NO_CAUSES });
    }
    return fields;
  }

  /** A word that is neither split nor matched against files. */
  async text(word: Word, context: 'word' | 'assignment' = 'word'): Promise<string> {
    return textOf(await this.#pieces(word, context));
  }

  async pattern(word: Word): Promise<string> {
    return patternOf(await this.#pieces(word, 'word'));
  }

  async hereDocument({ operator, delimiter, body }: HereDoc): Promise<string> {
    const stripsTabs = operator === '<<-';
    if (delimiter?.quoted) return stripsTabs ? body.text.replace(/(^|\n)\t+/g, '$1') : body.text;
    const pieces: Piece[] = [];
    for (const [index, part] of (body.parts ?? [{ ...body, type: 'Literal', value: '' } as const]).entries()) {
      if (part.type !== 'Literal') await this.#add([part], 'quoted', pieces);
      else {
        const text = stripsTabs && index === 0 ? part.text.replace(/^\t+/, '') : part.text;
        pieces.push({ kind: 'quoted', text: hereText(text, stripsTabs) });
      }
    }
    return textOf(pieces);
  }

  async #pieces(word: Word, context: Context, pieces: Piece[] = []): Promise<Piece[]> {
    const { parts, text } = word;
    if (parts) await this.#add(parts, context, pieces, true);
    else if (context === 'quoted') pieces.push({ kind: 'quoted', text: word.value });
    else this.#addLiteral(text, context, pieces, { starts: true, ends: true });
    return pieces;
  }

  /** `isWord`: the parts are a whole word, whose start may be a tilde. */
  async #add(parts: readonly WordPart[], context: Context, pieces: Piece[], isWord = false): Promise<void> {
    const kind = context === 'quoted' ? 'quoted' : 'expanded';
    for (let index = 0; index < parts.length; index++) {
      const part = parts[index] as WordPart;
      switch (part.type) {
        case 'Literal': {
          const position = { starts: isWord && index === 0, ends: isWord && index === parts.length - 1 };
          if (context === 'quoted') pieces.push({ kind: 'quoted', text: part.value });
          else this.#addLiteral(part.text, context, pieces, position);
          break;
        }
        case 'SingleQuoted':
          pieces.push({ kind: 'quoted', text: part.value });
          break;
        case 'DoubleQuoted':
          if (part.parts.length === 0) pieces.push({ kind: 'quoted', text: '' });
          else await this.#add(part.parts, 'quoted', pieces);
          break;
        case 'SimpleExpansion':
          this.#addParameter(part.text.slice(1), context, pieces);
          break;
        case 'ParameterExpansion':
          await this.#addOperation(part, context, pieces);
          break;
        case 'CommandExpansion':
          pieces.push({ kind, text: await this.#outputOf(part) });
          break;
        case 'ArithmeticExpansion':
          pieces.push({ kind, text: await this.#arithmetic(part.text) });
          break;
        // Braces are plain text in sh, and wildcards count only once the word is whole.
        case 'BraceExpansion':
        case 'Glob':
          if (!part.parts) this.#addLiteral(part.text, context, pieces, { starts: false, ends: false });
          else await this.#addEnclosed(part.text, part.parts, context, pieces);
          break;
        default:
          refuse(`${BASH_FORMS[part.type]} is bash's`, this.#shell.place);
      }
    }
  }

  async #addEnclosed(text: string, parts: readonly WordPart[], context: Context, pieces: Piece[]): Promise<void> {
    const kind = context === 'quoted' ? 'quoted' : 'literal';
    pieces.push({ kind, text: text.charAt(0) });
    await this.#add(parts, context, pieces);
    pieces.push({ kind, text: text.slice(-1) });
  }

  #addLiteral(text: string, context: Context, pieces: Piece[], position: { starts: boolean; ends: boolean }): void {
    const kind = context === 'operand' ? 'expanded' : 'literal';
    if (!NEEDS_EXPANSION.test(text)) {
      if (text !== '') pieces.push({ kind, text });
      return;
    }
    const tokens =
      context === 'assignment' ? /\\.|~[\w.-]*(?=[/:]|$)|[^\\~]+|./gsu : /\\.|~[\w.-]*(?=\/|$)|[^\\~]+|./gsu;
    for (const { 0: token, index } of text.matchAll(tokens)) {
      const after = text.charAt(index + token.length);
      const mayStart = index === 0 ? position.starts : context === 'assignment' && text.charAt(index - 1) === ':';
      const mayEnd = after === '' ? position.ends : after === '/' || (after === ':' && context === 'assignment');
      const home = token.startsWith('~') && mayStart && mayEnd ? this.#home(token) : undefined;
      if (home !== undefined) pieces.push({ kind: 'quoted', text: home });
      else if (!/^\\./s.test(token)) pieces.push({ kind, text: token });
      else if (token !== '\\\n') pieces.push({ kind: 'quoted', text: token.slice(1) });
    }
  }

  #home(prefix: string): string | undefined {
    if (prefix !== '~') refuse(`${prefix} asks for another user's home directory`, this.#shell.place);
    return this.#shell.valueOf('HOME');
  }

  #valueOf(name: string): string {
    const value = readParameter(this.#shell, name);
    if (value === undefined && this.#shell.has('u')) throw new ShellError(`${name}: parameter not set`);
    return value ?? '';
  }

  #addParameter(name: string, context: Context, pieces: Piece[]): void {
    const kind = context === 'quoted' ? 'quoted' : 'expanded';
    if (name !== '@' && (name !== '*' || context === 'quoted')) {
      pieces.push({ kind, text: this.#valueOf(name) });
      return;
    }
    for (const [index, text] of readParameters(this.#shell).entries()) {
      if (index > 0) pieces.push({ kind: 'break', text: joinerOf(this.#shell) });
      pieces.push({ kind, text });
    }
  }

  async #addOperation(part: ParameterExpansionPart, context: Context, pieces: Piece[]): Promise<void> {
    const { parameter, prefix, index, operation } = part;
    const kind = context === 'quoted' ? 'quoted' : 'expanded';
    const isPosix = !operation || (!prefix && (operation.type === 'Default' || operation.type === 'Remove'));
    if (!isPosix || index || prefix === '!') refuse(`${part.text} is bash's`, this.#shell.place);
    if (!/^(?:[A-Za-z_]\w*|\d+|[@*#?$!-])$/.test(parameter)) throw new ShellError('Bad substitution');
    if (prefix === '#') pieces.push({ kind, text: String([...this.#valueOf(parameter)].length) });
    else if (operation?.type === 'Default') await this.#addDefault(parameter, operation, context, pieces);
    else if (operation?.type === 'Remove') {
      const value = this.#valueOf(parameter);
      pieces.push({ kind, text: removeAffix(value, await this.pattern(operation.operand), operation.operator) });
    } else this.#addParameter(parameter, context, pieces);
  }

  async #addDefault(
    name: string,
    { operator, operand }: ParameterDefaultOperation,
    context: Context,
    pieces: Piece[],
  ): Promise<void> {
    const shell = this.#shell;
    const value = readParameter(shell, name);
    const isMissing = value === undefined || (value === '' && operator.startsWith(':'));
    const action = operator.slice(-1);
    const inner = context === 'quoted' ? 'quoted' : 'operand';
    if (context === 'quoted') pieces.push({ kind: 'quoted', text: '' });
    if (action === (isMissing ? '-' : '+')) {
      await this.#pieces(operand, inner, pieces);
      return;
    }
    if (action === '+') return;
    if (isMissing) {
      const mark = shell.tracer.mark();
      const text = textOf(await this.#pieces(operand, inner));
      const lack = operator === '?' ? 'parameter not set' : 'parameter not set or null';
      if (action === '?') throw new ShellError(`${name}: ${text || lack}`);
      if (!isName(name)) throw new ShellError(`${name}: bad variable name`);
      shell.assign(name, text, shell.tracer.take(mark));
    }
    this.#addParameter(name, context, pieces);
  }

  async #outputOf({ script }: CommandExpansionPart): Promise<string> {
    const error = script?.errors?.[0];
    if (!script || error) throw new ShellError(`Syntax error: ${error?.message ?? 'nested too deeply'}`);
    const output = await this.#substitute(script);
    let end = output.length;
    while (output.charAt(end - 1) === '\n') end--;
    return output.slice(0, end).replaceAll('\0', '');
  }

  /** The text is first expanded as that of a here-document is. */
  async #arithmetic(written: string): Promise<string> {
    const shell = this.#shell;
    if (!written.startsWith('$((')) refuse("$[...] is bash's", shell.place);
    const text = written.slice('$(('.length, -'))'.length);
    if (!/[$`\\]/.test(text)) return evaluateArithmetic(shell, text);
    const wrapped = `<<END_OF_ARITHMETIC\n${text}\nEND_OF_ARITHMETIC\n`;
    const { source } = shell;
    shell.source = new Source(wrapped, shell.place, parse(wrapped));
    try {
      const command = shell.source.syntax.commands[0]?.command;
      const [document] = command?.type === 'Command' ? command.redirects : [];
      return evaluateArithmetic(shell, document?.type === 'HereDoc' ? await this.hereDocument(document) : '');
    } finally {
      shell.source = source;
    }
  }
}
