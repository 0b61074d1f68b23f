/** The syntax within `$(...)`, backticks and `$((...))`. What must be parsed again is parsed only once. */
import type {
  ArithmeticExpansionPart,
  Command,
  CommandExpansionPart,
  HereDoc,
  ParsedScript,
  Statement,
  WordPart,
} from 'unbash';
import { mayHaveBashForm } from '../dash-syntax.ts';
import type { Shell } from '../shell.ts';
import { refuse, ShellError, Source } from '../source.ts';
import { backtickText, type Context } from './literals.ts';

const sources = new WeakMap<WordPart, Source>();

function sourceOf(shell: Shell, part: WordPart, text: string): Source {
  const source = sources.get(part) ?? new Source(text, shell.place, shell.state.isBash);
  sources.set(part, source);
  return source;
}

export function scriptOf(
  shell: Shell,
  part: CommandExpansionPart,
  context: Context,
): { readonly script: ParsedScript; readonly source: Source } {
  let { source } = shell;
  let { script } = part;
  const hasBackticks = part.text.startsWith('`');
  if (!hasBackticks && !part.text.startsWith('$(')) throw new ShellError('Bad substitution');
  const isDecoded = hasBackticks && part.text.includes('\\');
  if (isDecoded || mayHaveBashForm(part.text.slice(1))) {
    const text = hasBackticks ? backtickText(part.text, context) : part.text.slice('$('.length, -1);
    const own = sourceOf(shell, part, text);
    // The tree that is part of the file knows its lines better.
    if (isDecoded || own.text !== text) {
      source = own;
      script = own.syntax;
    }
  }
  // dash would have found the error before it ran any of the command around it.
  const isClosed = part.text.slice(1).endsWith(hasBackticks ? '`' : ')');
  if (!script || script.errors?.length || !isClosed)
    refuse('this line runs a substitution with a syntax error', shell.place);
  return { script, source };
}

/** The text of arithmetic is expanded as that of a here-document is. */
export function documentOf(
  shell: Shell,
  part: ArithmeticExpansionPart,
  text: string,
): { readonly document: HereDoc; readonly source: Source } {
  const source = sourceOf(shell, part, `<<END_OF_ARITHMETIC\n${text}\nEND_OF_ARITHMETIC\n`);
  const { command } = source.syntax.commands[0] as Statement;
  return { document: (command as Command).redirects[0] as HereDoc, source };
}
