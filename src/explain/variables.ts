/** Steps for what the configure stage and the targets' own files hand to meson.build. */
import { configuredTargets } from '../configure/build-directory/variables.ts';
import { listDirectory } from '../host/files.ts';
import { basename, join } from '../host/paths.ts';
import { someOf } from '../kconfig/reasons.ts';
import type { Build } from './build.ts';
import { checkStep } from './leaves.ts';
import type { Question } from './question.ts';
import { unwrittenSteps, writtenSteps } from './script.ts';
import type { Step } from './steps.ts';
import type { Tracer } from './tracer.ts';

const TARGET_FOLDERS = ['configs/targets', 'default-configs/targets', 'default-configs'];

/** The file of each emulator target that the tree describes. None for a project that is not laid out as QEMU is. */
export function targetFiles({ result }: Build): string[] {
  return TARGET_FOLDERS.map((folder) => join(result.sourceDir, folder)).flatMap((folder) =>
    listDirectory(folder)
      .filter(({ name }) => /.-(softmmu|linux-user|bsd-user)\.mak$/.test(name))
      .map(({ name }) => join(folder, name)),
  );
}

export const emulatorTargets = (build: Build): string[] =>
  targetFiles(build).map((path) => basename(path).replace(/\.mak$/, ''));

/** The line of a makefile fragment that passes a test of its name and value. */
function assignmentIn({ code }: Build, file: string, test: (name: string, value: string) => boolean): Step[] {
  const lines = code.lines(file);
  const index = lines.findIndex((line) => {
    const [, name, value = ''] = /^(\w+) *= *(.*)/.exec(line) ?? [];
    return name !== undefined && test(name, value);
  });
  const place = { file, line: index + 1 };
  return index < 0 ? [] : [{ text: '', place, code: code.excerpt(place), because: [] }];
}

export function targetListStep(build: Build): Step {
  const named = build.record.checks.find(({ variables }) => variables.includes('TARGET_DIRS'))?.flag;
  const disabling = build.args.filter((word) => /^--disable-(system|(\w+-)?user)$/.test(word));
  const flags = [...(named ? [named] : []), ...disabling];
  const targets = configuredTargets(build.directory);
  const chosen = targets.length > 0 ? `the targets are ${someOf(targets)}` : 'there are no targets';
  const [line] = assignmentIn(build, join(build.directory, 'config-host.mak'), (name) => name === 'TARGET_DIRS');
  const text = `${chosen}, ${flags.length > 0 ? `set by ${flags.join(' ')}` : 'the default for this host'}`;
  return { text, place: line?.place, obstacle: text, lead: { kind: 'target' }, because: [] };
}

/** From a check of the configure stage, a command of the script, or a line of config-host.mak or of a target's own file. */
export function variableSteps(tracer: Tracer, question: Question, wanted: string): Step[] {
  const { build } = tracer;
  const checks = build.record.checks.filter(({ variables }) => variables.includes(wanted));
  const found = checks.filter((check) => check.found);
  if (checks.length > 0)
    return (found.length > 0 ? found : checks).map((check) => checkStep(build, check, tracer.told));
  const targets = question.target ? [question.target] : configuredTargets(build.directory);
  const written = writtenSteps(question, wanted, [undefined, ...targets]);
  if (written.length > 0) return written;
  const files = targets.flatMap((target) => [
    ...TARGET_FOLDERS.slice(0, 2).map((folder) => join(build.result.sourceDir, folder, `${target}.mak`)),
    join(build.directory, target, 'config-target.mak'),
  ]);
  // Each architecture gives a macro of its name.
  const gives = (name: string, value: string): boolean =>
    name === wanted || (/^TARGET_(BASE_)?ARCH$/.test(name) && `TARGET_${value.toUpperCase()}` === wanted);
  const [line] = [join(build.directory, 'config-host.mak'), ...files].flatMap((file) =>
    assignmentIn(build, file, gives),
  );
  return line ? [line] : unwrittenSteps(question, wanted, targets[0]);
}
