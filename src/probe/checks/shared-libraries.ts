/** Looking for many libraries in one link. Only a "cannot find" counts, which no other library can bring about. */
import { allowUndefinedInLibraries, checkArguments } from '../arguments.ts';
import type { Check } from '../types.ts';
import type { Job } from './plan.ts';
import { unfoundFiles } from './traces.ts';
import { batchTitle, type Share, type Tools, type Verdict } from './verdict.ts';

type LibraryCheck = Extract<Check, { kind: 'library' }>;

/** The same words, whichever linker and however many libraries it was given. */
export function absenceOf(library: string, messages: string): string | undefined {
  return unfoundFiles(messages).includes(library.replace(/^-l/, '')) ? `the linker cannot find ${library}` : undefined;
}

export function shareLibrary(check: LibraryCheck, job: Job, { runner, toolchain }: Tools): Share<string> | undefined {
  if (!/^-l[\w.+-]+$/.test(check.library)) return undefined;
  const argsWith = (libraries: readonly string[]): string[] =>
    checkArguments(job.compiler, 'link', check.flags, [...libraries, ...allowUndefinedInLibraries(job.compiler)]);
  return {
    key: ['library', argsWith([])],
    item: check.library,
    async attempt(libraries, ticket) {
      if (libraries.length === 1) return [undefined];
      const shared = { ...job, title: batchTitle(job, libraries), after: argsWith(libraries) };
      const { ok, messages, basis } = await runner.compile(shared, toolchain, ticket);
      return libraries.map((library): Verdict | undefined => {
        const output = ok ? undefined : absenceOf(library, messages);
        return output === undefined ? undefined : { value: { ok, output }, basis };
      });
    },
  };
}
