/** The tools and flags that tests use: those that the script has ended up with. */

import type { PkgConfigTool, Probes } from '../../probe/types.ts';
import { plainEnvironment } from '../../shell/real-programs.ts';
import type { Reached, Request } from '../script/attempts.ts';
import { wordsOf } from '../script/escaping.ts';
import { detectHost, type Host } from '../toolchain/host.ts';
import { hostPkgConfig } from '../toolchain/host-packages.ts';

export interface Bench {
  readonly probes: Probes;
  readonly host: Host;
  readonly pkgConfig: PkgConfigTool;
  readonly isStatic: boolean;
  readonly compileArgs: readonly string[];
  readonly linkArgs: readonly string[];
}

const isWarning = (flag: string): boolean => /^-W(?![lap],)/.test(flag);

export async function benchOf(request: Request, { runner, call }: Reached): Promise<Bench> {
  const { context, tools } = request;
  const { shell } = runner.script;
  const words = (variable: string): string[] => wordsOf(shell.valueOf(variable) ?? '');
  const flags = (...lists: string[]): string[] => lists.flatMap(words).filter((flag) => !isWarning(flag));
  // Older scripts keep the name of a function in $pkg_config.
  const command = (variables: readonly string[], usual: readonly string[]): readonly string[] =>
    variables.map(words).find(([name]) => name !== undefined && !shell.functions.get(name)) ?? usual;

  const probes = request.probes.inEnvironment(plainEnvironment(call));
  const host = await detectHost(context, { ...tools, cc: command(['cc'], tools.cc) }, probes);
  const pkgConfig = hostPkgConfig(context, host);
  const isStatic = shell.valueOf('static') === 'yes';
  const linkArgs = flags('LDFLAGS', 'EXTRA_LDFLAGS', 'CONFIGURE_LDFLAGS', 'QEMU_LDFLAGS');
  // Newer scripts leave this flag to Meson.
  if (isStatic && !linkArgs.includes('-static') && !linkArgs.includes('-static-pie')) linkArgs.push('-static');
  return {
    probes,
    host,
    pkgConfig: { ...pkgConfig, command: command(['pkg_config_exe', 'pkg_config'], pkgConfig.command) },
    isStatic,
    compileArgs: flags('CPU_CFLAGS', 'CFLAGS', 'EXTRA_CFLAGS', 'CONFIGURE_CFLAGS', 'QEMU_CFLAGS'),
    linkArgs,
  };
}
