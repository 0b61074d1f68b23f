/** One run of a compiler, with the record of all that it read. */
import { fail } from '../../host/diagnostics.ts';
import { isDirectory } from '../../host/files.ts';
import { isAbsolute, joinVerbatim } from '../../host/paths.ts';
import { joinWords } from '../../host/shell-words.ts';
import { withoutColours } from '../../host/text.ts';
import { valuesOf } from '../arguments.ts';
import { type Basis, joinBases } from '../cache/cache.ts';
import { content, type Input, presence } from '../cache/stamps.ts';
import { type Finished, Memo, type Ticket } from '../scheduler.ts';
import { allows } from '../shortcuts/declined.ts';
import { wordsOf } from '../shortcuts/flags.ts';
import type { Toolchain } from '../toolchain/toolchains.ts';
import type { Failure } from '../types.ts';
import type { Workshop } from '../workshop.ts';
import { declinedFor, flagsOf } from './exactness.ts';
import { causeOfFailure, INTERRUPTED, unknownFlags } from './failures.ts';
import { failureOf, newOutput, writeInputs } from './job-files.ts';
import { unfoundFiles } from './messages.ts';
import { commandLine, type Job } from './plan.ts';
import { hasSlowHeaders } from './programs.ts';
import { headerTraceFlags, LINK_TRACES, readHeaderTrace, readLinkTrace } from './traces.ts';

export interface Outcome {
  readonly ok: boolean;
  readonly messages: string;
  /** The preprocessed text. */
  readonly stdout: string;
  /** The object or program. */
  readonly path: string;
  /** Only of a job in the build directory. */
  readonly failure: Failure | undefined;
  readonly basis: Basis;
}

/** A wrapper script reports its child's signal as a status above 128. */
const STATUS_OF_SIGNALS = [129, 130, 137, 143];

export class Runner {
  readonly #workshop: Workshop;
  readonly #outcomes = new Memo<Outcome>();

  constructor(workshop: Workshop) {
    this.#workshop = workshop;
  }

  async compile(job: Job, toolchain: Toolchain, ticket: Ticket): Promise<Outcome> {
    const workshop = this.#workshop;
    const { source, before, after } = writeInputs(job, workshop);
    const path = newOutput(job, workshop);
    const traced = this.#isTraced(job, toolchain);
    const tracing = traced ? [...headerTraceFlags(job.compiler), ...linkTraceFlags(job, toolchain)] : [];
    const command = commandLine([...toolchain.command, ...tracing], { ...job, before, after }, source, path);
    const result = await this.#start(command, job, toolchain, ticket);
    if (!traced) return this.#untraced(job, toolchain, result, path);
    const { headers, rest } = readHeaderTrace(result.stderr);
    return this.#traced(job, toolchain, { ...result, stderr: rest }, path, () =>
      this.#headerInputs(job, toolchain, headers),
    );
  }

  /** For an object that is asked about first, and perhaps wanted later. */
  compileOnce(job: Job, toolchain: Toolchain, asker: Ticket): Promise<Outcome> {
    const key = JSON.stringify({ ...job, compiler: [job.compiler.language, toolchain.command] });
    const compile = (ticket: Ticket): Promise<Outcome> => this.compile(job, toolchain, ticket);
    return this.#workshop.buildDirRequests.includes(key) ? compile(asker) : this.#outcomes.get(key, asker, compile);
  }

  /** Links objects that earlier runs made, in place of the job's source. */
  async link(job: Job, objects: readonly string[], toolchain: Toolchain, ticket: Ticket): Promise<Outcome> {
    const path = newOutput(job, this.#workshop);
    const traced = this.#isTraced(job, toolchain);
    const tracing = traced ? linkTraceFlags(job, toolchain) : [];
    const command = [...toolchain.command, ...tracing, ...job.before, '-o', path, ...objects, ...job.after];
    const result = await this.#start(command, job, toolchain, ticket);
    return traced ? this.#traced(job, toolchain, result, path, () => []) : this.#untraced(job, toolchain, result, path);
  }

  #isTraced(job: Job, toolchain: Toolchain): boolean {
    return (
      this.#workshop.cache.enabled && toolchain.basis !== undefined && allows(declinedFor(job, toolchain), 'cache')
    );
  }

  async #start(command: readonly string[], job: Job, { direct }: Toolchain, ticket: Ticket): Promise<Finished> {
    const { scheduler, session, scratch } = this.#workshop;
    const env = { ...this.#workshop.env, TMPDIR: scratch };
    const cwd = job.inBuildDir ? session.buildDir : scratch;
    // A script's flags grow with its answers, so a slow program that is started out of turn is often started in vain.
    const work = hasSlowHeaders(job.source) && !job.inBuildDir ? 'slow' : 'ordinary';
    const input = job.name === '-' ? job.source : undefined;
    const result = await scheduler.run(command, { work, ticket, title: job.title, cwd, env, input, spooled: direct });
    const stderr = withoutColours(result.stderr);
    const cause = result.status === 0 ? undefined : stderr.split('\n').find((line) => INTERRUPTED.test(line));
    if (cause !== undefined || STATUS_OF_SIGNALS.includes(result.status) || result.startError) {
      fail(`the probe for ${job.title} was cut short`, {
        notes: [
          { message: cause ?? (stderr.trim() || `exit status ${result.status}`) },
          { message: `the command was: ${joinWords(command)}` },
        ],
        remedy: 'Check the free memory and disk space, and run configure again.',
      });
    }
    return { ...result, stderr };
  }

  /** A flag that the table lacks has no effect if the compiler lacks it too, and that "no" rests on the compiler alone. */
  #untraced(job: Job, toolchain: Toolchain, { status, stdout, stderr }: Finished, path: string): Outcome {
    const refused = status === 0 ? [] : unknownFlags(stderr).flatMap((flag) => [flag, `-Wl,${flag}`]);
    const flags = flagsOf(job);
    const others = flags.filter(({ words }) => !refused.includes(words[0] ?? ''));
    const keeps = others.length < flags.length && allows(declinedFor(job, toolchain, others), 'cache');
    const messages = this.#workshop.tidy(stderr);
    const failure = failureOf(job, status, path);
    return { ok: status === 0, messages, stdout, path, failure, basis: keeps ? toolchain.basis : undefined };
  }

  #traced(
    job: Job,
    toolchain: Toolchain,
    result: Finished,
    path: string,
    sourceInputs: () => Input[] | undefined,
  ): Outcome {
    const workshop = this.#workshop;
    const ok = result.status === 0;
    const noise = job.mode === 'link' ? LINK_TRACES[toolchain.linker.id]?.noise : undefined;
    const messages = workshop.tidy(noise ? result.stderr.replace(noise, '') : result.stderr);
    const notKept = (reason: string): undefined => {
      workshop.noteDeclined(job.title, [{ shortcut: 'cache', reason: `${job.title} ${reason}` }]);
    };
    const own = workshop.cache.observe(result.startedAt, () => {
      if (!ok && causeOfFailure(messages) === undefined) return notKept('failed for a cause that is not watched');
      const parts = [
        this.#flagInputs(job),
        sourceInputs(),
        job.mode === 'link' ? this.#linkInputs(job, toolchain, result) : [],
      ];
      return parts.includes(undefined)
        ? notKept('has inputs that cannot be listed')
        : parts.flatMap((part) => part ?? []);
    });
    const failure = failureOf(job, result.status, path);
    return { ok, messages, stdout: result.stdout, path, failure, basis: joinBases(toolchain.basis, own) };
  }

  #flagInputs(job: Job): Input[] | undefined {
    const paths = flagsOf(job).flatMap((flag) => flag.paths.filter((path) => job.files?.[path] === undefined));
    if (leavesScratch(job, paths)) return undefined;
    return this.#located(job, paths).map((path) => (isDirectory(path) ? presence(path) : content(path)));
  }

  #headerInputs(job: Job, toolchain: Toolchain, headers: readonly string[]): Input[] | undefined {
    const args = wordsOf(flagsOf(job));
    const search = {
      directories: this.#located(job, [
        ...valuesOf(args, '-I', '-iquote', '-isystem', '-idirafter'),
        ...toolchain.includeDirs,
      ]),
      frameworkDirs: this.#located(job, [...valuesOf(args, '-F', '-iframework'), ...toolchain.frameworkDirs]),
    };
    return this.#workshop.headers.of(search, {
      source: [job.source, ...args.filter((arg) => !/^-[IL]|^\//.test(arg))].join('\n'),
      file: job.file,
      read: this.#located(job, headers),
      forced: valuesOf(args, '-include', '-imacros'),
      cwd: job.inBuildDir ? this.#workshop.session.buildDir : undefined,
    });
  }

  #linkInputs(job: Job, toolchain: Toolchain, { stdout, stderr }: Finished): Input[] | undefined {
    const trace = LINK_TRACES[toolchain.linker.id];
    if (!trace) return undefined;
    const flags = flagsOf(job);
    const args = wordsOf(flags);
    const output = `${stdout}\n${stderr}`;
    const files = readLinkTrace(trace, output);
    if (leavesScratch(job, files)) return undefined;
    return this.#workshop.libraries.of({
      directories: this.#located(job, [...valuesOf(args, '-L'), ...toolchain.libraryDirs]),
      system: job.compiler.target.system,
      files: this.#located(job, files),
      given: flags.flatMap(({ paths }) => paths),
      sought: [...valuesOf(args, '-l'), ...unfoundFiles(stderr)],
      loaderRoot: output.includes(' needed by ') ? toolchain.sysroot : undefined,
    });
  }

  /** Makes paths absolute, and drops those that lead to scratch files. */
  #located(job: Job, paths: readonly string[]): string[] {
    const { scratch, session } = this.#workshop;
    return paths
      .filter((path) => (job.inBuildDir || isAbsolute(path)) && !path.startsWith(scratch))
      .map((path) => (isAbsolute(path) ? path : joinVerbatim(session.buildDir, path)).replace(/(?<=.)\/+$/, ''));
  }
}

/** From the scratch folder, a relative path with `..` leads into the build directory. */
const leavesScratch = ({ inBuildDir }: Job, paths: readonly string[]): boolean =>
  !inBuildDir && paths.some((path) => !isAbsolute(path) && path.includes('..'));

function linkTraceFlags({ mode }: Job, { linker }: Toolchain): string[] {
  const trace = mode === 'link' ? LINK_TRACES[linker.id] : undefined;
  return trace ? [trace.flag] : [];
}
