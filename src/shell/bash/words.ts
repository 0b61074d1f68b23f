/** Refuses the words that bash expands otherwise than dash. */
import type { ParameterExpansionPart, WordPart } from 'unbash';
import type { Context } from '../expansion/literals.ts';
import type { Shell } from '../shell.ts';
import { refuseInBash } from './differences.ts';

const BYTE_ORDER_LOCALE = /^(?:C|POSIX)(?:\.|$)/;

function parameterDiffers({ parameter, prefix, index, operation }: ParameterExpansionPart): boolean {
  if (index || prefix === '!') return true;
  if (operation && operation.type !== 'Default' && operation.type !== 'Remove') return true;
  return (parameter === '@' || parameter === '*') && (prefix !== undefined || operation !== undefined);
}

function differs(shell: Shell, part: WordPart, context: Context): boolean {
  switch (part.type) {
    case 'BraceExpansion':
      return context !== 'assignment';
    case 'AnsiCQuoted':
    case 'LocaleString':
    case 'ProcessSubstitution':
    case 'ExtendedGlob':
      return true;
    case 'ArithmeticExpansion':
      return /^\$\[|\+\+|--/.test(part.text);
    case 'CommandExpansion':
      return /^(?:\$\(|`)\s*<[^<]/.test(part.text);
    case 'ParameterExpansion':
      return parameterDiffers(part);
    // Where it makes no fields, bash joins the parameters with spaces whatever IFS is.
    case 'SimpleExpansion':
      return part.text === '$@' && !(shell.valueOf('IFS') ?? ' ').startsWith(' ');
    default:
      return false;
  }
}

export function checkBashPart(shell: Shell, part: WordPart, context: Context): void {
  if (differs(shell, part, context)) refuseInBash(shell, part.text);
}

export function checkBashPattern(shell: Shell, pattern: string): void {
  if (/\[\^|\[\[[.=]/.test(pattern)) refuseInBash(shell, `the pattern ${pattern}`);
}

export function checkBashGlob(shell: Shell, pattern: string, paths: readonly string[]): void {
  checkBashPattern(shell, pattern);
  if (/(?:^|\/)\\?\.[*?[]/.test(pattern)) refuseInBash(shell, `the pattern ${pattern}`);
  const locale = shell.valueOf('LC_ALL') || shell.valueOf('LC_COLLATE') || shell.valueOf('LANG') || 'C';
  if (paths.length > 1 && !BYTE_ORDER_LOCALE.test(locale)) refuseInBash(shell, `${pattern}, sorted for ${locale}`);
}
