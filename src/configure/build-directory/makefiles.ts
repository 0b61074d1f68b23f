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

/**
 * meson.build reads `NAME=value` as it stands. Where make would not, or is to have another text, a second line that only
 * make takes for NAME follows.
 */
export function assignmentLines(name: string, value: string, forMake: string = value): string[] {
  const oneLine = (text: string): string => text.replace(/[\r\n]+/g, ' ');
  const differs = forMake !== value || MAKE_SYNTAX.test(value);
  return [`${name}=${oneLine(value)}`, ...(differs ? ['', `$(strip ${name})=${escapeForMake(oneLine(forMake))}`] : [])];
}

export function renderMakefile(variables: Variables): string {
  const assignments = Object.entries(variables).flatMap(([name, value]) =>
    value === undefined ? [] : assignmentLines(name, value),
  );
  return `${[GENERATED, ...assignments].join('\n')}\n`;
}
