/** The programs that find a size, an alignment or a constant. All are C90, and carry 64 bits. */
import type { Check } from '../types.ts';
import { include, lines } from './programs.ts';

export type Measurement = Extract<Check, { kind: 'sizeof' | 'alignment' | 'compute-int' }>;

export const isMeasurement = (check: Check): check is Measurement =>
  check.kind === 'sizeof' || check.kind === 'alignment' || check.kind === 'compute-int';

interface NumberParts {
  readonly prelude: string;
  readonly declaration: string;
  /** The number's bits, as an unsigned integer. */
  readonly bits: string;
}

/** Strict C90 and C++98 have no `long long`. */
const WIDE_TYPES = lines(
  'typedef int tsprobe_signed __attribute__((__mode__(__DI__)));',
  'typedef unsigned tsprobe_unsigned __attribute__((__mode__(__DI__)));',
);

/** `label` keeps the declarations of a shared program apart. */
export function numberParts(check: Measurement, label: number | '' = ''): NumberParts {
  const headers = check.native ? ['stddef.h', 'stdio.h'] : ['stddef.h'];
  const prelude = lines(check.prefix?.trim() ?? '', ...headers.map(include)) + WIDE_TYPES;
  const parts = (expression: string, declaration = ''): NumberParts => ({
    prelude,
    declaration,
    bits: `((tsprobe_unsigned) (tsprobe_signed) (${expression}))`,
  });
  if (check.kind === 'compute-int') return parts(check.expression);
  if (check.kind === 'sizeof') return parts(`sizeof(${check.type})`);
  const padded = `struct tsprobe_padded${label}`;
  return parts(`offsetof(${padded}, tsprobe_value)`, `${padded} { char tsprobe_first; ${check.type} tsprobe_value; };`);
}

/** In halves, since C90 has no format for 64 bits. */
const printStatement = (bits: string): string =>
  `  printf("<%lu %lu>", (unsigned long) (${bits} >> 32), (unsigned long) (${bits} & 0xffffffff));`;

export const printsNumber = ({ prelude, declaration, bits }: NumberParts): string =>
  prelude +
  lines(
    declaration,
    'int main(void) {',
    `  tsprobe_unsigned tsprobe_bits = ${bits};`,
    printStatement('tsprobe_bits'),
    '  return 0;',
    '}',
  );

/** Builds only if all are constants. They must have the same prelude. */
export const printsConstants = (all: readonly NumberParts[]): string =>
  lines(
    all[0]?.prelude ?? '',
    ...all.flatMap((parts, index) => [parts.declaration, isConstant(parts, index)]),
    'int main(void) {',
    ...all.map(({ bits }) => printStatement(bits)),
    '  return 0;',
    '}',
  );

export const printedNumbers = (output: string): bigint[] =>
  [...output.matchAll(/<(\d+) (\d+)>/g)].map(([, high = '', low = '']) =>
    BigInt.asIntN(64, (BigInt(high) << 32n) + BigInt(low)),
  );

/** Compiles only if the expression is an integer constant. The low bits of an address would pass for one. */
export const isConstant = ({ bits }: NumberParts, label: number | '' = ''): string =>
  `typedef char tsprobe_constant${label}[1 + (int) (${bits} % 7)];`;

export const constantProgram = (parts: NumberParts): string =>
  parts.prelude + lines(parts.declaration, isConstant(parts));

/** Finds a constant from nothing but whether programs compile, which holds under any flags. */
export async function searchNumber(
  parts: NumberParts,
  compiles: (source: string) => Promise<boolean>,
): Promise<bigint> {
  // By division, since a comparison of constants can draw a warning.
  const isBelow = (half: string, bound: number): Promise<boolean> =>
    compiles(
      parts.prelude +
        lines(
          parts.declaration,
          `typedef char tsprobe_below[1 - 2 * !!(${half} / ((tsprobe_unsigned) ${bound - 1}UL + 1))];`,
        ),
    );
  async function search(half: string): Promise<bigint> {
    let [lowest, beyond] = [0, 1];
    while (beyond < 2 ** 32 && !(await isBelow(half, beyond))) [lowest, beyond] = [beyond, beyond * 16];
    while (beyond - lowest > 1) {
      const middle = Math.floor((lowest + beyond) / 2);
      if (await isBelow(half, middle)) beyond = middle;
      else lowest = middle;
    }
    return BigInt(lowest);
  }
  const negative = !(await isBelow(`(${parts.bits} >> 63)`, 1));
  const magnitude = negative ? `(~${parts.bits})` : parts.bits;
  const [high, low] = await Promise.all([search(`(${magnitude} >> 32)`), search(`(${magnitude} & 0xffffffff)`)]);
  return negative ? ~((high << 32n) + low) : (high << 32n) + low;
}

const DIGITS = 16;
const FIRST_DIGIT = 'A'.charCodeAt(0);

/** Puts the number into the object file as text, so that nothing has to run. */
export function holdsNumber({ declaration, bits }: NumberParts, label: number): string {
  const digit = (index: number): string => `(char) (${FIRST_DIGIT} + ((${bits} >> ${4 * (DIGITS - 1 - index)}) & 15))`;
  const marker = [...`<N${label}=`].map((character) => character.charCodeAt(0));
  const bytes = [...marker, ...Array.from({ length: DIGITS }, (_, index) => digit(index))];
  return lines(
    declaration,
    `extern const char tsprobe_${label}[];`,
    `const char tsprobe_${label}[] = { ${bytes.join(', ')} };`,
  );
}

export function numberIn(object: string, label: number): bigint | undefined {
  const digits = new RegExp(`<N${label}=([A-P]{${DIGITS}})`).exec(object)?.[1];
  if (digits === undefined) return undefined;
  const bits = [...digits].reduce((sum, digit) => sum * 16n + BigInt(digit.charCodeAt(0) - FIRST_DIGIT), 0n);
  return BigInt.asIntN(64, bits);
}
