import { join, normalize, parse, resolve } from 'node:path';
import { applyEnvironment } from '../../graph/environment.ts';
import type { InstalledOutput, InstalledTree } from '../../graph/install.ts';
import type { InstallPlan, InstallStep, PlannedScript } from '../../graph/plans.ts';
import { diagnosticOf, fail, systemErrorCode } from '../../host/diagnostics.ts';
import type { Environment } from '../../host/environment.ts';
import * as disk from '../../host/placement.ts';
import { joinWords } from '../../host/shell-words.ts';
import { supervise } from '../../host/supervise.ts';
import { finishBinary } from './binaries.ts';
import { Destination } from './destination.ts';
import { startInstallLog } from './log.ts';

export interface InstallRequest {
  readonly buildDir: string;
  readonly env: Environment;
  /** A relative one starts at the build directory. */
  readonly destdir: string;
  readonly dryRun: boolean;
  readonly onlyChanged: boolean;
  readonly quiet: boolean;
  readonly strip: boolean;
  readonly tags: readonly string[] | undefined;
  /** `*` stands for all of them. */
  readonly skippedSubprojects: readonly string[];
  say(line: string): void;
  warn(line: string): void;
}

type Tree = Pick<InstalledTree, 'source' | 'mode' | 'followSymlinks'> &
  Partial<Pick<InstalledTree, 'excludeFiles' | 'excludeDirectories'>>;

class Installer {
  private readonly plan: InstallPlan;
  private readonly request: InstallRequest;
  private readonly destination: Destination;
  private readonly destdir: string;

  constructor(plan: InstallPlan, request: InstallRequest, destination: Destination) {
    this.plan = plan;
    this.request = request;
    this.destination = destination;
    this.destdir = request.destdir && resolve(request.buildDir, request.destdir);
  }

  async perform(step: InstallStep): Promise<void> {
    if (step.kind === 'script') return this.script(step);
    const path = this.staged(step.destination);
    switch (step.kind) {
      case 'file':
        return this.destination.file(step.source, path, step);
      case 'output':
        return this.output(step, path);
      case 'tree':
        this.request.say(`Installing subdir ${step.source} to ${path}`);
        return this.tree(step, path);
      case 'directory':
        this.request.say(`Installing new directory ${path}`);
        this.destination.directory(path);
        return this.destination.applyMode(path, step.mode, disk.inspect(path, 'follow')?.mode ?? 0);
      case 'symlink':
        return this.destination.symlink(step.pointingTo, path);
    }
  }

  private staged(path: string): string {
    return this.destdir ? join(this.destdir, path.slice(parse(path).root.length)) : path;
  }

  private async output(step: InstalledOutput, path: string): Promise<void> {
    const kind = disk.inspect(step.source, 'follow')?.kind;
    if (kind === 'directory') return this.tree(step, path);
    if (kind === undefined && step.optional) return this.request.say(`Skipping ${step.source}, which was not built`);
    if (kind === undefined && this.request.dryRun)
      return this.request.say(`Installing ${step.source} once it is built`);
    if (kind === undefined) fail(`${step.source} has not been built`, { remedy: 'Run "tsconfigure build" first.' });
    const strip = this.request.strip || step.binary?.strip ? this.plan.strip : undefined;
    const adjust = () => finishBinary(step, path, strip, this.request);
    return this.destination.file(step.source, path, { mode: step.mode, adjust });
  }

  private async tree(tree: Tree, root: string): Promise<void> {
    const asSet = (paths: readonly string[] = []) => new Set(paths.map((path) => join(normalize(path), '.', '_')));
    const [skippedFiles, skippedDirectories] = [asSet(tree.excludeFiles), asSet(tree.excludeDirectories)];
    const copy = async (relative: string): Promise<void> => {
      for (const name of disk.namesIn(join(tree.source, relative))) {
        const child = join(relative, name);
        const [source, path] = [join(tree.source, child), join(root, child)];
        const entry = disk.inspect(source, 'keep');
        if (entry?.kind !== 'directory') {
          if (!skippedFiles.has(join(child, '_'))) await this.destination.file(source, path, tree);
        } else if (!skippedDirectories.has(join(child, '_'))) {
          const made = this.destination.directory(path);
          await copy(child);
          if (made) await this.destination.applyMode(path, undefined, entry.mode);
        }
      }
    };
    this.destination.directory(root);
    if (disk.inspect(tree.source, 'follow')?.kind === 'directory') await copy('');
  }

  private async script(script: PlannedScript): Promise<void> {
    const { plan, request, destdir } = this;
    const shown = joinWords(script.command);
    if (script.skipIfDestdir && destdir) return request.say(`Skipping install script ${shown}, since DESTDIR is set`);
    request.say(`Running install script ${shown}`);
    if (request.dryRun && !script.runsInDryRun) return;
    const env = {
      ...request.env,
      DESTDIR: destdir || undefined,
      MESON_SOURCE_ROOT: plan.sourceDir,
      MESON_BUILD_ROOT: request.buildDir,
      MESON_INSTALL_PREFIX: plan.prefix,
      MESON_INSTALL_DESTDIR_PREFIX: this.staged(plan.prefix),
      MESONINTROSPECT: joinWords(plan.introspect),
      ...(request.quiet && { MESON_INSTALL_QUIET: '1' }),
      ...(request.dryRun && { MESON_INSTALL_DRY_RUN: '1' }),
    };
    const cwd = request.buildDir;
    const ending = await supervise(script.command, { cwd, env: applyEnvironment(env, script.environment ?? []) });
    if (ending.status === 0) return;
    fail(`the install script ${shown} failed: ${ending.error ?? ending.signal ?? `exit status ${ending.status}`}`);
  }
}

function isChosen({ subproject, tag }: InstallStep, { skippedSubprojects, tags }: InstallRequest): boolean {
  if (subproject !== '' && skippedSubprojects.some((name) => name === '*' || name === subproject)) return false;
  return tags === undefined || (tag !== undefined && tags.includes(tag));
}

function explainSystemError(error: unknown): never {
  const code = systemErrorCode(error);
  const found = diagnosticOf(error);
  if (code === undefined || !found) throw error;
  const forbidden = code === 'EACCES' || code === 'EPERM' || code === 'EROFS';
  const remedy = 'Install as a user who may write there, set DESTDIR, or configure with another --prefix.';
  return fail(`cannot install: ${found.message}`, { remedy: forbidden ? remedy : found.remedy });
}

export async function install(plan: InstallPlan, request: InstallRequest): Promise<void> {
  const steps = plan.steps.filter((step) => isChosen(step, request));
  if (steps.length === 0) request.say('Nothing to install.');
  if (
    !plan.strip &&
    steps.some((step) => step.kind === 'output' && step.binary && (request.strip || step.binary.strip))
  ) {
    request.warn('nothing is stripped: the cross file names no strip program');
  }
  // Scripts and implied parent directories follow the umask too.
  const previousUmask = plan.umask === 'preserve' ? undefined : process.umask(plan.umask);
  try {
    const record = request.dryRun ? () => {} : startInstallLog(request.buildDir);
    const destination = new Destination({ ...request, umask: plan.umask, record });
    const installer = new Installer(plan, request, destination);
    for (const step of steps) await installer.perform(step);
    if (destination.unchanged > 0) request.say(`Kept ${destination.unchanged} files that were up to date.`);
  } catch (error) {
    explainSystemError(error);
  } finally {
    if (previousUmask !== undefined) process.umask(previousUmask);
  }
}
