/** Testing many functions in one program. */
import type { Check } from '../types.ts';
import { canShareLink, linkProgram } from './joint-link.ts';
import { compileErrors, describeUndefined, missingHeader } from './messages.ts';
import type { Job } from './plan.ts';
import * as programs from './programs.ts';
import { blame, section } from './shared-programs.ts';
import { batchTitle, type Share, type Tools, type Verdict } from './verdict.ts';

/** Messages come out even of a compile that fails, so they carry what the preprocessor knows about each function. */
function functionSection(prefix: string, name: string, index: number): string {
  return programs.lines(
    section(index, '#ifdef __has_builtin'),
    `#if !(${programs.mayBeBuiltin(prefix, name)}) || !__has_builtin(${programs.builtinName(name)})`,
    `#pragma message "tsprobe ordinary ${index};"`,
    '#endif',
    '#endif',
    `#if ${programs.isStub(name)}`,
    `#error "${name} is a stub that always fails"`,
    '#endif',
    programs.referencesFunction(prefix, name, index),
  );
}

/** Calls in a row would not do: the compiler drops those that follow one that never returns. */
const keepsAll = (count: number): string =>
  programs.lines(
    '#line 1 "main"',
    `static int (*volatile tsprobe_all[])(void) = { ${Array.from({ length: count }, (_, index) => `tsprobe_${index}`).join(', ')} };`,
    'int main(void) { return tsprobe_all[0](); }',
  );

export function shareFunction(
  check: Extract<Check, { kind: 'function' }>,
  job: Job,
  tools: Tools,
): Share<string> | undefined {
  const prefix = check.prefix ?? '';
  const declared = programs.declaresFunctions(prefix);
  // Hiding one function's name from a prefix that uses it would change the prefix for the others.
  if (!programs.isIdentifier(check.name) || (!declared && prefix.includes(check.name))) return undefined;
  return {
    key: ['function', prefix, job.after, canShareLink(job) || check.name],
    item: check.name,
    worthOne: true,
    async attempt(names, ticket) {
      const source = programs.lines(
        programs.functionPrelude(prefix, names),
        ...names.map((name, index) => functionSection(prefix, name, index)),
        keepsAll(names.length),
      );
      const shared = { ...job, title: batchTitle(job, names), source };
      const { ok, messages, undefinedSymbols, otherwiseSound, basis } = await linkProgram(shared, tools, ticket);
      if (ok) return names.map(() => ({ value: { ok, output: '' }, basis }));
      const errors = compileErrors(messages).map(({ text }) => text);
      const blamed = blame(messages, names.length);
      const complaintAbout = (name: string, index: number): string | undefined => {
        if (undefinedSymbols.length === 0)
          return blamed[index] ?? errors.find((text) => text.includes(`"${name} is a stub`));
        if (names.length === 1) return describeUndefined(undefinedSymbols);
        // With headers, a name may stand for another symbol, and a symbol be called for another name.
        return !declared && undefinedSymbols.includes(name) ? describeUndefined([name]) : undefined;
      };
      const restLinks = otherwiseSound && !declared && undefinedSymbols.every((symbol) => names.includes(symbol));
      return names.map((name, index): Verdict | undefined => {
        const output = complaintAbout(name, index);
        if (output === undefined) return restLinks ? { value: { ok: true, output: '' }, basis } : undefined;
        const notBuiltIn = messages.includes(`tsprobe ordinary ${index};`) || missingHeader(messages) !== undefined;
        return { value: { ok, output, notBuiltIn }, basis };
      });
    },
  };
}
