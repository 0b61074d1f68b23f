import type { Program } from '../../graph/commands.ts';
import {
  builtFile,
  type File,
  isAbsolutePath,
  isWithin,
  joinPath,
  normalPath,
  parentPath,
  relativePath,
} from '../../graph/files.ts';
import { chooseLibrary } from '../../graph/linking.ts';
import { substituteNames } from '../../graph/placeholders.ts';
import { type GeneratedList, type Generator, outputNames, outputPaths } from '../../graph/targets.ts';
import { fail } from '../../host/diagnostics.ts';
import { pathOf, toAnyProjectsFile } from '../functions/files.ts';
import type { Context } from '../interpreter/context.ts';
import { type Builtin, defineFunction, defineMethod } from '../interpreter/declare.ts';
import { kw, t } from '../interpreter/types.ts';
import { ENVIRONMENT, toEnvironment } from '../objects/environment.ts';
import { checkOutputName } from './outputs.ts';
import { toSources } from './sources.ts';
import { EXECUTABLE, LINKABLE, SOURCE } from './types.ts';

/** The directory of an input below `base`, which its outputs repeat. */
function preservedDirectory(context: Context, input: File | string, base: string): string {
  if (!isAbsolutePath(base)) fail('preserve_path_from takes an absolute path');
  if (typeof input === 'string') fail("preserve_path_from cannot be used with another generator's output");
  const path = normalPath(pathOf(context.run, input));
  if (!isWithin(normalPath(base), path)) fail(`the input ${path} is not below preserve_path_from, ${base}`);
  return parentPath(relativePath(base, path));
}

export const generatorBuiltins: readonly Builtin[] = [
  defineFunction(
    'generator',
    {
      summary: 'A rule that turns one input file into outputs, for the targets that use them.',
      effect: 'none',
      positional: { program: t.or(EXECUTABLE, t.object<Program>('program')) },
      keywords: {
        arguments: kw(t.list(t.str), { required: true }),
        output: kw(t.list(t.str), { required: true }),
        capture: kw(t.bool, { default: false, since: '0.43.0' }),
        depends: kw(t.list(LINKABLE), { since: '0.51.0' }),
        depfile: t.str,
      },
    },
    ({ program, output, ...args }) => {
      if (output.length === 0) fail('output must name at least one file');
      for (const pattern of output) {
        if (!/@(BASE|PLAIN)NAME@/.test(pattern))
          fail(`the output "${pattern}" would be the same for every input: it has neither @BASENAME@ nor @PLAINNAME@`);
        checkOutputName(pattern);
      }
      if (/[/\\]/.test(args.depfile ?? '')) fail('depfile holds a path separator');
      const generator: Generator = {
        type: 'generator',
        program,
        arguments: args.arguments,
        outputs: output,
        depfile: args.depfile,
        capture: args.capture,
        depends: args.depends.map((target) => chooseLibrary(target)),
      };
      return generator;
    },
  ),
  defineMethod(
    t.object<Generator>('generator'),
    'process',
    {
      summary: 'The outputs for these inputs, to use as sources.',
      effect: 'none',
      rest: SOURCE,
      restAtLeast: 1,
      keywords: {
        extra_args: t.list(t.str),
        preserve_path_from: kw(t.str, { since: '0.45.0' }),
        env: kw(ENVIRONMENT, { since: '1.3.0' }),
      },
    },
    (generator, args, context) => {
      const { program } = generator;
      if (program.type === 'program' && !program.found) {
        fail(`the generator's program "${program.name}" was not found`, {
          requirement: { kind: 'program', name: program.name },
        });
      }
      const sources = toSources(context, args.rest, toAnyProjectsFile);
      const inputs = sources.flatMap((source): readonly (File | string)[] => {
        if (source.type === 'file') return [source];
        if (source.type === 'generated_list') return outputNames(source);
        return outputPaths(source).map((path) => builtFile('', path));
      });
      const list: GeneratedList = {
        type: 'generated_list',
        generator,
        subdir: context.subdir,
        steps: inputs.map((input) => {
          const base = args.preserve_path_from;
          const directory = base ? preservedDirectory(context, input, base) : '';
          const path = typeof input === 'string' ? input : input.path;
          return { input, outputs: generator.outputs.map((it) => joinPath(directory, substituteNames(it, path))) };
        }),
        after: sources.filter((source) => source.type === 'generated_list'),
        extraArguments: args.extra_args,
        environment: toEnvironment(args.env),
      };
      return list;
    },
  ),
];
