/**
 * Testing many names in one program. Only checks with the same prefix, headers and flags share one, so no check sees a
 * declaration that it would not see alone. Each has a function and a `#line` name of its own, which errors point to.
 */
import { readBytes } from '../../host/files.ts';
import type { Check } from '../types.ts';
import { declarationParts, type Job, type Measurement, numberParts } from './plan.ts';
import * as programs from './programs.ts';
import { compileErrors, describeUndefined, missingHeader } from './traces.ts';
import { batchTitle, gist, hidesMessages, type Share, type Tools, type Verdict } from './verdict.ts';

/** Errors after which the parser goes on as if nothing had happened. */
const CONTAINED_ERROR =
  /undeclared|not declared|no member named|incomplete type|incomplete definition|storage size of|unknown type name|undefined type/;

const section = (index: number, code: string): string => `#line 1 "check-${index}"\n${code}`;

/** The errors that are certainly the fault of each member; a header that is missing is the fault of all. */
function blame(messages: string, count: number): (string | undefined)[] {
  const errors = compileErrors(messages);
  const contained = errors.every(({ file, text }) => file.startsWith('check-') && CONTAINED_ERROR.test(text));
  return Array.from({ length: count }, (_, index) => {
    if (
      missingHeader(messages) !== undefined ||
      (count === 1 && errors.length > 0 && errors.every(({ file }) => file !== ''))
    ) {
      return gist(messages);
    }
    const own = errors.filter(({ file }) => contained && file === `check-${index}`);
    return own.length > 0 ? gist(own.map(({ text }) => text).join('\n')) : undefined;
  });
}

interface Declaration {
  readonly body: string;
  /** Alone, the statement stands in `main`, which needs no prototype. */
  readonly inMain: boolean;
}

export function shareDeclaration(check: Check, job: Job, { runner, toolchain }: Tools): Share<Declaration> | undefined {
  const parts = declarationParts(check);
  const words = [
    'symbol' in check ? check.symbol : '',
    'type' in check ? check.type : '',
    ...('members' in check ? check.members : []),
  ];
  if (!parts || hidesMessages(job) || !words.every((word) => /^[\w .*]*$/.test(word) && word !== 'main'))
    return undefined;
  const { prelude, body } = parts;
  // Without code in the prefix or fatal warnings, nothing after the parser can fail.
  const onlyDirectives = /^(?:\s*#[^\n]*)*\s*$/.test(prelude);
  const strict = [...job.compiler.command, ...job.after].some((arg) => /^-(?:Werror|Wa,|pedantic-errors)/.test(arg));
  const after = onlyDirectives && !strict ? [...job.after, '-fsyntax-only'] : job.after;
  return {
    key: [prelude, job.after],
    item: { body, inMain: check.kind === 'header-symbol' },
    async attempt(members, ticket) {
      const sections = members.map((member, index) => {
        const prototype = member.inMain ? `void tsprobe_${index}(void);\n` : '';
        return member.body && section(index, prototype + programs.inFunction(member.body, index));
      });
      const shared = { ...job, title: batchTitle(job, members), source: prelude + programs.lines(...sections), after };
      const { ok, messages, basis } = await runner.compile(shared, toolchain, ticket);
      if (ok) return members.map(() => ({ value: { ok, output: '' }, basis }));
      return blame(messages, members.length).map((output) =>
        output === undefined ? undefined : { value: { ok, output }, basis },
      );
    },
  };
}

export function shareNumber(
  check: Measurement,
  job: Job,
  { runner, toolchain }: Tools,
): Share<Measurement> | undefined {
  const subject = check.kind === 'compute-int' ? check.expression : check.type;
  if (hidesMessages(job) || !/^[\w *+<>|&~-]*$/.test(subject) || /__(?:LINE|COUNTER|func|FUNCTION)__/.test(subject))
    return undefined;
  const { prelude } = numberParts(check);
  return {
    key: ['number', prelude, job.after],
    item: check,
    async attempt(members, ticket) {
      const sections = members
        .map(numberParts)
        .map(({ declaration, expression }, index) =>
          section(index, programs.holdsNumber(declaration, expression, index)),
        );
      const shared = { ...job, title: batchTitle(job, members), source: prelude + sections.join('') };
      const { ok, messages, path, basis } = await runner.compile(shared, toolchain, ticket);
      const object = ok ? (readBytes(path)?.toString('latin1') ?? '') : '';
      return blame(messages, members.length).map((output, index) => {
        const number = programs.numberIn(object, index);
        if (number !== undefined) return { value: { ok, output: '', number }, basis };
        return ok || output === undefined ? undefined : { value: { ok, output, number: -1 }, basis };
      });
    },
  };
}

type Lookup = Extract<Check, { kind: 'header' | 'define' }>;

export function shareLookup(check: Lookup, job: Job, { runner, toolchain }: Tools): Share<Lookup> | undefined {
  const plain = check.kind === 'header' ? /^[\w./+-]+$/.test(check.header) : programs.isIdentifier(check.name);
  // These two change with their place in the program.
  if (!plain || (check.kind === 'define' && /^__(?:LINE|COUNTER)__$/.test(check.name))) return undefined;
  const prefix = programs.lines(check.prefix ?? '');
  return {
    key: [prefix, job.after],
    item: check,
    async attempt(members, ticket) {
      const sections = members.map((member, index) =>
        member.kind === 'define'
          ? programs.expands(member.name, index)
          : programs.lines(`#if __has_include("${member.header}")`, `"tsprobe found ${index}"`, '#endif'),
      );
      const shared = { ...job, title: batchTitle(job, members), source: prefix + sections.join('') };
      const { ok, stdout, basis } = await runner.compile(shared, toolchain, ticket);
      return members.map((member, index): Verdict | undefined => {
        if (!ok) return undefined;
        if (member.kind === 'define')
          return { value: { ok, output: '', text: programs.expansionIn(stdout, index) }, basis };
        const found = stdout.includes(`"tsprobe found ${index}"`);
        return { value: { ok: found, output: found ? '' : `${member.header}: no such header` }, basis };
      });
    },
  };
}

/** In a verdict on a function: a built-in of that name has been ruled out as well. */
export const NOT_BUILT_IN = 'not built in';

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

export function shareFunction(
  check: Extract<Check, { kind: 'function' }>,
  job: Job,
  { linker, toolchain }: Tools,
): Share<string> | undefined {
  const prefix = check.prefix ?? '';
  const declared = programs.declaresFunctions(prefix);
  // Hiding one function's name from a prefix that uses it would change the prefix for the others.
  if (!programs.isIdentifier(check.name) || hidesMessages(job) || (!declared && prefix.includes(check.name)))
    return undefined;
  return {
    key: [prefix, job.after],
    item: check.name,
    async attempt(names, ticket) {
      const source = programs.lines(
        programs.functionPrelude(prefix, names),
        ...names.map((name, index) => functionSection(prefix, name, index)),
        `#line 1 "main"\nint main(void) { return ${names.map((_, index) => `tsprobe_${index}()`).join(' ^ ')}; }`,
      );
      const linked = await linker.link({ ...job, title: batchTitle(job, names), source }, toolchain, ticket);
      const { messages, undefinedSymbols, basis } = linked;
      const stubs = names.map(
        (name) => compileErrors(messages).find(({ text }) => text.includes(`"${name} is a stub`))?.text,
      );
      const blamed = undefinedSymbols.length > 0 ? [] : blame(messages, names.length);
      // With headers, a function may be an inline one that calls another of the batch.
      const restLinks =
        linked.ok || (linked.otherwiseSound && !declared && undefinedSymbols.every((symbol) => names.includes(symbol)));
      return names.map((name, index): Verdict | undefined => {
        const output = undefinedSymbols.includes(name) ? describeUndefined([name]) : (blamed[index] ?? stubs[index]);
        if (linked.ok || output === undefined)
          return restLinks ? { value: { ok: true, output: '' }, basis } : undefined;
        const ruledOut = messages.includes(`tsprobe ordinary ${index};`) || missingHeader(messages) !== undefined;
        return { value: { ok: false, output, text: ruledOut ? NOT_BUILT_IN : undefined }, basis };
      });
    },
  };
}
