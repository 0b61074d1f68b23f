/** The C programs of the checks. Each piece serves both in a program of its own and in a shared one. */

export const EMPTY_MAIN = 'int main(void) { return 0; }\n';
/** Gives no warning, whichever are turned on. */
export const QUIET_PROGRAM = 'extern int tsprobe;\nint tsprobe;\n';

export const lines = (...parts: readonly string[]): string => `${parts.filter(Boolean).join('\n')}\n`;

export const include = (header: string): string => `#include <${header}>`;

/** These headers take ten times as long as a usual check. */
export const hasSlowHeaders = (source: string): boolean => /intrin\.h|arm_(?:neon|sve)\.h|windows\.h/.test(source);

export const isIdentifier = (text: string): boolean => /^[A-Za-z_]\w*$/.test(text);

/** With a header in the prefix, a function must be declared there; without, it need only be in a library. */
export const declaresFunctions = (prefix: string): boolean => prefix.includes('#include');

export const usesSymbol = (symbol: string): string => lines(`#ifndef ${symbol}`, `  ${symbol};`, '#endif');

export const usesType = (type: string): string => `  (void) sizeof(${type});\n`;

export const usesMembers = (type: string, members: readonly string[]): string =>
  lines(
    `  ${type} tsprobe_value;`,
    ...members.map((member) => `  (void) (tsprobe_value.${member});`),
    '  (void) tsprobe_value;',
  );

/** `label` keeps the functions of a shared program apart. */
export const inFunction = (body: string, label: number | '' = ''): string => `void tsprobe_${label}(void) {\n${body}}`;

export const headerExists = (header: string): string =>
  lines(
    '#if !defined __has_include',
    include(header),
    `#elif !__has_include("${header}")`,
    `#error "${header}: no such header"`,
    '#endif',
  );

/** `#line` makes `__LINE__` and `__FILE__` the same wherever this stands. */
export const expands = (name: string, label: number | '' = ''): string =>
  lines(`#ifdef ${name}`, '#line 1 "macro"', `"tsprobe begin ${label}"`, name, `"tsprobe end ${label}"`, '#endif');

/** Reads the output of `expands`, with adjacent string literals made one. */
export function expansionIn(output: string, label: number | '' = ''): string | undefined {
  const text = new RegExp(`"tsprobe begin ${label}"([\\s\\S]*)"tsprobe end ${label}"`).exec(output)?.[1];
  const literals = /"(?:[^"\\]|\\.)*"(?:\s+"(?:[^"\\]|\\.)*")*/g;
  return text?.trim().replace(literals, (run) => `"${run.replace(/"((?:[^"\\]|\\.)*)"\s*/g, '$1')}"`);
}

/** glibc lists the functions that exist but always fail, in a header that <limits.h> brings in. */
export const isStub = (name: string): string => `defined __stub_${name} || defined __stub___${name}`;

/** What comes before `referencesFunction`. A prefix without headers must not get to declare the names. */
export function functionPrelude(prefix: string, names: readonly string[]): string {
  if (declaresFunctions(prefix)) return lines(prefix, include('limits.h'));
  const hidden = names.map((name) => `#define ${name} tsprobe_hidden_${name}`);
  return lines(...hidden, prefix, include('limits.h'), ...names.map((name) => `#undef ${name}`));
}

/** Defines `tsprobe_<label>()`, which makes the linker look for the function. */
export function referencesFunction(prefix: string, name: string, label: number | '' = ''): string {
  const head = `static int tsprobe_${label}(void)`;
  // With `long long`, strict C90 refuses a declared function, as it does under Meson.
  if (declaresFunctions(prefix))
    return `${head} { volatile long long kept = (long long) (void *) &${name}; return !kept; }`;
  return lines(
    '#ifdef __cplusplus',
    'extern "C"',
    '#endif',
    `char ${name}(void);`,
    `${head} { return ${name}(); }`,
  ).trimEnd();
}

export const functionProgram = (prefix: string, name: string): string =>
  lines(
    functionPrelude(prefix, [name]).trimEnd(),
    `#if ${isStub(name)}`,
    `#error "${name} is a stub that always fails"`,
    '#endif',
    referencesFunction(prefix, name),
    'int main(void) { return tsprobe_(); }',
  );

export const builtinName = (name: string): string => (name.startsWith('__builtin_') ? name : `__builtin_${name}`);

/** A built-in often only calls the library, so where headers were given they must vouch for it with a macro. */
export const mayBeBuiltin = (prefix: string, name: string): string =>
  declaresFunctions(prefix) && builtinName(name) !== name ? `defined ${name}` : '1';

export const builtinProgram = (prefix: string, name: string): string =>
  lines(
    prefix,
    `#if !(${mayBeBuiltin(prefix, name)})`,
    '#error "no macro of this name"',
    '#endif',
    'int main(void) {',
    '#if defined __has_builtin',
    `#if !__has_builtin(${builtinName(name)})`,
    '#error "no built-in of this name"',
    '#endif',
    `#elif !defined ${name}`,
    `  ${builtinName(name)};`,
    '#endif',
    '  return 0;',
    '}',
  );
