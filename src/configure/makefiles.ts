/** The text of the makefile fragments that the stage writes. */

export const GENERATED = '# Written by tsconfigure. Changes are lost when it configures again.';

/** A variable without a value is left out. */
export type Variables = Readonly<Record<string, string | undefined>>;

export function renderMakefile(variables: Variables, rules: readonly string[] = []): string {
  const assignments = Object.entries(variables).flatMap(([name, value]) =>
    value === undefined ? [] : `${name}=${value.replace(/[\r\n]+/g, ' ')}`,
  );
  return `${[GENERATED, ...rules, ...assignments].join('\n')}\n`;
}

export const yes = (condition: unknown): 'y' | undefined => (condition ? 'y' : undefined);

/** The variables for which `wanted` holds. */
export function only(variables: Variables, wanted: (name: string) => boolean): Variables {
  return Object.fromEntries(Object.entries(variables).filter(([name]) => wanted(name)));
}
