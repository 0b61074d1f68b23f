/** The POSIX utilities that build descriptions call, done by the shell's: configuring needs none of them installed. */
import * as files from '../../host/files.ts';
import { basename, forwardSlashes, resolve } from '../../host/paths.ts';
import { bytesOfText } from '../../shell/bytes.ts';
import { Disk } from '../../shell/disk.ts';
import { StagedFiles } from '../../shell/staged-files.ts';
import type { Utility } from '../../shell/types.ts';
import { chmod, touch } from '../../shell/utilities/attributes.ts';
import { mkdir } from '../../shell/utilities/directories.ts';
import { cat, head } from '../../shell/utilities/filters.ts';
import { echo } from '../../shell/utilities/printing.ts';
import { decline, SUCCESS } from '../../shell/utilities/signature.ts';
import { nproc } from '../../shell/utilities/system.ts';
import type { CommandCall, CommandOutput } from '../request.ts';

interface Served {
  readonly run: Utility;
  /** The options that are served here. Any other is left to the real program. */
  readonly options?: RegExp;
  /** Its operands are no paths. */
  readonly takesText?: boolean;
}

const UTILITIES: ReadonlyMap<string, Served> = new Map(
  Object.entries<Served>({
    cat: { run: cat },
    chmod: { run: chmod },
    // The program, unlike the shell's own, leaves backslashes alone.
    echo: { run: (call) => (call.words.join().includes('\\') ? undefined : echo(call)), takesText: true },
    head: { run: head, options: /^-(?:n\d*|\d+)$/ },
    mkdir: { run: mkdir, options: /^-p$/ },
    nproc: { run: nproc },
    touch: { run: touch },
    true: { run: () => SUCCESS },
  }),
);

/** Notes each change as a step on the disk, where a new mode or time need not replace the file, as saving it would. */
class DiskSteps extends StagedFiles {
  readonly steps: (() => void)[] = [];

  override makeDirectory(path: string): boolean {
    const real = this.realPath(path) ?? path;
    this.steps.push(() => files.makeDirectory(real));
    return super.makeDirectory(path);
  }

  override setMode(path: string, mode: number): boolean {
    this.steps.push(() => files.setMode(path, mode));
    return true;
  }

  override touch(path: string): boolean {
    this.steps.push(() => files.touch(path));
    return this.status(path) !== undefined || this.canWrite(path);
  }
}

const utilityName = (word: string): string => basename(word).replace(/\.exe$/i, '');

export const isUtility = (word: string): boolean => word === 'env' || UTILITIES.has(word);

/** What a built-in utility would write to. */
export function pathsChangedBy({ command: [name = '', ...words], cwd }: CommandCall): string[] {
  const operands = words.filter((word) => !word.startsWith('-'));
  const names = { chmod: operands.slice(1), mkdir: operands, touch: operands }[utilityName(name)];
  return Array.isArray(names) ? names.map((operand) => resolve(cwd, operand)) : [];
}

/** The call that `env NAME=value... command` makes, or the call itself. */
export function withoutEnv(call: CommandCall): CommandCall {
  const [name = '', ...words] = call.command;
  const start = words.findIndex((word) => !/^\w+=/.test(word));
  if (utilityName(name) !== 'env' || start < 0 || words[start]?.startsWith('-')) return call;
  const settings = words.slice(0, start).map((word) => word.split(/=(.*)/s));
  return withoutEnv({ ...call, command: words.slice(start), env: { ...call.env, ...Object.fromEntries(settings) } });
}

/** Gives nothing for a use that only the real utility can serve, or for a failure, which it explains best. */
export function runUtility({ command: [program = '', ...args], cwd, env }: CommandCall): CommandOutput | undefined {
  const name = utilityName(program);
  const served = UTILITIES.get(name);
  if (!served || args.some((word) => word.startsWith('-') && !served.options?.test(word))) return undefined;
  const words = [name, ...(served.takesText ? args : args.map((word) => forwardSlashes(word)))];
  const changes = new DiskSteps(new Disk());
  const result = served.run({ words, cwd, files: changes, environment: () => env, input: decline, inputIsFile: false });
  if (result?.status !== 0) return undefined;
  for (const step of changes.steps) step();
  return { status: 0, stdout: bytesOfText(result.stdout ?? '').toString(), stderr: '' };
}
