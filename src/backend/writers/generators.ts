/** The steps of the generators that a target uses. Their outputs go to its private directory. */
import { joinPath } from '../../graph/files.ts';
import { expandPaths, substituteNames } from '../../graph/placeholders.ts';
import type { GeneratedList } from '../../graph/targets.ts';
import type { Writer } from './context.ts';
import { filesOf, invocationOf, substituteDirectories, writeStep } from './steps.ts';

function writeList(writer: Writer, list: GeneratedList, directory: string): void {
  const { layout } = writer;
  const { generator } = list;
  const command = [generator.program, ...generator.arguments];
  const implicit = [...layout.files(generator.depends), ...filesOf(layout, command)];
  for (const step of list.steps) {
    const input = typeof step.input === 'string' ? joinPath(directory, step.input) : layout.file(step.input);
    const outputs = step.outputs.map((name) => joinPath(directory, name));
    const depfile = generator.depfile && joinPath(directory, substituteNames(generator.depfile, input));
    const directories = {
      SOURCE_DIR: () => layout.sourceRoot,
      BUILD_DIR: () => directory,
      CURRENT_SOURCE_DIR: () => layout.inSource(list.subdir),
      ...(depfile && { DEPFILE: () => depfile }),
    };
    const expand = (word: string): readonly string[] =>
      word === '@EXTRA_ARGS@'
        ? list.extraArguments
        : expandPaths(substituteDirectories(layout, word, directories), [input], outputs);
    writeStep(writer, {
      ...invocationOf(layout, { command, environment: list.environment }, expand),
      capture: generator.capture ? outputs[0] : undefined,
      outputs,
      inputs: [input],
      implicit,
      depfile,
      description: `Generating ${outputs.join(' ')}`,
    });
  }
}

export function writeGenerators(
  writer: Writer,
  sources: readonly { readonly type: string }[],
  directory: string,
): void {
  const lists = new Set(sources.filter((source): source is GeneratedList => source.type === 'generated_list'));
  for (const list of lists) {
    for (const earlier of list.after) lists.add(earlier);
    writeList(writer, list, directory);
  }
}
