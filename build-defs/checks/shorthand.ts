/** Short ways to write the usual kinds of check. */
import type { Check, Condition } from '../../src/configure/declared/types.ts';

export const any = (...conditions: Condition[]): Condition => ({ any: conditions });

export const STATIC = 'set:static=yes';
export const SYSTEM_TARGET = 'target:*-softmmu';
export const X86_HOST = any('cpu:i386', 'cpu:x86_64', 'cpu:x32');
export const EMPTY_MAIN = 'int main(void) { return 0; }';

/** `CONFIG_NAME`, with `PREFIX_CFLAGS` and `PREFIX_LIBS`. A tree gets only those that its script writes. */
export const library = (name: string, prefix = name): string[] => [
  `CONFIG_${name}`,
  `${prefix}_CFLAGS={cflags}`,
  `${prefix}_LIBS={libs}`,
];

/** A check that `--enable-NAME` and `--disable-NAME` control. */
export const feature = (name: string, provides: string | readonly string[], rest: Partial<Check> = {}): Check => ({
  name,
  flag: name,
  provides: [provides].flat(),
  ...rest,
});
