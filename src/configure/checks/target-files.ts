/** Each target's config-target.mak, in trees from before default-configs/targets/, where the script holds the tables. */
import { ACCELERATORS } from '../../../build-defs/checks/frame.ts';
import { fail } from '../../host/diagnostics.ts';
import type { Outline } from './outline.ts';
import type { StageFacts } from './seam.ts';
import type { Settings } from './shell/settings.ts';
import { assignmentsIn, type Block, globMatches } from './shell/syntax.ts';

const HEADING = '# Written by tsconfigure.';

interface TargetFiles {
  /** Without TCG, only the targets that have an accelerator are left. */
  readonly targets: readonly string[];
  readonly files: ReadonlyMap<string, string>;
}

export function targetTables({ body }: Outline): Block | undefined {
  const loops = body.flatMap((statement) => (statement.kind === 'for' ? [statement.body] : []));
  return loops.find((loop) => assignmentsIn(loop).some(({ name }) => name === 'TARGET_BASE_ARCH'));
}

/** `isFound` tells the answer of a check. Nothing is returned for a tree that keeps these tables in files. */
export function describeTargets(
  outline: Outline,
  settings: Settings,
  facts: StageFacts,
  isFound: (check: string) => boolean,
): TargetFiles | undefined {
  const tables = targetTables(outline);
  if (!tables) return undefined;
  const accelerates = (name: string, target: string): boolean =>
    isFound(name) &&
    (ACCELERATORS[name] ?? []).some((pair) => globMatches(pair, `${target} on ${settings.get('cpu')}`));
  const runs = (target: string): boolean =>
    !outline.mentions('supported_target()') ||
    isFound('tcg') ||
    Object.keys(ACCELERATORS).some((name) => accelerates(name, target));
  const stranded = facts.targets.filter((target) => !runs(target));
  if (stranded.length > 0 && settings.get('target_list') !== undefined)
    fail(`without TCG, nothing on this host can run ${stranded.join(', ')}`, {
      remedy: 'Leave out --disable-tcg, or those targets.',
    });

  const files = new Map<string, string>();
  const disassemblers = new Set<string>();
  let lines: string[] = [];
  for (const name of Object.keys(ACCELERATORS))
    settings.meanings.set(`supported_${name}_target`, ([target = '']) => accelerates(name, target));
  settings.meanings.set('upper', (words) => words.join(' ').toUpperCase());
  settings.meanings.set('echo', (words, { into }) => {
    if (into?.includes('config_target_mak') && words[0]?.includes('=')) lines.push(words.join(' '));
    return true;
  });
  settings.meanings.set('disas_config', ([name]) => {
    lines.push(`CONFIG_${name}_DIS=y`);
    disassemblers.add(`CONFIG_${name}_DIS=y`);
    return true;
  });
  settings.meanings.set('error_exit', (_, { line }) =>
    fail(`this tree's configure has no entry for the target ${settings.get('target')}`, {
      place: { file: outline.file, line },
    }),
  );
  const targets = facts.targets.filter(runs);
  for (const target of targets) {
    lines = [HEADING];
    settings.set('target', target);
    settings.set('target_name', target.replace(/-.*/, ''));
    settings.read(tables);
    files.set(`${target}/config-target.mak`, `${lines.join('\n')}\n`);
  }
  for (const name of ['echo', 'error_exit']) settings.meanings.delete(name);
  if (outline.mentions('config-all-disas.mak'))
    files.set('config-all-disas.mak', `${[HEADING, ...disassemblers].join('\n')}\n`);
  return { targets, files };
}
