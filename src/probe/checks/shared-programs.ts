/**
 * Testing many names in one program. Only checks with the same prefix, headers and flags share one, so no check sees a
 * declaration that it would not see alone. Each has a function and a `#line` name of its own, which errors point to.
 */
import type { Check } from '../types.ts';
import { compileErrors, gist, missingHeader } from './messages.ts';
import { declarationParts, type Job } from './plan.ts';
import * as programs from './programs.ts';
import { batchTitle, type Share, type Tools, type Verdict } from './verdict.ts';

/** Errors after which the parser goes on as if nothing had happened. */
const CONTAINED_ERROR =
  /undeclared|not declared|no member named|incomplete type|incomplete definition|storage size of|unknown type name|undefined type/;

export const section = (index: number, code: string): string => `#line 1 "check-${index}"\n${code}`;

/** The errors that are certainly the fault of each member; a header that is missing is the fault of all. */
export function blame(messages: string, count: number): (string | undefined)[] {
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
  /** Alone, the statement stands in `main`, which returns a number and needs no prototype. */
  readonly inMain: boolean;
}

export function shareDeclaration(check: Check, job: Job, { runner, toolchain }: Tools): Share<Declaration> | undefined {
  const parts = declarationParts(check);
  const words = [
    'symbol' in check ? check.symbol : '',
    'type' in check ? check.type : '',
    ...('members' in check ? check.members : []),
  ];
  if (!parts || !words.every((word) => /^[\w .*]*$/.test(word) && word !== 'main')) return undefined;
  const { prelude, body } = parts;
  return {
    key: ['declaration', prelude, job.after],
    item: { body, inMain: check.kind === 'header-symbol' },
    async attempt(members, ticket) {
      const sections = members.map((member, index) => {
        const head = `int tsprobe_${index}(void)`;
        const code = member.inMain
          ? `${head};\n${head} {\n${member.body}  return 0;\n}`
          : programs.inFunction(member.body, index);
        return member.body && section(index, code);
      });
      const shared = { ...job, title: batchTitle(job, members), source: prelude + programs.lines(...sections) };
      const { ok, messages, basis } = await runner.compile(shared, toolchain, ticket);
      if (ok) return members.map(() => ({ value: { ok, output: '' }, basis }));
      return blame(messages, members.length).map((output) =>
        output === undefined ? undefined : { value: { ok, output }, basis },
      );
    },
  };
}

type Lookup = Extract<Check, { kind: 'header' | 'define' }>;

export function shareLookup(check: Lookup, job: Job, { runner, toolchain }: Tools): Share<Lookup> | undefined {
  const plain = check.kind === 'header' ? /^[\w./+-]+$/.test(check.header) : programs.isIdentifier(check.name);
  if (!plain) return undefined;
  const prefix = programs.lines(check.prefix ?? '');
  return {
    key: ['lookup', prefix, job.after],
    item: check,
    async attempt(members, ticket) {
      const sections = members.map((member, index) =>
        member.kind === 'define'
          ? programs.expands(member.name, index)
          : programs.lines(`#if __has_include("${member.header}")`, `"tsprobe found ${index}"`, '#endif'),
      );
      const source = prefix + sections.join('') + programs.expands('__COUNTER__', members.length);
      const shared = { ...job, title: batchTitle(job, members), source };
      const { ok, stdout, basis } = await runner.compile(shared, toolchain, ticket);
      // A macro that counts would change those after it.
      const independent = ok && programs.expansionIn(stdout, members.length) === '0';
      return members.map((member, index): Verdict | undefined => {
        if (!independent) return undefined;
        if (member.kind === 'define')
          return { value: { ok, output: '', text: programs.expansionIn(stdout, index) }, basis };
        const found = stdout.includes(`"tsprobe found ${index}"`);
        return { value: { ok: found, output: found ? '' : `${member.header}: no such header` }, basis };
      });
    },
  };
}
