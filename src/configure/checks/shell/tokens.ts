/** Cuts a shell script into words and operators. Comments and here-documents are dropped; words keep their quotes. */

export interface Token {
  readonly text: string;
  readonly operator: boolean;
  readonly line: number;
}

/** Deeper nesting, of quotes or of statements, is read as plain text. */
export const MAX_DEPTH = 100;

const BLANK = /(?:[ \t\r]+|\\\n|#[^\n]*)+/y;
const OPERATOR = /\n|;;|&&|\|\||[;&|()]|\d?(?:<<-?|>>|[<>]&?)/y;
const ORDINARY = /[^\s;&|()<>'"`\\$]+/y;
const CLOSERS: Readonly<Record<string, string>> = { '"': '"', '`': '`', '$(': ')', '${': '}' };

/** Where the quotation, escape or expansion that starts at `start` ends. Any other character is a piece by itself. */
export function endOfPiece(text: string, start: number, quoted = false, depth = 0): number {
  const first = text[start];
  if (first === '\\') return start + 2;
  if (first === "'" && !quoted) return text.indexOf("'", start + 1) + 1 || text.length;
  const opener = first === '$' ? text.slice(start, start + 2) : (first ?? '');
  const closer = CLOSERS[opener];
  if (closer === undefined || depth > MAX_DEPTH) return start + 1;
  const inQuotes = opener === '"' || opener === '`' || (quoted && opener === '${');
  let open = 0;
  for (let at = start + opener.length; at < text.length; ) {
    const character = text[at];
    if (character === closer && open === 0) return at + 1;
    if (closer === ')' && character === '(') open++;
    else if (closer === ')' && character === ')') open--;
    const nests = character === '\\' || (opener !== '`' && '$"\'`'.includes(character ?? ''));
    at = nests ? endOfPiece(text, at, inQuotes, depth + 1) : at + 1;
  }
  return text.length;
}

function matchAt(pattern: RegExp, text: string, at: number): number {
  pattern.lastIndex = at;
  return pattern.test(text) ? pattern.lastIndex : at;
}

function endOfWord(text: string, start: number): number {
  let at = start;
  for (;;) {
    at = matchAt(ORDINARY, text, at);
    if (at >= text.length || !'\'"`\\$'.includes(text[at] ?? '')) return Math.max(at, start + 1);
    at = endOfPiece(text, at);
  }
}

function endOfHereDocument(text: string, start: number, delimiter: string): number {
  for (let at = start; at < text.length; ) {
    const end = text.indexOf('\n', at) + 1 || text.length;
    if (text.slice(at, end).trim() === delimiter) return end;
    at = end;
  }
  return text.length;
}

export function tokenize(text: string): Token[] {
  const tokens: Token[] = [];
  const delimiters: string[] = [];
  let line = 1;
  let nextBreak = text.indexOf('\n');
  for (let at = matchAt(BLANK, text, 0); at < text.length; at = matchAt(BLANK, text, at)) {
    for (; nextBreak >= 0 && nextBreak < at; nextBreak = text.indexOf('\n', nextBreak + 1)) line++;
    const operatorEnd = matchAt(OPERATOR, text, at);
    const operator = operatorEnd > at;
    const end = operator ? operatorEnd : endOfWord(text, at);
    const token = { text: text.slice(at, end), operator, line };
    const previous = tokens.at(-1);
    if (previous?.operator && previous.text.includes('<<')) delimiters.push(token.text.replace(/['"\\]/g, ''));
    tokens.push(token);
    at = end;
    if (operator && token.text === '\n') {
      for (const delimiter of delimiters.splice(0)) at = endOfHereDocument(text, at, delimiter);
    }
  }
  return tokens;
}
