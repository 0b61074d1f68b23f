import type { CauseId } from '../../graph/causes.ts';
import { builtFile, type File, joinPath } from '../../graph/files.ts';
import { expandPaths, substitutePaths } from '../../graph/placeholders.ts';
import { fail, type Place } from '../../host/diagnostics.ts';
import { encodingNamed } from '../../host/encodings.ts';
import { copyTimes, exists, makeDirectory, readBytes, readText, stat } from '../../host/files.ts';
import { basename, dirname, join, resolve } from '../../host/paths.ts';
import type { Context } from '../interpreter/context.ts';
import { type Arguments, type Builtin, defineFunction } from '../interpreter/declare.ts';
import { kw, t } from '../interpreter/types.ts';
import {
  CONFIGURATION_DATA,
  CONFIGURATION_VALUE,
  type ConfigurationData,
  type ConfigurationEntry,
  fromDictionary,
} from '../objects/configuration-data.ts';
import { checkSuccess, execute, registerInput } from '../programs/execute.ts';
import { checkOutputName, lacksInstallDir, outputDirectory } from '../targets/outputs.ts';
import { prerequisitesOf } from '../templates/depfile.ts';
import { headerText } from '../templates/header.ts';
import { Template } from '../templates/substitute.ts';
import { NAMED_FILE, pathOf, toFile } from './files.ts';
import { installEntries } from './install-entries.ts';
import { fileMode, installModeType } from './install-mode.ts';
import { CONFIGURE_WORD, commandWords } from './run-command.ts';

interface ConfiguredFile {
  /** Relative to the build directory. */
  readonly path: string;
  readonly place: Place;
  readonly cause: CauseId;
  /** For one that was made from configuration data. */
  readonly entries?: ReadonlyMap<string, ConfigurationEntry> | undefined;
}

/** By path. */
export const configuredFiles = () => new Map<string, ConfiguredFile>();

const SIGNATURE = {
  effect: 'state',
  summary: 'Writes a file now: from configuration data, with or without a template; by a command; or as a copy.',
  keywords: {
    build_subdir: kw(t.str, { default: '', since: '1.10.0' }),
    capture: kw(t.bool, { default: false, since: '0.41.0' }),
    command: t.list(CONFIGURE_WORD),
    configuration: t.or(CONFIGURATION_DATA, t.dict(CONFIGURATION_VALUE)),
    copy: kw(t.bool, { default: false, since: '0.47.0' }),
    depfile: kw(t.str, { since: '0.52.0' }),
    encoding: kw(t.str, { default: 'utf-8', since: '0.47.0' }),
    format: kw(t.oneOf('meson', 'cmake', 'cmake@'), { default: 'meson', since: '0.46.0' }),
    input: t.list(NAMED_FILE),
    install: kw(t.bool, { since: '0.50.0' }),
    install_dir: t.or(t.str, t.bool),
    install_mode: kw(installModeType, { since: '0.47.0' }),
    install_tag: kw(t.str, { since: '0.60.0' }),
    macro_name: kw(t.str, { since: '1.3.0' }),
    output: kw(t.str, { required: true }),
    output_format: kw(t.oneOf('c', 'nasm', 'json'), { default: 'c', since: '0.47.0' }),
  },
} as const;

/** One call, with its files as absolute paths. */
interface Job {
  readonly args: Arguments<typeof SIGNATURE>;
  readonly context: Context;
  readonly inputs: readonly string[];
  readonly output: string;
}

/** The output has the permissions of the first input. */
function write({ context, inputs: [input], output }: Job, content: string | Uint8Array): void {
  const mode = input === undefined ? undefined : stat(input)?.mode;
  context.run.session.outputs.write(output, content, mode === undefined ? undefined : mode & 0o7777);
}

function writeEncoded(job: Job, text: string): void {
  const { encoding } = job.args;
  write(
    job,
    encodingNamed(encoding).encode(text) ??
      fail(`the text of ${basename(job.output)} cannot be written as ${encoding}`),
  );
}

const bytesOf = (path: string): Buffer => readBytes(path) ?? fail(`the file ${path} does not exist`);

/** A first copy has the input's time too. Later, an old time could hide a change from Ninja. */
function copy(job: Job): void {
  const [input, ...more] = job.inputs;
  if (input === undefined || more.length > 0) fail('with copy, there must be exactly one input file');
  const existed = exists(job.output);
  write(job, bytesOf(input));
  if (!existed) copyTimes(input, job.output);
}

function fromData(job: Job, { entries }: ConfigurationData): void {
  const { args, context, inputs } = job;
  const [input] = inputs;
  if (inputs.length > 1) fail('with configuration, there can be at most one input file');
  if (input === undefined) {
    write(job, headerText(entries, args.output_format, args.macro_name));
    return;
  }
  const text =
    encodingNamed(args.encoding).decode(bytesOf(input)) ??
    fail(`${input} is not valid ${args.encoding}`, { remedy: 'Name its encoding with the keyword argument encoding.' });
  const template = new Template(entries, args.format, input);
  writeEncoded(job, template.fill(text));
  if (template.missing.size > 0) {
    context.warn(
      `${basename(input)} uses variables that the configuration data lacks: ${[...template.missing].sort().join(', ')}`,
    );
  }
}

async function fromCommand(job: Job): Promise<void> {
  const { args, context, inputs, output } = job;
  const { session } = context.run;
  const depfile = args.depfile && join(session.buildDir, 'meson-private', substitutePaths(args.depfile, inputs, []));
  const expand = (word: string): readonly string[] =>
    expandPaths(depfile ? word.replaceAll('@DEPFILE@', () => depfile) : word, inputs, [output]);
  const command = commandWords(
    context,
    args.command.flatMap<(typeof args.command)[number]>((word) => (typeof word === 'string' ? expand(word) : word)),
  );
  makeDirectory(dirname(output));
  if (depfile) {
    makeDirectory(dirname(depfile));
    session.outputs.remove(depfile);
  }
  const start = () => execute(context, command, context.buildDir);
  const result = await (args.capture ? start() : session.outputs.writtenBy([output], start));
  checkSuccess('the command', command, result);
  if (args.capture) writeEncoded(job, result.stdout);
  const rules = (depfile && readText(depfile)) ?? '';
  for (const name of prerequisitesOf(rules, (target) => basename(target) === basename(output))) {
    registerInput(context.run, resolve(context.buildDir, name));
  }
}

function checkAction({ configuration, copy, capture }: Job['args'], context: Context): void {
  const command = context.given('command');
  const actions = Object.entries({ command, configuration, copy }).flatMap(([name, given]) => (given ? name : []));
  if (actions.length === 0) fail('configure_file() needs one of configuration, command and copy');
  if (actions.length > 1) fail(`give only one of ${actions.join(' and ')}`);
  if (capture && !command) fail('capture needs a command');
}

function outputFile({ output, build_subdir: folder }: Job['args'], inputs: readonly string[], context: Context): File {
  checkOutputName(output);
  const name = inputs.length > 0 ? substitutePaths(output, inputs, []) : output;
  return builtFile(outputDirectory(context, folder), name);
}

function install({ args, context, output }: Job): void {
  if (args.install_dir === true) fail('install_dir must be a string, or false');
  if (!(args.install ?? args.install_dir)) return;

  context.run.state.get(installEntries).push({
    kind: 'file',
    group: 'configure',
    subproject: context.project.subproject,
    source: output,
    destination: joinPath(args.install_dir || lacksInstallDir(), basename(output)),
    mode: fileMode(context, args.install_mode),
    tag: args.install_tag,
  });
}

function configureFile(args: Job['args'], context: Context): File | Promise<File> {
  const { run, place } = context;
  checkAction(args, context);
  const inputs = args.input.map((source) => pathOf(run, toFile(context, source)));
  for (const input of inputs) registerInput(run, input);
  const file = outputFile(args, inputs, context);
  const job = { args, context, inputs, output: pathOf(run, file) };
  const { configuration } = args;
  const data = configuration && ('used' in configuration ? configuration : fromDictionary(configuration, context));

  const earlier = run.state.get(configuredFiles).get(file.path);
  if (earlier)
    context.warn(`${file.path} is configured twice`, { notes: [{ message: 'first here', place: earlier.place }] });
  run.state
    .get(configuredFiles)
    .set(file.path, { path: file.path, place, cause: context.cause(), entries: data?.entries });
  context.status(`Configuring ${file.path}`);
  install(job);

  if (data) {
    fromData(job, data);
    data.used = true;
  } else if (args.copy) {
    copy(job);
  } else {
    return fromCommand(job).then(() => file);
  }
  return file;
}

export const configureFileBuiltins: readonly Builtin[] = [defineFunction('configure_file', SIGNATURE, configureFile)];
