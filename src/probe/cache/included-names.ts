/** The headers that a C text can ask for, whichever of its conditions hold. */

export interface IncludedName {
  readonly name: string;
  /** It is looked for beside its includer first. */
  readonly quoted: boolean;
}

const DIRECTIVE = String.raw`(?:#|%:|\?\?=)[ \t]*(?:include(?:_next)?|import)\b[ \t]*`;
const TEST = String.raw`__has_include(?:_next)?(?:__)?\b`;
const NAME = String.raw`(?:<([^>\n]+)>|"([^"\n]+)")`;

const LOOKUP = new RegExp(String.raw`(?:${DIRECTIVE}|${TEST}\s*\(\s*)${NAME}`, 'g');
const DIRECTIVE_WITH_MACRO = new RegExp(String.raw`^[ \t]*${DIRECTIVE}[^\s<"]`, 'm');
/** Where `__has_include` is only asked about, stood in for or spoken of. */
const MENTION = new RegExp(String.raw`\b(?:defined|ifn?def|define|undef)[\s(]*${TEST}|#\s*(?:error|warning)\b.*`, 'g');
/** What reads other files or the clock. */
const UNLISTED_INPUT =
  /\.incbin\b|\.include\s*\\"|#\s*embed\b|__has_embed\b|__(?:DATE|TIME|TIMESTAMP)__|GCC dependency/;
const COMMENT = String.raw`/\*[\s\S]*?\*/|//.*`;
const LITERAL = String.raw`"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)'`;
const ANGLED_NAME = String.raw`(?:include|import)\w*[\s(]*<[^>\n]*>`;
const COMMENT_OR_LITERAL = new RegExp([COMMENT, LITERAL, ANGLED_NAME].join('|'), 'g');

const withoutComments = (text: string): string =>
  text.replace(COMMENT_OR_LITERAL, (found) => (found.startsWith('/') ? ' ' : found));

/** Each pattern above has one of these words. */
const KEYWORD = /include|import|incbin|embed|__DATE__|__TIME|dependency/g;

function linesWithKeywords(text: string): string[] {
  const starts = new Set([...text.matchAll(KEYWORD)].map(({ index }) => text.lastIndexOf('\n', index) + 1));
  return [...starts].map((start) => text.slice(start, text.indexOf('\n', start)));
}

function isListable(code: string): boolean {
  if (DIRECTIVE_WITH_MACRO.test(code) || UNLISTED_INPUT.test(code)) return false;
  return !code.replace(LOOKUP, '').replace(MENTION, '').includes('__has_include');
}

/** Undefined if a name comes from a macro, or the text has inputs that are no headers. */
export function includedNames(text: string, encoding: 'utf8' | 'latin1' = 'utf8'): IncludedName[] | undefined {
  const joined = `${text.includes('\\') ? text.replace(/\\\r?\n/g, '') : text}\n`;
  // Headers are long, and few of their lines matter. Only where one of those is in doubt is it told from a comment.
  let code = linesWithKeywords(joined).map(withoutComments).join('\n');
  if (!isListable(code)) code = withoutComments(joined);
  if (!isListable(code)) return undefined;
  return [...code.matchAll(LOOKUP)].map(([, angled, quoted]) => ({
    name: Buffer.from(angled ?? quoted ?? '', encoding).toString(),
    quoted: quoted !== undefined,
  }));
}
