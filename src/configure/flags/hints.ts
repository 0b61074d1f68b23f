/** What to say of a flag that a tree does not have, from what the tree says of its own. */
import { didYouMean, wordsIn } from '../../host/suggest.ts';
import { splitFlag } from './flag-table.ts';
import { entryFor, type HelpSection, summaryOf } from './script-help.ts';

const VERB = /^--(?:enable|disable|without|with)-/;
/** A word that more flags have tells nothing. */
const MOST_HINTS = 5;

const wordsOf = (text: string): string[] => wordsIn(text.replace(/\W/g, ' '));

/** `sanitizers` and `sanitizer` are one word, and so are `libiscsi` and `iscsi`. */
const stemsOf = (text: string): string[] =>
  wordsOf(text).map((word) => (word.length > 4 ? word.replace(/^lib|s$/g, '') : word));

const subjectOf = (flag: string): string => flag.replace(VERB, '').replace(/^-+/, '');

/** Of a switch, only the form that was typed. */
function inTypedForm(head: string, flags: readonly string[]): string[] {
  const verb = head.startsWith('--disable-') ? '--disable-' : '--enable-';
  const forms = flags.map((flag) => {
    const form = flag.replace(/^--(?:en|dis)able-/, verb);
    return flags.includes(form) ? form : flag;
  });
  return [...new Set(forms)];
}

function mentioning(head: string, flags: readonly string[]): string | undefined {
  const related = inTypedForm(head, flags);
  if (related.length === 0 || related.length > MOST_HINTS) return undefined;
  return `The flags that mention "${subjectOf(head)}": ${related.join(', ')}.`;
}

/**
 * `known` are the spellings that the tree takes. A word that other flags have is no slip of the pen. Nor is a flag that
 * was dropped, whose successor often has its words in its name or its help.
 */
export function hintFor(head: string, known: readonly string[], help: readonly HelpSection[]): string {
  const heads = known.map((flag) => splitFlag(flag).head);
  const respelt = heads.filter((flag) => wordsOf(flag).join('') === wordsOf(head).join(''));
  const having = (split: typeof wordsOf, textOf: (flag: string) => string): string[] =>
    heads.filter((flag) => split(subjectOf(head)).every((word) => split(textOf(flag)).includes(word)));
  const describe = (flag: string): string => {
    const entry = entryFor(flag, help) ?? entryFor(`${flag}=`, help);
    return `${subjectOf(flag)} ${entry ? summaryOf(entry) : ''}`;
  };
  return (
    didYouMean(head, respelt) ??
    mentioning(head, having(wordsOf, subjectOf)) ??
    didYouMean(head, heads) ??
    mentioning(head, having(stemsOf, subjectOf)) ??
    mentioning(head, having(stemsOf, describe)) ??
    'See "tsconfigure --help".'
  );
}
