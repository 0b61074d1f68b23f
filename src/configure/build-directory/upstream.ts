/** How a directory was configured, if that was by QEMU's own script or by Meson. */
import { fail } from '../../host/diagnostics.ts';
import type { Environment } from '../../host/environment.ts';
import { exists, isFile, readText } from '../../host/files.ts';
import { basename, dirname, join, resolve } from '../../host/paths.ts';
import { parseIni } from '../../meson/options/ini.ts';
import { toList } from '../../meson/options/values.ts';
import { unescapeCharacters } from '../../shell/bytes.ts';
import { Disk } from '../../shell/disk.ts';
import { plainEnvironment } from '../../shell/real-programs.ts';
import { ScriptRun } from '../../shell/run.ts';
import { Sources } from '../../shell/source.ts';
import { StagedFiles } from '../../shell/staged-files.ts';
import { Tracer } from '../../shell/tracer.ts';
import type { ProgramCall, World } from '../../shell/types.ts';
import { asOneWord } from '../script/escaping.ts';
import { isSourceTree } from '../tree.ts';
import { mesonSourceOf } from './directories.ts';
import type { Invocation } from './invocation.ts';

const CONFIG_STATUS = 'config.status';
const MESON_COMMAND_LINE = 'meson-private/cmd_line.txt';

const BY_HAND = 'Run "tsconfigure --source-path=DIR" there, with the flags that you want.';

export interface UpstreamInvocation extends Invocation {
  /** The file that it was read from. */
  readonly file: string;
  /** Whether that file holds the environment of the run. */
  readonly hasEnvironment: boolean;
}

/** Ends the script at the first program that it would start. */
class ReachedProgram extends Error {
  readonly words: readonly string[];
  readonly env: Environment;

  constructor(call: ProgramCall) {
    super();
    this.words = call.words.map(unescapeCharacters);
    this.env = plainEnvironment(call);
  }
}

/** Far more commands than a list of variables has. */
const MOST_PAUSES = 20;

/** Runs the script in memory, as far as its first program. */
async function firstProgram(file: string, text: string, env: Environment): Promise<ReachedProgram | undefined> {
  const sources = new Sources();
  const source = sources.of(file, text);
  const { fault } = source.runnable();
  if (fault)
    fail(`${CONFIG_STATUS} is no valid shell script: ${fault.message}`, { place: fault.place, remedy: BY_HAND });
  const stop = (call: ProgramCall): Promise<never> => Promise.reject(new ReachedProgram(call));
  let pauses = 0;
  const world: World = {
    files: new StagedFiles(new Disk()),
    standIn: stop,
    start: stop,
    print() {},
    pause: () => (++pauses > MOST_PAUSES ? fail(`${file} does not end`, { remedy: BY_HAND }) : undefined),
  };
  const start = { name: asOneWord(file), parameters: [], cwd: asOneWord(dirname(file)), env };
  try {
    await ScriptRun.of({ world, sources, tracer: new Tracer() }, source, start).run();
    return undefined;
  } catch (thrown) {
    if (thrown instanceof ReachedProgram) return thrown;
    throw thrown;
  }
}

async function fromConfigStatus(buildDir: string, current: Environment): Promise<UpstreamInvocation | undefined> {
  const file = join(buildDir, CONFIG_STATUS);
  const text = readText(file);
  const call = text === undefined ? undefined : await firstProgram(file, text, current);
  const [script = '', ...args] = call?.words ?? [];
  if (!call || basename(script) !== 'configure') return undefined;
  const { env } = call;
  const variables = Object.keys({ ...current, ...env }).filter((name) => name !== 'PWD' && env[name] !== current[name]);
  // `sh configure` leaves a bare name, and a directory that was moved leaves a relative one that leads nowhere.
  const named = dirname(resolve(buildDir, script));
  const sourceDir = isSourceTree(named) ? named : (mesonSourceOf(buildDir) ?? named);
  return { file, hasEnvironment: true, args, cwd: buildDir, sourceDir, buildDir, env, variables };
}

function fromMeson(buildDir: string, current: Environment): UpstreamInvocation | undefined {
  const file = join(buildDir, MESON_COMMAND_LINE);
  const text = readText(file);
  const sourceDir = text === undefined ? undefined : mesonSourceOf(buildDir);
  if (text === undefined || sourceDir === undefined) return undefined;
  const sections = parseIni(text, file);
  const files = (['cross', 'native'] as const).flatMap((kind) => {
    const names = toList(sections.get('properties')?.get(`${kind}_file`)?.value ?? '', false) ?? [];
    // Meson keeps a name as it was typed, and not where that was.
    const places = (name: string): string[] => [sourceDir, buildDir, dirname(buildDir)].map((it) => resolve(it, name));
    return names.map((name) => `--${kind}-file=${[resolve(name), ...places(name)].find(isFile) ?? name}`);
  });
  const options = [...(sections.get('options') ?? [])].map(([name, { value }]) => `-D${name}=${value}`);
  return {
    file,
    hasEnvironment: false,
    args: [...files, ...options],
    cwd: buildDir,
    sourceDir,
    buildDir,
    env: current,
  };
}

export async function upstreamInvocation(
  buildDir: string,
  current: Environment,
): Promise<UpstreamInvocation | undefined> {
  // What a script has told Meson is not what the user has told the script.
  return exists(join(buildDir, 'config-host.mak')) || exists(join(buildDir, CONFIG_STATUS))
    ? fromConfigStatus(buildDir, current)
    : fromMeson(buildDir, current);
}
