import type { InstalledOutput } from '../../graph/install.ts';
import { fail } from '../../host/diagnostics.ts';
import { isElf } from '../../host/elf.ts';
import type { Environment } from '../../host/environment.ts';
import { patchFile } from '../../host/placement.ts';
import { joinWords } from '../../host/shell-words.ts';
import { supervise } from '../../host/supervise.ts';
import { rewriteRunPath } from './elf.ts';
import { machORunPaths } from './mach-o.ts';

type Binary = NonNullable<InstalledOutput['binary']>;

interface Surroundings {
  readonly buildDir: string;
  readonly env: Environment;
  say(line: string): void;
}

async function runTool(command: readonly string[], { buildDir, env }: Surroundings): Promise<void> {
  const ending = await supervise(command, { cwd: buildDir, env });
  if (ending.status !== 0) fail(ending.error ?? `${joinWords(command)} failed`);
}

/** The link step pads the run path with X to leave room for `install_rpath`. Paths from dependencies stay. */
function installedRunPaths(current: readonly string[], { buildRpaths, installRpath }: Binary): string[] {
  const kept = current.filter((path) => !buildRpaths.includes(path) && !/^X+$/.test(path));
  return [...new Set([...installRpath.split(':'), ...kept])].filter((path) => path !== '');
}

/** A Mach-O file is signed, so only Apple's own tool can change it. */
function installNameArguments(step: InstalledOutput, binary: Binary, current: readonly string[]): string[] {
  const wanted = installedRunPaths(current, binary);
  return [
    ...current.filter((path) => !wanted.includes(path)).flatMap((path) => ['-delete_rpath', path]),
    ...wanted.filter((path) => !current.includes(path)).flatMap((path) => ['-add_rpath', path]),
    ...(step.destination.endsWith('.dylib') ? ['-id', step.destination] : []),
    ...Object.entries(binary.installNames ?? {}).flatMap((names) => ['-change', ...names]),
  ];
}

/** Strips an installed program or library, and cuts its ties to the build directory. */
export async function finishBinary(
  step: InstalledOutput,
  path: string,
  strip: readonly string[] | undefined,
  surroundings: Surroundings,
): Promise<void> {
  const { binary } = step;
  if (!binary) return;
  const machOPaths = patchFile(path, machORunPaths);
  if (strip) {
    surroundings.say(`Stripping ${path}`);
    await runTool([...strip, ...(machOPaths ? ['-S', '-x'] : []), path], surroundings);
  }
  if (machOPaths) {
    const args = installNameArguments(step, binary, machOPaths);
    if (args.length > 0) await runTool(['install_name_tool', ...args, path], surroundings);
    return;
  }
  const change = (old: string) => installedRunPaths(old.split(':'), binary).join(':');
  const tooLong = patchFile(path, (file) => (isElf(file.read) ? rewriteRunPath(file, change) : undefined));
  if (tooLong !== undefined) {
    fail(`${path} has no room for the run path ${tooLong}`, { remedy: 'Build it again, then install.' });
  }
}
