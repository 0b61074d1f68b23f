/** Reading numbers from one object file, in place of a run or a search for each. Any failure is left to the lone check. */
import { readBytes } from '../../host/files.ts';
import { checkArguments } from '../arguments.ts';
import { parseObject } from '../elf.ts';
import { holdsNumber, isConstant, type Measurement, numberIn, numberParts } from './numbers.ts';
import type { Job } from './plan.ts';
import { lines } from './programs.ts';
import { batchTitle, type Share, type Tools } from './verdict.ts';

/** With no brackets, it can neither declare nor hide anything. */
const CONTAINED = /^[\w *+<>|&~-]*$/;
const DEPENDS_ON_PLACE = /__(?:LINE|COUNTER|func|FUNCTION|PRETTY_FUNCTION)__/;

/** For a native check, the caller must know that an empty program links and runs with the same flags. */
export function shareNumber(
  check: Measurement,
  job: Job,
  { runner, toolchain }: Tools,
): Share<Measurement> | undefined {
  const subject = check.kind === 'compute-int' ? check.expression : check.type;
  // Code in the prefix could keep the real program from linking or running.
  if (DEPENDS_ON_PLACE.test(subject) || (check.native && !/^(?:\s*#.*)*\s*$/.test(check.prefix ?? '')))
    return undefined;
  const { prelude } = numberParts(check);
  const after = checkArguments(job.compiler, 'compile', check.flags);
  return {
    key: ['number', prelude, after, CONTAINED.test(subject) || subject],
    item: check,
    worthOne: true,
    async attempt(members, ticket) {
      const sections = members.map((member, index) => {
        const parts = numberParts(member, index);
        return holdsNumber(parts, index) + (member.native ? '' : isConstant(parts, index));
      });
      const source = prelude + lines(...sections);
      const shared: Job = { ...job, title: batchTitle(job, members), mode: 'compile', source, after };
      const { ok, path, basis } = await runner.compile(shared, toolchain, ticket);
      const object = ok ? readBytes(path) : undefined;
      const needsSymbols = check.native && object && parseObject(object)?.required.length;
      const text = object && !needsSymbols ? object.toString('latin1') : '';
      return members.map((_, index) => {
        const number = numberIn(text, index);
        return number === undefined ? undefined : { value: { ok, output: '', digits: String(number) }, basis };
      });
    },
  };
}
