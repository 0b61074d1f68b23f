/**
 * Testing many flags in one run. Flags that pass together need not pass alone: `-Wformat-security` needs `-Wformat`,
 * and `-w` silences the rest. So only flags that are known to be independent share a run.
 */
import { checkArguments, fatalLinkerWarnings, withPositiveForms } from '../arguments.ts';
import type { Check } from '../types.ts';
import type { Job } from './plan.ts';
import { compileErrors } from './traces.ts';
import { batchTitle, gist, hidesMessages, type Share, type Tools, warningsAreErrors } from './verdict.ts';

const WARNING = /^-W(?:no-)?[a-z][\w+-]*(?:=\w+)?$/;
/** Warnings about the command line itself, and switches that turn warnings into errors. */
const META_WARNING = /error|everything|unknown-warning|command-line|ignored-optimization|option-ignored/;
/** GCC warns that these are ignored without `-Wformat`. */
const NEEDS_FORMAT = /^-W(?:no-)?format-/;
const MACRO = /^-(?:D_[A-Z_]+(?:=\d+)?|U_[A-Z_]+)$/;
const CODE_GENERATION =
  /^-f(?:(?:no-)?(?:strict-aliasing|strict-overflow|common|wrapv|omit-frame-pointer)|stack-protector-strong|visibility=hidden|trivial-auto-var-init=zero|zero-call-used-regs=used-gpr)$/;
const X86_FEATURE = /^-m(?:cx16|popcnt|bmi2?|sse2|avx2?)$/;
const LINKER_SWITCH =
  /^-Wl,(?:-z,(?:relro|now|noexecstack|nodelete)|--(?:warn-common|as-needed|no-undefined|sort-common|dynamicbase|nxcompat|no-seh|high-entropy-va)|-Bsymbolic-functions|-O1)$/;

/** Errors that blame one flag whatever stands beside it. */
const REFUSAL = /(?:unrecognized command.line option|unknown warning option|unknown argument:?) ['"]([^'"]+)['"]/;

/** GCC only warns about a flag of another language. */
export function foreignFlagWarnings({ compiler }: Job, messages: string): string[] {
  const other = compiler.language === 'c' || compiler.language === 'objc' ? 'C++/ObjC++' : 'C/ObjC';
  return messages.split('\n').filter((line) => line.includes(`is valid for ${other}`));
}

function isIndependent(flag: string, job: Job): boolean {
  // A -Werror=x among the common flags makes any warning flag matter to the others, as -Werror does.
  const strict =
    warningsAreErrors(job) || [...job.compiler.command, ...job.after].some((arg) => arg.startsWith('-Werror=format'));
  if (WARNING.test(flag)) {
    const hasFormat = job.after.some((arg) => arg === '-Wall' || arg === '-Wformat');
    return !META_WARNING.test(flag) && !(strict && (flag.endsWith('=0') || (NEEDS_FORMAT.test(flag) && !hasFormat)));
  }
  if (strict) return false;
  return (
    MACRO.test(flag) ||
    CODE_GENERATION.test(flag) ||
    (job.compiler.target.cpuFamily.startsWith('x86') && X86_FEATURE.test(flag))
  );
}

export function shareFlag(
  check: Extract<Check, { kind: 'flag' }>,
  job: Job,
  { runner, toolchain }: Tools,
): Share<string> | undefined {
  const [flag] = check.tested;
  if (flag === undefined || check.tested.length > 1 || hidesMessages(job) || !isIndependent(flag, job))
    return undefined;
  const common = checkArguments(job.compiler, 'compile', check.flags);
  return {
    key: common,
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
      const foreign = foreignFlagWarnings(job, messages);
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

/** The first thing that the compiler held against a flag. */
export const flagComplaint = (messages: string): string => gist(messages).split('\n')[0] ?? '';

export function shareLinkFlag(
  check: Extract<Check, { kind: 'link-flag' }>,
  job: Job,
  { runner, toolchain }: Tools,
): Share<string> | undefined {
  const [flag] = check.tested;
  if (flag === undefined || check.tested.length > 1 || !LINKER_SWITCH.test(flag)) return undefined;
  const argsWith = (flags: readonly string[]): string[] =>
    checkArguments(job.compiler, 'link', check.flags, [...fatalLinkerWarnings(job.compiler), ...flags]);
  const common = argsWith([]);
  // --as-needed can hide a fault of a library.
  if (flag === '-Wl,--as-needed' && common.some((arg) => !arg.startsWith('-') || arg.startsWith('-l')))
    return undefined;
  return {
    key: common,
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
