import { joinPath } from '../../graph/files.ts';
import { extractedFiles } from '../../graph/objects.ts';
import { expandPaths } from '../../graph/placeholders.ts';
import { type CustomTarget, outputNames, outputPaths, privateDir } from '../../graph/targets.ts';
import { makeDirectory } from '../../host/files.ts';
import type { Layout } from '../layout.ts';
import { ALWAYS, type Writer } from './context.ts';
import { writeGenerators } from './generators.ts';
import { filesOf, invocationOf, substituteDirectories, writeStep } from './steps.ts';

export function inputPaths(layout: Layout, target: CustomTarget): string[] {
  return target.inputs.flatMap((input) => {
    if (input.type === 'program') return input.path;
    if (input.type === 'generated_list') return outputNames(input).map((name) => joinPath(privateDir(target), name));
    return layout.files(input.type === 'extracted_objects' ? extractedFiles(input, layout.graph) : [input]);
  });
}

export function writeCustomTarget(writer: Writer, target: CustomTarget): void {
  const { layout } = writer;
  writeGenerators(writer, target.inputs, privateDir(target));
  const inputs = inputPaths(layout, target);
  const outputs = outputPaths(target);
  const depfile = target.depfile && joinPath(target.outputDir, target.depfile);
  const directories = {
    CURRENT_SOURCE_DIR: () => layout.inSource(target.subdir),
    DEPFILE: () => depfile ?? '',
    PRIVATE_DIR: () => {
      makeDirectory(layout.absolute(privateDir(target)));
      return privateDir(target);
    },
  };
  writeStep(writer, {
    ...invocationOf(layout, target, (word) =>
      expandPaths(substituteDirectories(layout, word, directories), inputs, outputs),
    ),
    capture: target.capture ? outputs[0] : undefined,
    feed: target.feed ? inputs[0] : undefined,
    outputs,
    inputs,
    implicit: [
      ...filesOf(layout, target.command),
      ...layout.files(target.depends),
      ...(target.alwaysStale ? [ALWAYS] : []),
    ],
    depfile,
    console: target.console,
    description: target.description ?? `Generating ${joinPath(target.subdir, target.name)} with a custom command`,
  });
}
