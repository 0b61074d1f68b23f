/** Which targets are built. */
import { ARCHITECTURE_ALIASES, USER_HOST_FOLDERS } from '../../../build-defs/hosts.ts';
import { fail, failUsage } from '../../host/diagnostics.ts';
import { nearest } from '../../host/suggest.ts';
import type { StageContext } from '../context.ts';
import { listOf } from '../flags/settings.ts';
import type { Tree } from '../tree.ts';
import type { Host } from './host.ts';

const KINDS = ['softmmu', 'linux-user', 'bsd-user'] as const;
type Kind = (typeof KINDS)[number];

const archOf = (target: string): string => target.split('-')[0] ?? '';
const isSystemTarget = (target: string): boolean => target.endsWith('-softmmu');
const kindOf = (target: string): Kind => KINDS.find((kind) => target.endsWith(kind)) ?? 'softmmu';

function suggestion(word: string, { targets }: Tree): string {
  const program = /^qemu-(system-)?(.+)$/.exec(word);
  const [, written = word, ending] = /^(.+?)-(softmmu|system|linux-user|bsd-user|user|linux)$/.exec(word) ?? [];
  const arch = (program?.[2] ?? written).toLowerCase();
  const system = program ? program[1] !== undefined : ending === undefined ? undefined : /^s/.test(ending);
  const meant = targets.filter(
    (target) =>
      [arch, ARCHITECTURE_ALIASES[arch]].includes(archOf(target)) &&
      (system ?? isSystemTarget(target)) === isSystemTarget(target) &&
      (kindOf(target) === 'bsd-user') === (ending === 'bsd-user'),
  );
  const near = meant.length > 0 ? meant : nearest(word, targets);
  return near.length > 0
    ? `Did you mean ${near.join(' or ')}?`
    : 'See "tsconfigure --help" for the targets of this tree.';
}

const unknownIn = ({ targets }: Tree, list = ''): string[] => listOf(list).filter((name) => !targets.includes(name));

/** Refuses a mistyped list. */
export function checkTargetNames({ tree, settings: { flags } }: StageContext): void {
  const [wanted, excluded] = [flags.value('--target-list'), flags.value('--target-list-exclude')];
  if (wanted && excluded) {
    failUsage('--target-list and --target-list-exclude cannot be used together', { remedy: 'Keep one of them.' });
  }
  for (const name of unknownIn(tree, wanted)) {
    failUsage(`--target-list: this tree has no target "${name}"`, { remedy: suggestion(name, tree) });
  }
}

/** People's scripts exclude targets that only some releases have, so this is no error. */
export function warnOfUnknownExclusions({ tree, settings: { flags }, session }: StageContext): void {
  for (const name of unknownIn(tree, flags.value('--target-list-exclude'))) {
    const message = `--target-list-exclude: this tree has no target "${name}"`;
    session.reporter.warning({ message, remedy: suggestion(name, tree) });
  }
}

/** Why this host cannot have a kind of target, if it cannot. */
function hostObstacle(kind: Kind, tree: Tree, { system, cpu }: Host): string | undefined {
  if (kind === 'softmmu') return undefined;
  const needed = kind === 'linux-user' ? 'Linux' : 'BSD';
  const fits = kind === 'linux-user' ? system.name === 'linux' : system.bsd && tree.has(`bsd-user/${system.name}`);
  if (!fits)
    return `it needs a ${needed} host that this tree supports, and the compiler makes programs for ${system.name}`;
  const parent = USER_HOST_FOLDERS.find(tree.has);
  const ported = !parent || (cpu.folders ?? [cpu.name]).some((folder) => tree.has(`${parent}/${folder}`));
  return ported ? undefined : `this tree has no user-mode code for ${cpu.name} hosts`;
}

export function chooseTargets({ tree, settings: { flags } }: StageContext, host: Host): string[] {
  /** `--enable-user` alone decides nothing, as upstream. */
  const switchOf = (kind: Kind) =>
    (kind === 'softmmu' ? flags.all('system') : flags.all('user', kind)).findLast(
      ({ text }) => text !== '--enable-user',
    );
  for (const kind of KINDS) {
    const obstacle = switchOf(kind)?.value === 'true' && hostObstacle(kind, tree, host);
    if (obstacle) fail(`--enable-${kind} is not for this host: ${obstacle}`, { remedy: 'Leave that flag out.' });
  }
  const wanted = flags.value('--target-list');
  if (wanted !== undefined) {
    const names = listOf(wanted);
    for (const name of names) {
      const obstacle = hostObstacle(kindOf(name), tree, host);
      const remedy = 'Take it out of --target-list, or build for another host with --cross-prefix.';
      if (obstacle) fail(`the target ${name} is not for this host: ${obstacle}`, { remedy });
      const off = switchOf(kindOf(name));
      if (off?.value === 'false') {
        failUsage(`--target-list names ${name}, which ${off.text} turns off`, { remedy: 'Keep one of them.' });
      }
    }
    return names;
  }
  const excluded = listOf(flags.value('--target-list-exclude') ?? '');
  const kinds = KINDS.filter((kind) => {
    const usual = kind !== 'bsd-user' || host.system.name === 'freebsd';
    const given = switchOf(kind);
    return (given ? given.value === 'true' : usual) && !hostObstacle(kind, tree, host);
  });
  return kinds.flatMap((kind) => tree.targets.filter((name) => kindOf(name) === kind && !excluded.includes(name)));
}
