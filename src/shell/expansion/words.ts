/** Expands words: tildes, parameters, commands and arithmetic, then fields and pathnames. */
import type {
  ArithmeticExpansionPart,
  CommandExpansionPart,
  HereDoc,
  ParameterDefaultOperation,
  ParameterExpansionPart,
  ParsedScript,
  Word,
  WordPart,
} from 'unbash';
import { callStack } from '../bash/differences.ts';
import { checkBashGlob, checkBashPart, checkBashPattern } from '../bash/words.ts';
import type { Argument, Shell } from '../shell.ts';
import { refuse, ShellError, type Source } from '../source.ts';
import { evaluateArithmetic } from './arithmetic.ts';
import { DEFAULT_SEPARATORS, mayHaveWildcard, type Piece, patternOf, splitFields, textOf } from './fields.ts';
import { addLiteral, type Context, type Edges, isQuoted, operandContext, withoutTabs } from './literals.ts';
import { isName, joinerOf, readParameter, readParameters, requireParameter } from './parameters.ts';
import { expandPathname, removeAffix } from './patterns.ts';
import { documentOf, scriptOf } from './substitutions.ts';

/** Runs the commands of a substitution, and returns what they print. */
type Substitute = (script: ParsedScript, source: Source) => Promise<string>;

const WHOLE: Edges = { starts: true, ends: true };
const WITHIN: Edges = { starts: false, ends: false };
const PARAMETER = /^(?:[A-Za-z_]\w*|\d+|[@*#?$!-])$/;
/** The rest of a name, after a line that is continued within it. */
const CONTINUED_NAME = /^(?:\\\n\w*)+/;

const kindIn = (context: Context): 'quoted' | 'expanded' => (isQuoted(context) ? 'quoted' : 'expanded');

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
      for (const parameter of shell.state.parameters) fields.push(parameter);
      return;
    }
    const mark = shell.tracer.mark();
    const pieces = await this.#pieces(word, 'word');
    const causes = shell.tracer.take(mark);
    for (const field of splitFields(pieces, shell.valueOf('IFS') ?? DEFAULT_SEPARATORS)) {
      const paths = mayHaveWildcard(field) && !shell.has('f') ? this.#pathsOf(patternOf(field)) : [];
      if (paths.length === 0) fields.push({ value: textOf(field), causes });
      for (const value of paths) fields.push({ value, causes });
    }
    // A word that vanishes has still been read.
    shell.tracer.readAll(causes);
  }

  /** A word that is neither split nor matched against files. */
  async text(word: Word, context: 'word' | 'assignment' = 'word'): Promise<string> {
    return textOf(await this.#pieces(word, context));
  }

  async pattern(word: Word): Promise<string> {
    const pattern = patternOf(await this.#pieces(word, 'word'));
    if (this.#shell.state.isBash) checkBashPattern(this.#shell, pattern);
    return pattern;
  }

  async hereDocument({ operator, delimiter, body }: HereDoc): Promise<string> {
    const stripsTabs = operator === '<<-';
    if (delimiter?.quoted) return stripsTabs ? body.text.replace(/(^|\n)\t+/g, '$1') : body.text;
    if (!stripsTabs && !/[$`\\]/.test(body.text)) return body.text;
    const stripped = (part: WordPart, index: number): WordPart => {
      if (part.type !== 'Literal') return part;
      return { ...part, text: withoutTabs(index === 0 ? part.text.replace(/^\t+/, '') : part.text) };
    };
    const parts = body.parts ?? [{ type: 'Literal', pos: body.pos, end: body.end, text: body.text, value: '' }];
    return textOf(await this.#add(stripsTabs ? parts.map(stripped) : parts, 'document', []));
  }

  #pathsOf(pattern: string): string[] {
    const shell = this.#shell;
    const paths = expandPathname(pattern, shell.state.cwd, shell.world.files);
    if (shell.state.isBash) checkBashGlob(shell, pattern, paths);
    return paths;
  }

  #pieces({ parts, text }: Word, context: Context, pieces: Piece[] = []): Promise<Piece[]> | Piece[] {
    if (parts) return this.#add(parts, context, pieces, true);
    addLiteral(this.#shell, text, context, WHOLE, pieces);
    return pieces;
  }

  /** `isWord`: the parts are a whole word, whose start may be a tilde. */
  async #add(parts: readonly WordPart[], context: Context, pieces: Piece[], isWord = false): Promise<Piece[]> {
    const shell = this.#shell;
    const kind = kindIn(context);
    // How much of the next part belonged to a name.
    let taken = 0;
    for (let index = 0; index < parts.length; index++) {
      const part = parts[index] as WordPart;
      if (shell.state.isBash && this.#addForBash(part, context, pieces)) continue;
      switch (part.type) {
        case 'Literal': {
          const edges = isWord ? { starts: index === 0, ends: index === parts.length - 1 } : WITHIN;
          addLiteral(shell, part.text.slice(taken), context, edges, pieces);
          taken = 0;
          break;
        }
        case 'SingleQuoted':
          if (isQuoted(context)) this.#addAsText(part, pieces);
          else pieces.push({ kind: 'quoted', text: part.value });
          break;
        case 'DoubleQuoted':
          // Only "$@" by itself may make no field.
          if (part.parts.length !== 1) pieces.push({ kind: 'quoted', text: '' });
          await this.#add(part.parts, 'quoted', pieces);
          break;
        case 'SimpleExpansion': {
          const name = part.text.slice(1);
          const next = parts[index + 1]?.text;
          const rest = next?.startsWith('\\\n') && isName(name) ? (CONTINUED_NAME.exec(next)?.[0] ?? '') : '';
          taken = rest.length;
          this.#addParameter(rest ? name + rest.replaceAll('\\\n', '') : name, context, pieces);
          break;
        }
        case 'ParameterExpansion':
          await this.#addOperation(part, context, pieces);
          break;
        case 'CommandExpansion':
          pieces.push({ kind, text: await this.#outputOf(part, context) });
          break;
        case 'ArithmeticExpansion':
          if (part.text.startsWith('$[')) this.#addAsText(part, pieces);
          else pieces.push({ kind, text: await this.#arithmetic(part) });
          break;
        // Braces are plain text in sh, and wildcards count only once the word is whole.
        case 'BraceExpansion':
        case 'Glob':
          if (part.parts) await this.#addEnclosed(part.text, part.parts, context, pieces);
          else addLiteral(shell, part.text, context, WITHIN, pieces);
          break;
        default:
          if (isQuoted(context)) this.#addAsText(part, pieces);
          else refuse(`${part.text} is bash's`, shell.place);
      }
    }
    return pieces;
  }

  /** Returns false for a part that means the same as in dash. */
  #addForBash(part: WordPart, context: Context, pieces: Piece[]): boolean {
    const text = part.type === 'ParameterExpansion' ? callStack(this.#shell, part.text) : undefined;
    if (text === undefined) checkBashPart(this.#shell, part, context);
    else pieces.push({ kind: kindIn(context), text });
    return text !== undefined;
  }

  /** For what has a meaning in bash, and in dash is only quoted text. */
  #addAsText({ text }: WordPart, pieces: Piece[]): void {
    if (/[$`\\"}]/.test(text.slice(1))) refuse(`${text} is read otherwise by bash`, this.#shell.place);
    pieces.push({ kind: 'quoted', text });
  }

  async #addEnclosed(text: string, parts: readonly WordPart[], context: Context, pieces: Piece[]): Promise<void> {
    addLiteral(this.#shell, text.charAt(0), context, WITHIN, pieces);
    await this.#add(parts, context, pieces);
    addLiteral(this.#shell, text.slice(-1), context, WITHIN, pieces);
  }

  #addParameter(name: string, context: Context, pieces: Piece[]): void {
    const shell = this.#shell;
    const kind = kindIn(context);
    if (name !== '@' && (name !== '*' || kind === 'quoted')) {
      pieces.push({ kind, text: requireParameter(shell, name) });
      return;
    }
    for (const [index, text] of readParameters(shell).entries()) {
      if (index > 0) pieces.push({ kind: 'break', text: joinerOf(shell) });
      pieces.push({ kind, text });
    }
  }

  async #addOperation(part: ParameterExpansionPart, context: Context, pieces: Piece[]): Promise<void> {
    const shell = this.#shell;
    const { prefix, index, operation } = part;
    // bash reads the `!` of `${!:-word}` as a prefix.
    const isLastJob = prefix === '!' && part.parameter === '';
    const name = isLastJob ? '!' : part.parameter;
    const kind = kindIn(context);
    if (operation?.type === 'Unknown' && part.text.includes('\\\n')) {
      refuse('this line is continued within ${...}', shell.place);
    }
    if (/^\$\{(?:#[-?]|![-?#])[^}]/.test(part.text)) refuse(`${part.text} is read otherwise by bash`, shell.place);
    if (!part.text.endsWith('}')) refuse('this line needs a ${ that is not closed', shell.place);
    const isPosix = !operation || operation.type === 'Default' || operation.type === 'Remove';
    const hasBadPrefix = prefix === '#' ? operation !== undefined : prefix === '!' && !isLastJob;
    if (!isPosix || hasBadPrefix || index || !PARAMETER.test(name)) throw new ShellError('Bad substitution');
    if (prefix === '#') pieces.push({ kind, text: String([...requireParameter(shell, name)].length) });
    else if (operation?.type === 'Default') await this.#addDefault(name, operation, context, pieces);
    else if (operation?.type === 'Remove') {
      const isList = name === '@' || (name === '*' && kind !== 'quoted');
      if (isList && shell.state.parameters.length > 1) refuse(`${part.text} trims a list`, shell.place);
      const value = requireParameter(shell, name);
      // The pattern of an unset parameter is not even expanded.
      const isSet = value !== '' || readParameter(shell, name) !== undefined;
      const pattern = isSet ? await this.pattern(operation.operand) : '';
      pieces.push({ kind, text: removeAffix(value, pattern, operation.operator) });
    } else this.#addParameter(name, context, pieces);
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
    const inner = operandContext(context);
    if (isQuoted(context)) pieces.push({ kind: 'quoted', text: '' });
    if (action === (isMissing ? '-' : '+')) {
      await this.#pieces(operand, inner, pieces);
      return;
    }
    if (action === '+') return;
    if (isMissing) {
      const mark = shell.tracer.mark();
      const text = textOf(await this.#pieces(operand, inner));
      const lack = operator === '?' ? 'parameter not set' : 'parameter not set or null';
      if (action === '?') throw new ShellError(`${name}: ${operand.text === '' ? lack : text}`);
      if (!isName(name)) throw new ShellError(`${name}: bad variable name`);
      shell.assign(name, text, shell.tracer.take(mark));
    }
    this.#addParameter(name, context, pieces);
  }

  async #outputOf(part: CommandExpansionPart, context: Context): Promise<string> {
    const { script, source } = scriptOf(this.#shell, part, context);
    const output = (await this.#substitute(script, source)).replaceAll('\0', '');
    let end = output.length;
    while (output.charAt(end - 1) === '\n') end--;
    return output.slice(0, end);
  }

  async #arithmetic(part: ArithmeticExpansionPart): Promise<string> {
    const shell = this.#shell;
    const text = part.text.slice('$(('.length, -'))'.length);
    if (!/[$`\\]/.test(text)) return evaluateArithmetic(shell, text);
    const outer = shell.source;
    const { document, source } = documentOf(shell, part, text);
    shell.source = source;
    try {
      return evaluateArithmetic(shell, (await this.hereDocument(document)).slice(0, -1));
    } finally {
      shell.source = outer;
    }
  }
}
