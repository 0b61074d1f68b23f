/** The flags that a config file's checks bring. */
import type { Check } from './types.ts';

export interface DeclaredFlag {
  readonly flag: string;
  readonly help: string;
}

/** `--enable-NAME` and `--disable-NAME` of each check that has a flag, for the script, `--help` and completion. */
export function declaredFlags(checks: readonly Check[]): DeclaredFlag[] {
  return checks.flatMap(({ name, flag, help = name }) =>
    flag === undefined ? [] : ['enable', 'disable'].map((verb) => ({ flag: `--${verb}-${flag}`, help })),
  );
}
