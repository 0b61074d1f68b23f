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
/** Where `__has_include` is only asked about or stood in for. */
const MENTION = new RegExp(String.raw`\b(?:defined|ifn?def|define|undef)[\s(]*${TEST}`, 'g');
/** What reads other files or the clock. */
const UNLISTED_INPUT =
  /\.incbin\b|\.include\s*\\"|#\s*embed\b|__has_embed\b|__(?:DATE|TIME|TIMESTAMP)__|GCC dependency/;
const COMMENT_OR_LITERAL = /\/\*[\s\S]*?\*\/|\/\/.*|"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)'|include\s*<[^>\n]*>/g;

const withoutComments = (text: string): string =>
  text.replace(COMMENT_OR_LITERAL, (found) => (found.startsWith('/') ? ' ' : found));

/** Undefined if a name comes from a macro, or the text has inputs that are no headers. */
export function includedNames(text: string, encoding: 'utf8' | 'latin1' = 'utf8'): IncludedName[] | undefined {
  const code = withoutComments(text.replace(/\\\r?\n/g, ''));
  if (DIRECTIVE_WITH_MACRO.test(code) || UNLISTED_INPUT.test(code)) return undefined;
  if (code.includes('__has_include') && code.replace(LOOKUP, '').replace(MENTION, '').includes('__has_include'))
    return undefined;
  return [...code.matchAll(LOOKUP)].map(([, angled, quoted]) => ({
    name: Buffer.from(angled ?? quoted ?? '', encoding).toString(),
    quoted: quoted !== undefined,
  }));
}
