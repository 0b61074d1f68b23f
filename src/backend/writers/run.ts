/** Targets that make no file: they run a command, or only stand for others. */
import type { EnvironmentChange } from '../../graph/environment.ts';
import { type AliasTarget, outputPaths, type RunTarget } from '../../graph/targets.ts';
import { SELF_COMMAND } from '../../host/installation.ts';
import { joinWords } from '../../host/shell-words.ts';
import { ALWAYS, type Writer } from './context.ts';
import { filesOf, invocationOf, type Step, substituteDirectories, writeStep } from './steps.ts';

function ninjaName({ name, subproject }: RunTarget | AliasTarget): string {
  return subproject ? `${subproject}@@${name}` : name;
}

function prerequisites({ depends }: RunTarget | AliasTarget): string[] {
  return depends.flatMap((it) =>
    it.type === 'run_target' || it.type === 'alias_target' ? ninjaName(it) : outputPaths(it),
  );
}

/** The edge has a hidden name, so that `ninja -t clean` deletes nothing that is named like the target. Returns `name`. */
export function writeAction(writer: Writer, name: string, step: Omit<Step, 'outputs'>): string {
  const hidden = `meson-internal__${name}`;
  writer.ninja.phony(name, [hidden]);
  writeStep(writer, { console: true, ...step, outputs: [hidden], implicit: [...(step.implicit ?? []), ALWAYS] });
  return name;
}

export function writeRunTarget(writer: Writer, target: RunTarget): void {
  const { layout } = writer;
  const variables = {
    MESON_SOURCE_ROOT: layout.graph.sourceDir,
    MESON_BUILD_ROOT: layout.graph.buildDir,
    MESON_SUBDIR: target.subdir,
    MESONINTROSPECT: joinWords([...SELF_COMMAND, 'meson', 'introspect']),
  };
  const environment = [
    ...target.environment,
    ...Object.entries(variables).map(
      ([name, value]): EnvironmentChange => ({ action: 'set', name, values: [value], separator: '' }),
    ),
  ];
  const directories = { CURRENT_SOURCE_DIR: () => layout.inSource(target.subdir) };
  writeAction(writer, ninjaName(target), {
    ...invocationOf(layout, { command: target.command, environment }, (word) => [
      substituteDirectories(layout, word, directories),
    ]),
    implicit: [...filesOf(layout, target.command), ...prerequisites(target)],
    description: `Running ${target.name}`,
  });
}

export function writeAliasTarget({ ninja }: Writer, target: AliasTarget): void {
  ninja.phony(ninjaName(target), prerequisites(target));
}
