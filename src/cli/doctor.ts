import { storedResult } from '../configure/build-directory/stored-result.ts';
import { Build } from '../explain/build.ts';
import { type AbsentFeature, type Checkup, checkUp, type ToolReport } from '../explain/doctor.ts';
import { describeRequirement, thisPackageHost } from '../explain/requirements.ts';
import { harmless } from '../explain/text.ts';
import { columns, defineCommand, JSON_FLAG, printJson } from './arguments.ts';
import { BUILD_DIR_FLAGS, findBuildDir } from './build-directory.ts';
import { print, style } from './terminal.ts';

function toolText({ works, path, says, purpose, essential }: ToolReport): string {
  if (works) return harmless(`${path}: ${says}`);
  const state = (essential ? style.red : style.yellow)(path ? 'does not run' : 'missing');
  return `${state}${says ? ` (${harmless(says)})` : ''}; needed for ${purpose}`;
}

function needsText({ needs, unusable, packages }: AbsentFeature): string {
  const absent = needs.filter(({ installed }) => installed === undefined).map(describeRequirement);
  const wanted = `${absent.join(', ')}${packages.length > 0 ? style.cyan(`  ${packages.join(' ')}`) : ''}`;
  return [wanted, ...unusable.map((text) => harmless(text))].filter(Boolean).join('; ');
}

function checkupText({ tools, absentFeatures, command, distribution }: Checkup): string {
  const section = (title: string, rows: readonly (readonly [string, string])[]): string[] =>
    rows.length > 0 ? [`${style.bold(title)}\n${columns(rows)}`] : [];
  const needy = absentFeatures?.filter(({ needs }) => needs.length > 0) ?? [];
  const lacking = needy.filter(({ needs }) => needs.some(({ installed }) => installed === undefined));
  const unsuited = needy.filter((feature) => !lacking.includes(feature));
  const others = absentFeatures?.filter(({ needs }) => needs.length === 0) ?? [];
  return [
    ...section(
      'Tools',
      tools.map((tool) => [tool.name, toolText(tool)]),
    ),
    ...section(
      'Features that are off for another reason',
      others.map(({ name, reason }) => [name, harmless(reason)]),
    ),
    ...section(
      'Features for which what is installed will not do',
      unsuited.map((feature) => [feature.name, needsText(feature)]),
    ),
    ...section(
      'Features that need something installed',
      lacking.map((feature) => [feature.name, needsText(feature)]),
    ),
    ...(absentFeatures ? [] : ['Run this in a build directory to see what each absent feature needs.']),
    ...(command ? [`To install all that ${distribution} is known to have:\n  ${command}`] : []),
  ].join('\n\n');
}

export const main = defineCommand(
  {
    synopsis: 'doctor',
    description:
      'Lists the tools of this machine and, in a build directory, what each absent feature needs.\nExits with 1 if there is no C compiler.',
    operands: 0,
    flags: { ...BUILD_DIR_FLAGS, ...JSON_FLAG },
  },
  async (flags) => {
    const directory = await findBuildDir(flags);
    const named = flags['build-dir'] !== undefined || flags.preset !== undefined;
    const build = named || storedResult.readIfPresent(directory) ? new Build(directory) : undefined;
    const checkup = await checkUp(thisPackageHost(build?.args), build);
    if (flags.json) printJson(checkup);
    else print(checkupText(checkup));
    return checkup.tools.some(({ essential, works }) => essential && !works) ? 1 : 0;
  },
);
