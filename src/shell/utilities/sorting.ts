/** `sort` and `uniq`. */
import { compareBytes, requireByteOrder } from './locale.ts';
import { linesOf, readInputs, textOfLines } from './operands.ts';
import { decline, utility } from './signature.ts';

/** Only whole numbers, since the locale decides what a point or a comma means. */
function leadingNumber(line: string): number {
  const [, digits = '0'] = /^[ \t]*(-?\d{1,15})(?![\d.,])|^[ \t]*(?![-\d.,\s])/.exec(line) ?? decline();
  return Number(digits);
}

const compareNumbers = (first: string, second: string): number => leadingNumber(first) - leadingNumber(second);

export const sort = utility({ flags: 'nru', long: { reverse: 'r', unique: 'u' } }, (line, call) => {
  if (line.operands.some((name) => name.startsWith('+'))) decline();
  const lines = readInputs(call, line.operands).flatMap(({ text = decline() }) => linesOf(text));
  if (lines.some((each) => each !== lines[0])) requireByteOrder(call);
  const compare = line.has('n') ? compareNumbers : compareBytes;
  const direction = line.has('r') ? -1 : 1;
  const unique = line.has('u');
  lines.sort((first, second) => direction * (compare(first, second) || (unique ? 0 : compareBytes(first, second))));
  const isNew = (each: string, index: number): boolean => index === 0 || compare(each, lines[index - 1] ?? '') !== 0;
  return { status: 0, stdout: textOfLines(unique ? lines.filter(isNew) : lines) };
});

export const uniq = utility({ flags: 'cdu', operands: [0, 1] }, (line, call) => {
  const runs: { text: string; count: number }[] = [];
  for (const text of linesOf(readInputs(call, line.operands)[0]?.text ?? decline())) {
    const last = runs.at(-1);
    if (last?.text === text) last.count++;
    else runs.push({ text, count: 1 });
  }
  const kept = runs.filter(({ count }) => !line.has(count > 1 ? 'u' : 'd'));
  const shown = kept.map(({ text, count }) => (line.has('c') ? `${String(count).padStart(7)} ${text}` : text));
  return { status: 0, stdout: textOfLines(shown) };
});
