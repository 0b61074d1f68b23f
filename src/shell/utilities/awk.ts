/** The one form of `awk` that all its implementations treat alike and scripts use most: printing a field. */
import { isAscii } from './locale.ts';
import { linesOf, readInputs, textOfLines } from './operands.ts';
import { decline, MANY, utility } from './signature.ts';

const PRINT_FIELD = /^ *\{ *print +\$([1-9]\d?|NF) *;? *\} *$/;

function fieldsOf(line: string, separator: string): string[] {
  if (separator !== ' ') return line.split(separator);
  // Implementations differ on whether other white space separates fields, and on what the last of no fields is.
  return /[\v\f\r]/.test(line) ? decline() : (line.match(/[^ \t]+/g) ?? [line === '' ? '' : decline()]);
}

export const awk = utility({ values: 'F', optionsFirst: true, operands: [1, MANY] }, (line, call) => {
  const [program = '', ...names] = line.operands;
  const [, field] = PRINT_FIELD.exec(program) ?? decline();
  const separator = line.value('F') ?? ' ';
  if (separator.length !== 1 || !isAscii(separator) || 't\\\n'.includes(separator)) decline();
  if (names.some((name) => name.includes('='))) decline();
  const lines = readInputs(call, names).flatMap(({ text = decline() }) =>
    text.includes('\0') ? decline() : linesOf(text),
  );
  const index = field === 'NF' ? -1 : Number(field) - 1;
  return { status: 0, stdout: textOfLines(lines.map((each) => fieldsOf(each, separator).at(index) ?? '')) };
});
