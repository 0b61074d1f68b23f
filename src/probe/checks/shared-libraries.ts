/**
 * Looking for many libraries in one link. An empty program takes nothing from any of them, so if it links with all it
 * links with each. A "cannot find" counts against the library that it names.
 */
import { allowUndefinedInLibraries, checkArguments } from '../arguments.ts';
import type { Check } from '../types.ts';
import { absenceOf } from './messages.ts';
import type { Job } from './plan.ts';
import { batchTitle, type Share, type Tools, type Verdict } from './verdict.ts';

type LibraryCheck = Extract<Check, { kind: 'library' }>;

export function shareLibrary(check: LibraryCheck, job: Job, { runner, toolchain }: Tools): Share<string> | undefined {
  // In a static link the C library needs symbols. It can take them from an archive in its group, and with LLD or mold from any.
  const isStatic = [...toolchain.command, ...job.after].some((arg) => arg === '-static' || arg === '-static-pie');
  if (check.library === '-lc' || (isStatic && ['ld.lld', 'ld.mold'].includes(toolchain.linker.id))) return undefined;
  const argsWith = (libraries: readonly string[]): string[] =>
    checkArguments(job.compiler, 'link', check.flags, [...libraries, ...allowUndefinedInLibraries(job.compiler)]);
  return {
    key: ['library', argsWith([])],
    item: check.library,
    async attempt(libraries, ticket) {
      const shared = { ...job, title: batchTitle(job, libraries), after: argsWith(libraries) };
      const { ok, messages, basis } = await runner.compile(shared, toolchain, ticket);
      return libraries.map((library): Verdict | undefined => {
        const output = ok ? '' : absenceOf(library, messages);
        return output === undefined ? undefined : { value: { ok, output }, basis };
      });
    },
  };
}
