/** One run of a compiler, with the record of all that it read. */
import { fail } from '../../host/diagnostics.ts';
import { readBytes, writeFile } from '../../host/files.ts';
import { basename, isAbsolute, joinVerbatim } from '../../host/paths.ts';
import { joinWords } from '../../host/shell-words.ts';
import { valuesOf } from '../arguments.ts';
import { type Basis, joinBases } from '../cache/cache.ts';
import { HeaderInputs } from '../cache/header-inputs.ts';
import { content, type Input } from '../cache/stamps.ts';
import { CRASHED, INTERRUPTED } from '../mishaps.ts';
import type { Finished, Ticket } from '../scheduler.ts';
import { flagInputs } from '../toolchain/flags.ts';
import type { Toolchain } from '../toolchain/toolchains.ts';
import type { Workshop } from '../workshop.ts';
import { commandLine, type Job, SOURCE_EXTENSION } from './plan.ts';
import { hasSlowHeaders } from './programs.ts';
import {
  headerTraceFlags,
  LINK_TRACES,
  missingHeader,
  readDepfile,
  readHeaderTrace,
  readLinkTrace,
  unfoundFiles,
} from './traces.ts';

export interface Outcome {
  readonly ok: boolean;
  readonly messages: string;
  /** The preprocessed text. */
  readonly stdout: string;
  /** The object or program. */
  readonly path: string;
  readonly basis: Basis;
}

const LIBRARY_FILE = /^(?:lib)?(.+?)\.(?:so|a|dll\.a|dll|lib|dylib|tbd)$/;

function libraryFileNames(name: string, system: string): string[] {
  if (name.startsWith(':')) return [name.slice(1)];
  if (system === 'darwin') return ['tbd', 'dylib', 'a'].map((extension) => `lib${name}.${extension}`);
  if (system !== 'windows' && system !== 'cygwin') return [`lib${name}.so`, `lib${name}.a`];
  return ['dll.a', 'a', 'lib', 'dll'].flatMap((extension) => [`lib${name}.${extension}`, `${name}.${extension}`]);
}

export class Runner {
  readonly #workshop: Workshop;
  readonly #headers: HeaderInputs;

  constructor(workshop: Workshop) {
    this.#workshop = workshop;
    this.#headers = new HeaderInputs(workshop.cache.stamps);
  }

  async compile(job: Job, toolchain: Toolchain, ticket: Ticket): Promise<Outcome> {
    const workshop = this.#workshop;
    const source = job.file ?? workshop.newFile(SOURCE_EXTENSION[job.compiler.language]);
    if (job.file === undefined) writeFile(source, job.source);
    const path = workshop.newFile(job.mode === 'link' ? 'exe' : 'o');
    const args = [...toolchain.command, ...job.before, ...job.after];
    // -H leaves out headers that a flag brings in.
    const forced = valuesOf(args, '-include', '-imacros');
    const depfile = forced.length > 0 ? workshop.newFile('d') : undefined;
    const tracing = workshop.cache.enabled
      ? [...headerTraceFlags(job.compiler), ...(depfile ? ['-MD', '-MF', depfile] : [])]
      : [];
    const command = commandLine(
      [...toolchain.command, ...tracing, ...this.#linkTracing(job, toolchain)],
      job,
      source,
      path,
    );
    const result = await this.#start(command, job, toolchain, ticket);
    const { headers, rest } = readHeaderTrace(result.stderr);
    return this.#finish(job, toolchain, { ...result, stderr: rest }, path, () => {
      const listed = depfile === undefined ? '' : readBytes(depfile)?.toString();
      if (listed === undefined) return undefined;
      const search = {
        directories: this.#located(job, [
          ...valuesOf(args, '-I', '-iquote', '-isystem', '-idirafter'),
          ...toolchain.includeDirs,
        ]),
        frameworkDirs: this.#located(job, [...valuesOf(args, '-F', '-iframework'), ...toolchain.frameworkDirs]),
      };
      const read = this.#located(job, [...headers, ...readDepfile(listed), source]);
      const missing = missingHeader(rest);
      return this.#headers.of(search, { source: job.source, read, sought: missing ? [...forced, missing] : forced });
    });
  }

  /** Links objects that earlier runs made, in place of the job's source. */
  async link(job: Job, objects: readonly string[], toolchain: Toolchain, ticket: Ticket): Promise<Outcome> {
    const path = this.#workshop.newFile('exe');
    const command = [
      ...toolchain.command,
      ...this.#linkTracing(job, toolchain),
      ...job.before,
      '-o',
      path,
      ...objects,
      ...job.after,
    ];
    return this.#finish(job, toolchain, await this.#start(command, job, toolchain, ticket), path, () => []);
  }

  #linkTracing(job: Job, { linker }: Toolchain): string[] {
    const flag = job.mode === 'link' && this.#workshop.cache.enabled && LINK_TRACES[linker.id]?.flag;
    return flag ? [flag] : [];
  }

  async #start(command: readonly string[], job: Job, { direct }: Toolchain, ticket: Ticket): Promise<Finished> {
    const { scheduler, session, scratch } = this.#workshop;
    const env = { ...this.#workshop.env, TMPDIR: scratch };
    const cwd = job.inBuildDir ? session.buildDir : scratch;
    const work = hasSlowHeaders(job.source) ? 'slow' : 'ordinary';
    const result = await scheduler.run(command, { work, ticket, title: job.title, cwd, env, spooled: direct });
    // A wrapper script reports its child's signal as a status above 128.
    const signalled = [129, 130, 137, 143].includes(result.status);
    const cause = result.status === 0 ? undefined : result.stderr.split('\n').find((line) => INTERRUPTED.test(line));
    if (cause !== undefined || signalled || result.startError) {
      fail(`the probe for ${job.title} was cut short`, {
        notes: [
          { message: cause ?? (result.stderr.trim() || `exit status ${result.status}`) },
          { message: `the command was: ${joinWords(command)}` },
        ],
        remedy: 'Check the free memory and disk space, and run configure again.',
      });
    }
    return result;
  }

  #finish(
    job: Job,
    toolchain: Toolchain,
    result: Finished,
    path: string,
    sourceInputs: () => Input[] | undefined,
  ): Outcome {
    const workshop = this.#workshop;
    const noise = job.mode === 'link' ? LINK_TRACES[toolchain.linker.id]?.noise : undefined;
    const messages = workshop.tidy(noise ? result.stderr.replace(noise, '') : result.stderr);
    const own = workshop.cache.observe(result.startedAt, () => {
      if (!toolchain.basis || CRASHED.test(messages)) return undefined;
      const parts = [
        flagInputs([...job.before, ...job.after], job.inBuildDir ? workshop.session.buildDir : undefined),
        sourceInputs(),
        job.mode === 'link' ? this.#linkInputs(job, toolchain, result) : [],
      ];
      return parts.includes(undefined) ? undefined : parts.flatMap((part) => part ?? []);
    });
    return { ok: result.status === 0, messages, stdout: result.stdout, path, basis: joinBases(toolchain.basis, own) };
  }

  #linkInputs(job: Job, toolchain: Toolchain, { stdout, stderr }: Finished): Input[] | undefined {
    const trace = LINK_TRACES[toolchain.linker.id];
    if (!trace) return undefined;
    const { stamps } = this.#workshop.cache;
    const args = [...toolchain.command, ...job.before, ...job.after].flatMap((arg) =>
      arg.startsWith('-Wl,') ? arg.split(',') : arg,
    );
    const files = this.#located(job, readLinkTrace(trace, `${stdout}\n${stderr}`));
    // Not every linker lists the places that it tried, and none lists where the driver looked for start files.
    const read = files.filter((file) => stamps.exists(file)).map((file) => basename(file));
    const libraries = [...valuesOf(args, '-l'), ...read.flatMap((name) => LIBRARY_FILE.exec(name)?.[1] ?? [])];
    const names = new Set([
      ...read,
      ...unfoundFiles(stderr).flatMap((name) => [name, ...libraryFileNames(name, job.compiler.target.system)]),
      ...libraries.flatMap((name) => libraryFileNames(name, job.compiler.target.system)),
    ]);
    const directories = this.#located(job, [...valuesOf(args, '-L'), ...toolchain.libraryDirs]);
    const frameworkDirs = this.#located(job, [...valuesOf(args, '-F'), ...toolchain.frameworkDirs]);
    const places = [
      ...files,
      ...directories.flatMap((directory) =>
        stamps.exists(directory) ? [...names].map((name) => `${directory}/${name}`) : directory,
      ),
      ...frameworkDirs.flatMap((directory) =>
        valuesOf(args, '-framework').map((name) => `${directory}/${name}.framework`),
      ),
    ];
    // GNU ld follows the loader's configuration to find what shared libraries need.
    return [...places.map((place) => stamps.lookup(place)), content('/etc/ld.so.conf'), content('/etc/ld.so.conf.d')];
  }

  /** Makes paths absolute, and drops those that lead to scratch files. */
  #located(job: Job, paths: readonly string[]): string[] {
    const { scratch, session } = this.#workshop;
    return paths
      .filter((path) => (job.inBuildDir || isAbsolute(path)) && !path.startsWith(scratch))
      .map((path) => (isAbsolute(path) ? path : joinVerbatim(session.buildDir, path)).replace(/(?<=.)\/+$/, ''));
  }
}
