/** Translates POSIX's basic and extended regular expressions, with GNU's additions, into JavaScript's. */
import { decline, MANY } from '../signature.ts';
import { bracketAt, type LocaleUse, literal, translateBracket } from './brackets.ts';

export type Syntax = 'basic' | 'extended' | 'fixed';

interface Piece {
  readonly source: string;
  readonly kind: 'character' | 'anchor' | 'group' | 'repetition';
  readonly mayBeEmpty: boolean;
  /** Every match of it holds a character that is not repeated, which bounds the backtracking when it is. */
  readonly hasFixedPart: boolean;
}

/** Operators with a backslash in the basic syntax, and without one in the extended. */
const SWAPPED = '(){}|+?';
const REPETITIONS: Readonly<Record<string, readonly [number, number]>> = {
  '*': [0, MANY],
  '+': [1, MANY],
  '?': [0, 1],
};
const SHORTHANDS: Readonly<Record<string, string>> = {
  w: '[_[:alnum:]]',
  W: '[^_[:alnum:]]',
  s: '[[:space:]]',
  S: '[^[:space:]]',
};
const WORD_EDGES: Readonly<Record<string, string>> = { b: '\\b', '<': '\\b(?=\\w)', '>': '\\b(?<=\\w)' };

const character = (source: string): Piece => ({ source, kind: 'character', mayBeEmpty: false, hasFixedPart: true });

export class Translation {
  /** For the flags `s` and `u`. */
  readonly source: string;
  readonly localeUse: LocaleUse = { spacesAndNumbers: false, letters: false, order: false };
  groups = 0;
  /**
   * JavaScript takes the first match that it finds, and POSIX the longest. These are the same when only single
   * characters are repeated and there is no alternative: a longer match would let a greedy repetition take more.
   */
  firstIsLongest = true;
  /** The two agree on what each group holds. Not for one in a repeated group, nor with an empty or anchored alternative. */
  groupsAgree = true;
  readonly #pattern: string;
  readonly #extended: boolean;
  /** The groups that are closed and sure to have matched. */
  readonly #settled = new Set<number>();
  #anchors = 0;
  #repetitions = 0;
  #at = 0;

  constructor(pattern: string, syntax: Syntax) {
    this.#pattern = pattern;
    this.#extended = syntax === 'extended';
    this.source = syntax === 'fixed' ? Array.from(pattern, literal).join('') : this.#alternatives().source;
    if (syntax !== 'fixed' && this.#at < pattern.length) decline();
  }

  #spelling(operator: string): string {
    return !this.#extended && SWAPPED.includes(operator) ? `\\${operator}` : operator;
  }

  #sees(operator: string): boolean {
    return this.#pattern.startsWith(this.#spelling(operator), this.#at);
  }

  #accept(operator: string): boolean {
    if (!this.#sees(operator)) return false;
    this.#at += this.#spelling(operator).length;
    return true;
  }

  #atBranchEnd(): boolean {
    return this.#at >= this.#pattern.length || this.#sees('|') || this.#sees(')');
  }

  #takeCharacter(): string {
    const taken = String.fromCodePoint(this.#pattern.codePointAt(this.#at) ?? decline());
    this.#at += taken.length;
    return taken;
  }

  #alternatives(): Piece {
    const anchorsBefore = this.#anchors;
    const branches = [this.#branch()];
    while (this.#accept('|')) {
      this.#settled.clear();
      branches.push(this.#branch());
      this.#settled.clear();
    }
    const mayBeEmpty = branches.some((pieces) => pieces.every((piece) => piece.mayBeEmpty));
    if (branches.length > 1) this.firstIsLongest = false;
    if (branches.length > 1 && (this.#anchors > anchorsBefore || branches.some((pieces) => pieces.length === 0)))
      this.groupsAgree = false;
    return {
      source: branches.map((pieces) => pieces.map((piece) => piece.source).join('')).join('|'),
      kind: 'group',
      mayBeEmpty,
      hasFixedPart: branches.every((pieces) => pieces.some((piece) => piece.hasFixedPart)),
    };
  }

  #branch(): Piece[] {
    const pieces: Piece[] = [];
    while (!this.#atBranchEnd()) pieces.push(this.#piece(pieces.length === 0));
    return pieces;
  }

  #piece(isFirst: boolean): Piece {
    const groupsBefore = this.groups;
    const anchorsBefore = this.#anchors;
    const atom = this.#atom(isFirst);
    const bounds = this.#bounds();
    if (!bounds) return atom;
    const [fewest, most] = bounds;
    this.#repetitions++;
    if (atom.mayBeEmpty || this.#anchors > anchorsBefore || (most > 1 && !atom.hasFixedPart)) decline();
    if (atom.kind === 'group') {
      this.firstIsLongest = false;
      // glibc unrolls a counted group, and then prefers other splits.
      if (most > 1 && (this.groups > groupsBefore + 1 || most < MANY)) this.groupsAgree = false;
      this.#settled.clear();
    }
    const source = `${atom.source}{${fewest},${most === MANY ? '' : most}}`;
    return { source, kind: 'repetition', mayBeEmpty: fewest === 0, hasFixedPart: fewest > 0 && fewest === most };
  }

  #bounds(): readonly [number, number] | undefined {
    const operator = ['*', '+', '?'].find((each) => this.#accept(each));
    if (operator) return REPETITIONS[operator];
    if (!this.#accept('{')) return undefined;
    const [written, fewest = '', most = fewest] =
      /^(\d{1,3})(?:,(\d{0,3}))?/.exec(this.#pattern.slice(this.#at)) ?? decline();
    this.#at += written.length;
    const bounds = [Number(fewest), most === '' ? MANY : Number(most)] as const;
    return this.#accept('}') && bounds[0] <= bounds[1] && bounds[1] > 0 ? bounds : decline();
  }

  #anchor(source: string): Piece {
    this.#anchors++;
    return { source, kind: 'anchor', mayBeEmpty: true, hasFixedPart: false };
  }

  #atom(isFirst: boolean): Piece {
    if (this.#accept('(')) return this.#group();
    if (this.#sees('[')) {
      const bracket = bracketAt(this.#pattern, this.#at);
      this.#at += bracket.length;
      return character(translateBracket(bracket, this.localeUse));
    }
    // The programs differ on a repetition of nothing, but for a star at the very start of a basic expression.
    const isLeadingStar = this.#at === 0 && !this.#extended && this.#sees('*');
    if (!isLeadingStar && ['*', '+', '?', '{'].some((operator) => this.#sees(operator))) decline();
    const taken = this.#takeCharacter();
    if (taken === '\\') return this.#escape(this.#takeCharacter());
    if (taken === '.') return character('.');
    if ((taken === '^' && isFirst) || (taken === '$' && this.#atBranchEnd())) return this.#anchor(taken);
    if ((taken === '^' || taken === '$') && this.#extended) decline();
    // The two matchers in GNU's programs disagree on whether this `$` is an anchor.
    if (taken === '$' && /[|)]/.test(this.#pattern.charAt(this.#at))) decline();
    return character(literal(taken));
  }

  #group(): Piece {
    const number = ++this.groups;
    const inside = this.#alternatives();
    if (!this.#accept(')')) decline();
    this.#settled.add(number);
    return { ...inside, source: `(${inside.source})` };
  }

  #escape(letter: string): Piece {
    const shorthand = SHORTHANDS[letter];
    if (shorthand) return character(translateBracket(shorthand, this.localeUse));
    const edge = WORD_EDGES[letter];
    if (edge) {
      this.localeUse.letters = true;
      // glibc prefers other splits where a repetition can end at either edge of a word.
      if (this.#repetitions > 0) this.groupsAgree = false;
      return this.#anchor(edge);
    }
    if (this.#settled.has(Number.parseInt(letter, 10))) {
      this.firstIsLongest = false;
      return { source: `(?:\\${letter})`, kind: 'group', mayBeEmpty: true, hasFixedPart: false };
    }
    // Before any other letter a backslash has a meaning of its own, or earns a warning.
    const isPlain = /[^\w\s`'\x80-\udbff\ue000-\uffff]/.test(letter) && (this.#extended || letter !== '}');
    return isPlain || letter === ' ' ? character(literal(letter)) : decline();
  }
}
