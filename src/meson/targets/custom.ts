/** Targets that run a command of the project's choice. */

import type { CommandWord } from '../../graph/commands.ts';
import { type File, fileName, isAbsolutePath, isWithin } from '../../graph/files.ts';
import { chooseLibrary } from '../../graph/linking.ts';
import { extractedFiles } from '../../graph/objects.ts';
import { substitutePaths } from '../../graph/placeholders.ts';
import {
  type AliasTarget,
  type BothLibraries,
  type CustomTarget,
  type CustomTargetIndex,
  outputNames,
  type RunTarget,
  type TargetInstall,
} from '../../graph/targets.ts';
import { fail } from '../../host/diagnostics.ts';
import { NAMED_FILE, toExpectedFile, toFile, toUncheckedFile } from '../functions/files.ts';
import { findProgram } from '../functions/find-program.ts';
import { fileMode, installModeType } from '../functions/install-mode.ts';
import type { Context } from '../interpreter/context.ts';
import { type Builtin, defineFunction, defineMethod, type KeywordArguments } from '../interpreter/declare.ts';
import { itemAt } from '../interpreter/operators.ts';
import { kw, type TypeOf, t } from '../interpreter/types.ts';
import { ENVIRONMENT, toEnvironment } from '../objects/environment.ts';
import { rootsOf } from '../state.ts';
import { checkOutputName, lacksInstallDir } from './outputs.ts';
import { addTarget, identify, refuseReservedName } from './registry.ts';
import { toSources } from './sources.ts';
import { COMMAND_WORD, EXTRACTED_OBJECTS, GENERATED_LIST, LINKABLE } from './types.ts';

function usable<T extends CommandWord | CustomTarget['inputs'][number]>(word: T): T {
  if (typeof word !== 'string' && word.type === 'program' && !word.found) {
    fail(`the program "${word.name}" was not found, so a target cannot use it`, {
      requirement: { kind: 'program', name: word.name },
    });
  }
  return word;
}

/** Reads a `command` keyword argument. A string in first place names a program to look for. */
async function resolveCommand(
  context: Context,
  words: readonly (CommandWord | BothLibraries)[],
): Promise<CommandWord[]> {
  const [first, ...rest] = words.map((word) => usable(chooseLibrary(word)));
  if (first === undefined) fail('the command must not be empty');
  return [typeof first === 'string' ? await findProgram(context, [first], { required: true }) : first, ...rest];
}

export const CUSTOM_INPUTS = t.list(t.or(COMMAND_WORD, GENERATED_LIST, EXTRACTED_OBJECTS));

/** Reads an `input` keyword argument. */
export function customInputs(
  context: Context,
  given: TypeOf<typeof CUSTOM_INPUTS>,
  fileNamed?: (context: Context, name: string) => File,
): CustomTarget['inputs'] {
  return toSources(context, given, fileNamed).map((input) => usable(chooseLibrary(input)));
}

/** `custom_target()` alone may name a file of the build directory that is not there yet. */
function inputNamed(context: Context, name: string): File {
  const isBuilt = isAbsolutePath(name) && isWithin(context.run.session.buildDir, name);
  return isBuilt ? toExpectedFile(context, name) : toFile(context, name);
}

type CustomFields = Pick<CustomTarget, 'command' | 'outputs'> &
  Partial<Omit<CustomTarget, 'type' | 'id' | 'subdir' | 'outputDir' | 'subproject'>>;

function inputNames(context: Context, inputs: CustomTarget['inputs']): string[] {
  return inputs.flatMap((input) => {
    if (input.type === 'file' || input.type === 'program') return input.path;
    if (input.type !== 'extracted_objects') return outputNames(input);
    return extractedFiles(input, rootsOf(context.run)).map((file) => file.path);
  });
}

function nameOutputs(patterns: readonly string[], inputs: readonly string[]): string[] {
  if (patterns.length === 0) fail('output must name at least one file');
  return patterns.map((pattern) => {
    checkOutputName(pattern);
    refuseReservedName(pattern);
    const name = substitutePaths(pattern, inputs, []);
    // Cleaning removes an output with all that is in it.
    if (/^\.{0,2}$/.test(name)) fail(`the output "${name}" is not the name of a file`);
    return name;
  });
}

/** Outputs may hold `@PLAINNAME@` and `@BASENAME@`. Without a name, the target takes that of its first output. */
export function addCustomTarget(context: Context, fields: CustomFields, buildSubdir?: string): CustomTarget {
  const inputs = fields.inputs ?? [];
  const names = inputNames(context, inputs);
  const outputs = nameOutputs(fields.outputs, names);
  for (const word of fields.command) {
    if (typeof word !== 'string' || !word.includes('@')) continue;
    // Tried now, so that a wrong placeholder is reported with its place.
    if (word !== '@OUTPUT@' && (word !== '@INPUT@' || names.length === 0)) substitutePaths(word, names, outputs);
    if (word.includes('@DEPFILE@') && fields.depfile === undefined) fail('@DEPFILE@ needs the depfile argument');
  }
  return addTarget(context, {
    type: 'custom_target',
    buildByDefault: fields.install !== undefined,
    depends: [],
    environment: [],
    capture: false,
    feed: false,
    console: false,
    alwaysStale: false,
    ...fields,
    ...identify(context, fields.name || fileName(outputs[0] ?? ''), '@cus', buildSubdir),
    depfile: fields.depfile && substitutePaths(fields.depfile, names.slice(0, 1), []),
    inputs,
    outputs,
  });
}

export function addRunTarget(
  context: Context,
  name: string,
  fields: Pick<RunTarget, 'command'> & Partial<Pick<RunTarget, 'depends' | 'environment'>>,
): RunTarget {
  const base = { ...identify(context, name, '@run'), outputs: [], buildByDefault: false };
  return addTarget(context, { type: 'run_target', ...base, depends: [], environment: [], ...fields });
}

export function addAliasTarget(context: Context, name: string, depends: AliasTarget['depends']): AliasTarget {
  const base = { ...identify(context, name, '@run'), outputs: [], buildByDefault: false };
  return addTarget(context, { type: 'alias_target', ...base, depends });
}

export const CUSTOM_INSTALL_KEYWORDS = {
  install: kw(t.bool, { default: false }),
  install_dir: t.list(t.or(t.str, t.bool)),
  install_mode: kw(installModeType, { since: '0.47.0' }),
  install_tag: kw(t.list(t.or(t.str, t.bool)), { since: '0.60.0' }),
} as const;

export function customInstall(
  context: Context,
  args: KeywordArguments<typeof CUSTOM_INSTALL_KEYWORDS>,
  outputs: readonly string[],
): TargetInstall | undefined {
  const spread = <T>(keyword: string, values: readonly T[]): (T | undefined)[] => {
    if (values.length > 1 && values.length !== outputs.length) {
      fail(`${keyword} has ${values.length} entries, but the target has ${outputs.length} outputs`, {
        remedy: 'Give one entry for all outputs, or one for each, with false where there is none.',
      });
    }
    return outputs.map((_, index) => values[values.length > 1 ? index : 0]);
  };
  const tags = spread('install_tag', args.install_tag).map((tag) => (typeof tag === 'string' ? tag : undefined));
  const mode = fileMode(context, args.install_mode);
  if (!args.install) return undefined;
  if (args.install_dir.length === 0) lacksInstallDir();
  if (args.install_dir.includes(true)) fail('install_dir cannot be true: a custom target has no default directory');
  return { directories: spread('install_dir', args.install_dir).map((it) => it ?? false), tags, mode };
}

const customTarget = defineFunction(
  'custom_target',
  {
    summary: 'Makes files by running a command.',
    effect: 'state',
    optional: { name: t.str },
    keywords: {
      command: kw(t.list(COMMAND_WORD), { required: true }),
      input: CUSTOM_INPUTS,
      output: kw(t.list(t.str), { required: true }),
      build_always: kw(t.bool, { deprecated: '0.47.0' }),
      build_always_stale: kw(t.bool, { since: '0.47.0' }),
      build_by_default: kw(t.bool, { since: '0.40.0' }),
      build_subdir: kw(t.str, { since: '1.10.0' }),
      capture: kw(t.bool, { default: false }),
      console: kw(t.bool, { default: false, since: '0.48.0' }),
      depend_files: t.list(NAMED_FILE),
      depends: t.list(LINKABLE),
      depfile: t.str,
      env: kw(ENVIRONMENT, { since: '0.57.0' }),
      feed: kw(t.bool, { default: false, since: '0.59.0' }),
      ...CUSTOM_INSTALL_KEYWORDS,
    },
  },
  async (args, context) => {
    if (args.name === undefined) context.newIn('0.60.0', 'custom_target() without a name');
    if (args.build_always !== undefined && args.build_always_stale !== undefined) {
      fail('give build_always or build_always_stale, not both');
    }
    const mentions = (text: string) => args.command.some((word) => typeof word === 'string' && word.includes(text));
    if (args.capture && args.console) fail('give capture or console, not both');
    if (args.capture && args.output.length > 1) fail('capture fills one file, and output names several');
    if (args.capture && mentions('@OUTPUT@')) fail('with capture, the command prints its output, and gets no @OUTPUT@');
    if (args.feed && args.input.length !== 1) fail('feed needs exactly one input');
    if (args.feed && mentions('@INPUT@')) fail('with feed, the command reads standard input, and gets no @INPUT@');
    const fields: CustomFields = {
      name: args.name ?? '',
      inputs: customInputs(context, args.input, inputNamed),
      command: await resolveCommand(context, args.command),
      outputs: args.output,
      depends: [
        ...args.depends.map((target) => chooseLibrary(target)),
        ...args.depend_files.map((file) => toUncheckedFile(context, file)),
      ],
      depfile: args.depfile,
      environment: toEnvironment(args.env),
      capture: args.capture,
      feed: args.feed,
      console: args.console,
      alwaysStale: args.build_always_stale ?? args.build_always ?? false,
      buildByDefault: args.build_by_default ?? (args.install || args.build_always === true),
      install: customInstall(context, args, args.output),
    };
    return addCustomTarget(context, fields, args.build_subdir);
  },
);

const CUSTOM_TARGET = t.object<CustomTarget>('custom_target');
const indexes = new WeakMap<CustomTarget, readonly CustomTargetIndex[]>();

/** The same objects each time, so that two mentions of one output are equal. */
export function outputsOf(target: CustomTarget): readonly CustomTargetIndex[] {
  const known =
    indexes.get(target) ?? target.outputs.map((output) => ({ type: 'custom_target_index', target, output }));
  indexes.set(target, known);
  return known;
}

export const customBuiltins: readonly Builtin[] = [
  customTarget,
  defineMethod(
    CUSTOM_TARGET,
    '[]',
    { summary: 'One of its outputs.', effect: 'none', positional: { index: t.int } },
    (self, { index }) => itemAt(outputsOf(self), index, "custom target's list of outputs"),
  ),
  defineMethod(
    CUSTOM_TARGET,
    'to_list',
    { summary: 'Its outputs, one by one.', effect: 'none', since: '0.54.0' },
    outputsOf,
  ),
  defineFunction(
    'run_target',
    {
      summary: 'A command that runs each time its name is built.',
      effect: 'state',
      positional: { name: t.str },
      keywords: {
        command: kw(t.list(COMMAND_WORD), { required: true }),
        depends: t.list(LINKABLE),
        env: kw(ENVIRONMENT, { since: '0.57.0' }),
      },
    },
    async (args, context) => {
      for (const word of args.command) {
        if (word === '@DEPFILE@') fail('run_target() has no @DEPFILE@');
        if (typeof word === 'string') substitutePaths(word, [], []);
      }
      return addRunTarget(context, args.name, {
        command: await resolveCommand(context, args.command),
        depends: args.depends.map((target) => chooseLibrary(target)),
        environment: toEnvironment(args.env),
      });
    },
  ),
  defineFunction(
    'alias_target',
    {
      summary: 'A name that builds other targets.',
      effect: 'state',
      since: '0.52.0',
      positional: { name: t.str },
      rest: t.or(LINKABLE, t.object<RunTarget | AliasTarget>('run_target', 'alias_target')),
      restAtLeast: 1,
    },
    (args, context) =>
      addAliasTarget(
        context,
        args.name,
        args.rest.flatMap((target): AliasTarget['depends'] =>
          target.type === 'both_libraries' ? [target.shared, target.static] : [target],
        ),
      ),
  ),
];
