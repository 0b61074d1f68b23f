/** The text of the makefile fragments that the stage writes. */

export const GENERATED = '# Written by tsconfigure. Changes are lost when it configures again.';

/** A variable without a value is left out. */
export type Variables = Readonly<Record<string, string | undefined>>;

/** What make would expand, take for a comment, or join to the next line. */
const MAKE_SYNTAX = /[$#]|\\$/;

function escapeForMake(text: string): string {
  return text
    .replaceAll('$', '$$$$')
    .replace(/(\\*)#/g, '$1$1\\#')
    .replace(/\\$/, '\\$$()');
}

/** meson.build reads `NAME=value` as it stands. Where make would not, a second line that only make takes for NAME follows. */
function assignment(name: string, value: string): string[] {
  const text = value.replace(/[\r\n]+/g, ' ');
  return [`${name}=${text}`, ...(MAKE_SYNTAX.test(text) ? ['', `$(strip ${name})=${escapeForMake(text)}`] : [])];
}

export function renderMakefile(variables: Variables, rules: readonly string[] = []): string {
  const assignments = Object.entries(variables).flatMap(([name, value]) =>
    value === undefined ? [] : assignment(name, value),
  );
  return `${[GENERATED, ...rules, ...assignments].join('\n')}\n`;
}

export const yes = (condition: unknown): 'y' | undefined => (condition ? 'y' : undefined);

/** The variables for which `wanted` holds. */
export function only(variables: Variables, wanted: (name: string) => boolean): Variables {
  return Object.fromEntries(Object.entries(variables).filter(([name]) => wanted(name)));
}
