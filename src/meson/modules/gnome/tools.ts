/** The programs and the package of GObject Introspection. */
import type { Program } from '../../../graph/commands.ts';
import type { EnvironmentChange } from '../../../graph/environment.ts';
import { joinPath } from '../../../graph/files.ts';
import type { Executable } from '../../../graph/targets.ts';
import { fail } from '../../../host/diagnostics.ts';
import { joinWords } from '../../../host/shell-words.ts';
import type { DependencyValue } from '../../dependencies/dependency.ts';
import { findDependency } from '../../dependencies/lookup.ts';
import { variableOf } from '../../dependencies/methods.ts';
import { pkgConfigOf } from '../../dependencies/pkg-config.ts';
import { findProgram, programOverride } from '../../functions/find-program.ts';
import type { Context } from '../../interpreter/context.ts';
import { compilersOf } from '../../machines/compilers.ts';
import { toEnvironment } from '../../objects/environment.ts';
import { configuredProgram, searchProgram } from '../../programs/search.ts';

const PACKAGE = 'gobject-introspection-1.0';

export interface Tools {
  readonly dependency: DependencyValue;
  readonly scanner: Program | Executable;
  readonly typelibCompiler: Program | Executable;
  scannerTakes(flag: string): boolean;
}

/** The package names its own programs, which need not be those on PATH. */
async function findTool(context: Context, name: string): Promise<Program | Executable> {
  const chosen = programOverride(context.run, name) ?? configuredProgram(context, 'host', name);
  if (chosen) return chosen;
  const native = await findDependency(context, PACKAGE, { required: false, native: true });
  const variable = name.replaceAll('-', '_');
  const path = native.package && (await variableOf(context, native, variable));
  if (!path) return findProgram(context, [name], { required: true });
  const program = searchProgram(context, path, []);
  if (program.found) return program;
  return fail(`the variable ${variable} of the package ${PACKAGE} names ${path}, which is not a program`, {
    remedy: `Reinstall the package, or name ${name} in a machine file's [binaries].`,
  });
}

/** Nothing for a scanner that is part of this build, which cannot run yet. */
async function helpOf(context: Context, scanner: Program | Executable): Promise<string | undefined> {
  if (scanner.type === 'executable' || scanner === programOverride(context.run, 'g-ir-scanner')) return undefined;
  const { status, stdout, stderr } = await context.probes.runHelper({ command: [...scanner.command, '--help'] });
  return status === 0 ? stdout + stderr : '';
}

async function findTools(context: Context): Promise<Tools> {
  const dependency = await findDependency(context, PACKAGE, { required: true, native: false });
  const scanner = await findTool(context, 'g-ir-scanner');
  const typelibCompiler = await findTool(context, 'g-ir-compiler');
  const help = await helpOf(context, scanner);
  return { dependency, scanner, typelibCompiler, scannerTakes: (flag) => help?.includes(flag) ?? true };
}

const known = (): { tools?: Tools } => ({});

/** The first call chooses them for the whole build. */
export async function introspectionTools(context: Context): Promise<Tools> {
  const slot = context.run.state.get(known);
  slot.tools ??= await findTools(context);
  return slot.tools;
}

/** The scanner compiles a program and asks pkg-config, and must do both as this build does. */
export function scannerEnvironment({ run, probes }: Context, flags: readonly string[]): EnvironmentChange[] {
  const variables = new Map<string, readonly string[]>();
  const pkgConfig = pkgConfigOf(run, 'host');
  const [name = '', ...words] = pkgConfig?.command ?? [];
  const path = pkgConfig && probes.findProgram(name);
  if (pkgConfig && path) {
    variables.set('PKG_CONFIG_PATH', [joinPath(run.session.buildDir, 'meson-uninstalled'), ...(pkgConfig.path ?? [])]);
    if (pkgConfig.sysroot) variables.set('PKG_CONFIG_SYSROOT_DIR', [pkgConfig.sysroot]);
    if (pkgConfig.libdir?.length) variables.set('PKG_CONFIG_LIBDIR', pkgConfig.libdir);
    variables.set('PKG_CONFIG', [joinWords([path, ...words])]);
  }
  const { launcher = [], command = [] } = compilersOf(run, 'host').c ?? {};
  variables.set('CC', [joinWords([...launcher, ...command])]);
  variables.set('CFLAGS', [joinWords(flags)]);
  return toEnvironment(variables);
}
