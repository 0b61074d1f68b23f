/** Tells the parts of a script that can be read as tables from those that test the machine. */
import { type Block, flatten, type Statement } from './shell/syntax.ts';

const UNDERSTOOD_COMMANDS = new Set([
  ':',
  '[',
  'test',
  'echo',
  'error_exit',
  'exit',
  'add_to',
  'meson_option_add',
  'meson_option_parse',
]);

/** Tests that have a meaning while tables are read. */
const ANSWERED = /^(?:check_include|supported_\w+_target)$/;

export const isUnknownCommand = (part: Statement): boolean =>
  part.kind === 'command' && !UNDERSTOOD_COMMANDS.has(part.words[0] ?? ':') && !ANSWERED.test(part.words[0] ?? '');

export const runsProgram = (test: Block): boolean => flatten(test).some(isUnknownCommand);

/** The statements of a table that are passed over, since they stand behind a test that cannot be answered. */
export function passedOver(block: Block, isOpaque: (test: Block) => boolean): Statement[] {
  const skipped = flatten(block).flatMap((part) => {
    if (part.kind === 'if') return isOpaque(part.test) ? flatten([...part.body, ...part.otherwise]) : [];
    return part.kind === 'chain' && isOpaque(part.body.slice(0, -1)) ? flatten(part.body.slice(1)) : [];
  });
  return [...new Set(skipped)];
}
