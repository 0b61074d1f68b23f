/**
 * Testing many flags in one run. Flags that pass together need not pass alone: `-Wformat-security` needs `-Wformat`,
 * and `-w` silences the rest. So only flags that are known to be independent share a run.
 */
import { checkArguments, fatalLinkerWarnings, withPositiveForms } from '../arguments.ts';
import { isListed, readFlags } from '../shortcuts/flags.ts';
import { ENTANGLED_WARNINGS, FATAL_WARNINGS, INDEPENDENT_FLAGS } from '../shortcuts/table.ts';
import type { Check } from '../types.ts';
import { compileErrors, flagComplaint, foreignFlagWarnings } from './messages.ts';
import type { Job } from './plan.ts';
import { batchTitle, type Share, type Tools } from './verdict.ts';

/** Errors that blame one flag whatever stands beside it. */
const REFUSAL = /(?:unrecognized command.line option|unknown warning option|unknown argument:?) ['"]([^'"]+)['"]/;

function isIndependent(flag: string, { compiler }: Job, common: readonly string[]): boolean {
  const given = [...compiler.command, ...common];
  const anyIsFatal = given.some((arg) => readFlags([arg])[0]?.limits.includes(FATAL_WARNINGS));
  const formatIsFatal = anyIsFatal || given.some((arg) => arg.startsWith('-Werror=format'));
  if (isListed(INDEPENDENT_FLAGS.warnings, flag)) {
    const { always, whereFormatIsFatal, whereAnyIsFatal } = ENTANGLED_WARNINGS;
    const entangled = [
      always,
      ...(formatIsFatal ? [whereFormatIsFatal] : []),
      ...(anyIsFatal ? [whereAnyIsFatal] : []),
    ];
    return !entangled.some((list) => isListed(list, flag));
  }
  const forX86 = compiler.target.cpuFamily.startsWith('x86') && isListed(INDEPENDENT_FLAGS.x86, flag);
  return !anyIsFatal && (forX86 || isListed(INDEPENDENT_FLAGS.others, flag));
}

export function shareFlag(
  check: Extract<Check, { kind: 'flag' }>,
  job: Job,
  { runner, toolchain }: Tools,
): Share<string> | undefined {
  const [flag] = check.tested;
  const common = checkArguments(job.compiler, 'compile', check.flags);
  if (flag === undefined || check.tested.length > 1 || !isIndependent(flag, job, common)) return undefined;
  return {
    key: ['flags', common],
    item: flag,
    async attempt(flags, ticket) {
      const forms = flags.map((tested) => withPositiveForms([tested]));
      // The negative forms go first, so that none turns off a warning that would make another flag fail alone.
      const after = [
        ...common,
        ...forms.flatMap((form) => form.slice(1)),
        ...forms.flatMap((form) => form.slice(0, 1)),
      ];
      const { ok, messages, basis } = await runner.compile(
        { ...job, title: batchTitle(job, flags), after },
        toolchain,
        ticket,
      );
      const foreign = foreignFlagWarnings(job.compiler.language, messages);
      const errors = compileErrors(messages).map(({ text }) => text);
      const names = (line: string, form: readonly string[]): boolean =>
        form.some((spelling) => line.includes(`'${spelling}'`));
      const unexplained = foreign.some((line) => !forms.some((form) => names(line, form)));
      return forms.map((form) => {
        const refusals = form.flatMap((spelling) => errors.filter((text) => REFUSAL.exec(text)?.[1] === spelling));
        const [complaint] = [...refusals, ...foreign.filter((line) => names(line, form.slice(0, 1)))];
        if (complaint !== undefined) return { value: { ok: false, output: flagComplaint(complaint) }, basis };
        return ok && !unexplained && !foreign.some((line) => names(line, form))
          ? { value: { ok, output: '' }, basis }
          : undefined;
      });
    },
  };
}

export function shareLinkFlag(
  check: Extract<Check, { kind: 'link-flag' }>,
  job: Job,
  { runner, toolchain }: Tools,
): Share<string> | undefined {
  const [flag] = check.tested;
  if (flag === undefined || check.tested.length > 1 || !isListed(INDEPENDENT_FLAGS.linker, flag)) return undefined;
  const argsWith = (flags: readonly string[]): string[] =>
    checkArguments(job.compiler, 'link', check.flags, [...fatalLinkerWarnings(job.compiler), ...flags]);
  const common = argsWith([]);
  return {
    key: ['flags', common],
    item: flag,
    async attempt(flags, ticket) {
      const { ok, basis } = await runner.compile(
        { ...job, title: batchTitle(job, flags), after: argsWith(flags) },
        toolchain,
        ticket,
      );
      return flags.map(() => (ok ? { value: { ok, output: '' }, basis } : undefined));
    },
  };
}
