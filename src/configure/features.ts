/** The few features that a script still decides when it leaves every other check to Meson. */
import { OPTION_VARIABLES } from '../../build-defs/hosts.ts';
import { fail, failUsage } from '../host/diagnostics.ts';
import { findOnPath } from '../host/path-search.ts';
import type { OptionSetting, OptionValue } from '../meson/options/types.ts';
import type { Probes } from '../probe/types.ts';
import type { StageContext } from './context.ts';
import { decided, givenValue } from './flags/settings.ts';
import type { TargetList } from './native/targets.ts';
import type { Script } from './script.ts';
import { type Host, quoted, requireWorkingCompiler, tryProgram } from './toolchain/host.ts';

export interface Features {
  readonly options: readonly OptionSetting[];
  readonly plugins: boolean;
  readonly tcg: boolean;
}

/** Thread-local data is what breaks position-independent linking in faulty toolchains. */
const THREAD_LOCAL_PROGRAM = `#ifdef __linux__
__thread
#endif
int counter = 1;
int main(void) { return --counter; }
`;

/** Refuses `--static` without a static C library now, not at the last link. */
export async function requireStaticLinking(host: Host, probes: Probes): Promise<void> {
  const linked = await tryProgram(host, probes, 'link', { linkArgs: ['-static'] });
  if (linked.ok) return;
  await requireWorkingCompiler(host, probes);
  fail('--static needs the static C library, libc.a, and the compiler cannot link with it', {
    notes: quoted(linked),
    remedy:
      host.system.name === 'darwin' ? 'macOS has none: leave out --static.' : 'Install it, or leave out --static.',
    requirement: { kind: 'static-library', name: 'c' },
  });
}

/** Why the executables cannot be position-independent, if they cannot. */
async function pieObstacle({ tree, settings }: StageContext, host: Host, probes: Probes): Promise<string | undefined> {
  const { name } = host.system;
  const isStatic = settings.flags.has('--static');
  const wanted = settings.flags.toggle('pie');
  const unsupported =
    name === 'windows' || (name === 'haiku' && /= *"?haiku"?; then\s+if test "\$pie"/.test(tree.script?.text ?? ''));
  const linkArgs = [isStatic ? '-static-pie' : '-pie'];
  const linked =
    unsupported || wanted === false
      ? undefined
      : await tryProgram(host, probes, 'link', {
          source: THREAD_LOCAL_PROGRAM,
          args: ['-Werror', '-fPIE', '-DPIE'],
          linkArgs,
        });
  if (linked?.ok) return undefined;
  await (isStatic ? requireStaticLinking : requireWorkingCompiler)(host, probes);
  const obstacle = unsupported
    ? `${name} has no position-independent executables`
    : `the toolchain cannot link with ${linkArgs[0]}`;
  if (wanted) fail(`--enable-pie: ${obstacle}`, { notes: linked && quoted(linked), remedy: 'Leave that flag out.' });
  return obstacle;
}

/** What rules plugins out, and whether it contradicts `--enable-plugins`. */
function pluginObstacle(
  script: Script,
  { settings, session }: StageContext,
  host: Host,
): [string, boolean] | undefined {
  const { flags } = settings;
  if (flags.has('--static')) return ['--static rules out plugins', true];
  if (flags.toggle('tcg') === false) return ['--disable-tcg rules out plugins', true];
  const [dlltool = ''] = host.tools.utilities.dlltool;
  if (host.system.name === 'windows' && !(script.mentions('dlltool') && findOnPath(dlltool, session.env))) {
    return [`plugins on Windows need ${dlltool}`, true];
  }
  if (script.mentions('-Dtcg_interpreter=true') && givenValue(settings, 'tcg_interpreter') === 'true') {
    return ['the TCG interpreter rules out plugins', true];
  }
  if (script.assigns('plugins', '$default_feature') && flags.has('--without-default-features')) {
    return ['--without-default-features', false];
  }
  const narrow = script.mentions('$host_bits') && host.compiler.target.pointerBytes < 8;
  return narrow ? ['plugins are off by default on a 32-bit host', false] : undefined;
}

export const isGitCheckout = ({ tree }: StageContext): boolean => tree.script !== undefined && tree.has('.git');

export async function decideFeatures(
  context: StageContext,
  script: Script,
  host: Host,
  targets: TargetList,
  probes: Probes,
): Promise<Features> {
  const { settings, session } = context;
  const { flags } = settings;
  const options: OptionSetting[] = [];
  const set = (key: string, value: OptionValue, toggle: string, reason: string): void => {
    const flag = flags.last(toggle);
    options.push(flag ? { key, value, origin: settings.originOf(flag.text) } : decided(key, value, reason));
  };

  if (isGitCheckout(context) && ['linux', 'windows'].includes(host.system.name)) {
    options.push(decided('werror', true, 'the default in a git checkout'));
  }
  for (const [variable, key] of Object.entries(OPTION_VARIABLES)) {
    const value = session.env[variable];
    if (value && script.mentions(variable) && script.mentions(key))
      options.push({ key, value, origin: { kind: 'environment', text: variable } });
  }

  const noPie = await pieObstacle(context, host, probes);
  if (noPie) set('b_pie', false, 'pie', noPie);

  const tcg = flags.toggle('tcg') ?? targets.names.length > 0;
  if (!tcg) set('tcg', 'disabled', 'tcg', 'there are no targets');

  const [obstacle, contradicts] = pluginObstacle(script, context, host) ?? [];
  if (contradicts && flags.toggle('plugins'))
    failUsage(`--enable-plugins: ${obstacle}`, { remedy: 'Leave out --enable-plugins.' });
  const plugins = flags.toggle('plugins') ?? obstacle === undefined;
  if (script.mentions('-Dplugins=')) set('plugins', plugins, 'plugins', obstacle ?? 'plugins are on by default');

  if (flags.toggle('cfi')) for (const key of ['b_lto', 'cfi']) set(key, true, 'cfi', '');
  return { options, plugins, tcg };
}
