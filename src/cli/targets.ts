import type { TargetReport } from '../configure/build-directory/result-types.ts';
import { isMainTarget, storedResult } from '../configure/build-directory/stored-result.ts';
import { ninjaNames } from '../run/targets.ts';
import { columns, defineCommand, JSON_FLAG, printJson } from './arguments.ts';
import { BUILD_DIR_FLAGS, findBuildDir } from './build-directory.ts';
import { print } from './terminal.ts';

export function targetTable(targets: readonly TargetReport[]): string {
  return columns(
    targets
      .toSorted((a, b) => Number(b.outputs.length > 0) - Number(a.outputs.length > 0))
      .map((target) => {
        const facts = [
          target.type.replace('_', ' '),
          target.buildByDefault && 'default',
          target.installed && 'installed',
        ];
        return [ninjaNames(target).join(' '), facts.filter(Boolean).join(', ')];
      }),
    50,
  );
}

export const main = defineCommand(
  {
    synopsis: 'targets [TEXT]',
    description: 'Lists the main targets, or every target whose name or file holds TEXT.',
    operands: 1,
    flags: {
      ...BUILD_DIR_FLAGS,
      all: { short: 'a', help: 'List tests, libraries and generated files too' },
      ...JSON_FLAG,
    },
  },
  async (flags, [text]) => {
    const targets = storedResult
      .read(await findBuildDir(flags))
      .buildTargets.filter((target) =>
        text === undefined
          ? flags.all || isMainTarget(target)
          : [target.name, ...target.outputs].some((name) => name.includes(text)),
      );
    if (flags.json) printJson(targets);
    else print(targetTable(targets) || 'No target matches. "tsconfigure targets --all" lists every one.');
    return 0;
  },
);
