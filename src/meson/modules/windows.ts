/** The windows module: resource scripts. */

import type { CommandWord } from '../../graph/commands.ts';
import { type File, joinPath, relativePath } from '../../graph/files.ts';
import { chooseLibrary } from '../../graph/linking.ts';
import { type CustomTarget, type CustomTargetIndex, producer } from '../../graph/targets.ts';
import { fail } from '../../host/diagnostics.ts';
import { NAMED_FILE, toAnyProjectsFile, toUncheckedFile } from '../functions/files.ts';
import type { Context } from '../interpreter/context.ts';
import { type Builtin, defineMethod, moduleType } from '../interpreter/declare.ts';
import { kw, t } from '../interpreter/types.ts';
import { binaryEntry } from '../machines/machines.ts';
import { addCustomTarget, outputsOf } from '../targets/custom.ts';
import { absoluteIncludePaths, toIncludeDirectories } from '../targets/includes.ts';
import { CUSTOM_OUTPUT, INCLUDES, LINKABLE } from '../targets/types.ts';

interface ResourceCompiler {
  readonly suffix: string;
  readonly args: readonly string[];
  readonly writesDepfile?: true;
}

const DEPFILE_FLAGS = ['-MD', '-MQ@OUTPUT@', '-MF@DEPFILE@'].map((flag) => `--preprocessor-arg=${flag}`);

/** Each with the flag that makes it introduce itself, and what it then says. */
const RESOURCE_COMPILERS: readonly (readonly [string, RegExp, ResourceCompiler])[] = [
  ['--version', /GNU windres/, { suffix: 'o', args: ['@INPUT@', '@OUTPUT@', ...DEPFILE_FLAGS], writesDepfile: true }],
  ['--version', /Wine Resource Compiler/, { suffix: 'o', args: ['@INPUT@', '-o', '@OUTPUT@'] }],
  ['/?', /Resource (Compiler|Converter)/, { suffix: 'res', args: ['/nologo', '/fo@OUTPUT@', '@INPUT@'] }],
];

async function resourceCompiler({ run, probes }: Context): Promise<ResourceCompiler & { command: readonly string[] }> {
  const named = binaryEntry(run, 'host', 'windres');
  for (const [name = '', ...words] of named ? [named] : [['windres'], ['llvm-windres']]) {
    const path = probes.findProgram(name);
    if (!path) continue;
    const command = [path, ...words];
    for (const [flag, banner, compiler] of RESOURCE_COMPILERS) {
      const { stdout } = await probes.runHelper({ command: [...command, flag], inputs: {} });
      if (banner.test(stdout)) return { ...compiler, command };
    }
    fail(`${path} is not a known Windows resource compiler`);
  }
  const name = named?.[0] ?? 'windres';
  return fail(`the Windows resource compiler "${name}" was not found`, {
    remedy: "Set WINDRES, or name windres in the machine file's [binaries].",
    requirement: { kind: 'program', name },
  });
}

interface Script {
  readonly input: File | CustomTargetIndex;
  readonly name: string;
  /** Tells its object apart from those of scripts with the same name in other directories. */
  readonly stem: string;
}

function scriptsIn(context: Context, given: string | File | CustomTarget | CustomTargetIndex): Script[] {
  if (typeof given === 'string' || given.type === 'file') {
    const input = toAnyProjectsFile(context, given);
    return [{ input, name: relativePath(input.subdir ?? '', input.path), stem: input.path }];
  }
  const target = producer(given);
  return outputsOf(target).flatMap((input, index) => {
    if (given.type === 'custom_target_index' && given.output !== input.output) return [];
    const name = `windows_compile_resources_${given === target ? `${index}_` : ''}${input.output}`;
    return [{ input, name, stem: `${target.id}_${index}` }];
  });
}

const flat = (path: string): string => path.replace(/[/\\:]/g, '_');

export const windowsBuiltins: readonly Builtin[] = [
  defineMethod(
    moduleType('windows'),
    'compile_resources',
    {
      summary: 'Compiles resource scripts into objects, to be given to a target as sources.',
      effect: 'state',
      rest: t.or(NAMED_FILE, CUSTOM_OUTPUT),
      restAtLeast: 1,
      keywords: {
        args: t.list(t.str),
        include_directories: INCLUDES,
        depend_files: kw(t.list(NAMED_FILE), { since: '0.47.0' }),
        depends: kw(t.list(LINKABLE), { since: '0.47.0' }),
      },
    },
    async (_module, args, context) => {
      const compiler = await resourceCompiler(context);
      const depends = args.depends.map((target) => chooseLibrary(target));
      const directories = [
        ...depends.flatMap((target) =>
          target.type === 'custom_target' ? [joinPath(context.run.session.buildDir, target.outputDir)] : [],
        ),
        ...toIncludeDirectories(context, args.include_directories).flatMap((it) => absoluteIncludePaths(context, it)),
      ];
      const command: CommandWord[] = [
        ...compiler.command,
        ...args.args,
        ...directories.map((path) => `-I${path}`),
        ...compiler.args,
      ];
      const files = args.depend_files.map((file) => toUncheckedFile(context, file));
      return args.rest
        .flatMap((given) => scriptsIn(context, given))
        .map(({ input, name, stem }) => {
          const output = `${flat(stem)}_@BASENAME@.${compiler.suffix}`;
          return addCustomTarget(context, {
            name: flat(name),
            command,
            inputs: [input],
            outputs: [output],
            depfile: compiler.writesDepfile && `${output}.d`,
            depends: [...depends, ...files],
            description: `Compiling Windows resource ${name}`,
          });
        });
    },
  ),
];
