/** The facts and fields of the form `KIND:TEXT`, which tell of the host, the tree and the script. */
import { createHash } from 'node:crypto';
import { fail } from '../../host/diagnostics.ts';
import { join } from '../../host/paths.ts';
import { unescapeCharacters } from '../../shell/bytes.ts';
import { matches } from '../../shell/expansion/patterns.ts';
import type { StageContext } from '../context.ts';
import { splitFlag } from '../flags/flag-table.ts';
import { wordsOf } from '../script/escaping.ts';
import type { Bench } from './bench.ts';
import type { Refusal } from './probing.ts';
import type { ScriptResults } from './script-results.ts';

export interface Surroundings {
  readonly context: StageContext;
  readonly script: ScriptResults;
  readonly bench: Bench;
  readonly targets: readonly string[];
  /** The command line, as it was typed. */
  readonly args: readonly string[];
}

/** Whether a fact holds. Its text tells how things are, either way. */
export interface Verdict extends Refusal {
  readonly holds: boolean;
  readonly flag?: string | undefined;
  /** It is about a check that is an error itself. */
  readonly failed?: boolean | undefined;
}

const evenlySpaced = (text: string): string => text.replace(/\s+/g, ' ');

function settingFact(script: ScriptResults, text: string): Verdict {
  const { head: name, value: wanted } = splitFlag(text);
  const value = unescapeCharacters(script.value(name) ?? '');
  const holds = wanted === undefined ? script.value(name) !== undefined : value === wanted;
  const flag = script.flagOf(name);
  if (flag) return { holds, flag, text: `${flag} was given` };
  return { holds, text: value ? `${name} is "${value}"` : `${name} is not set` };
}

async function cxxOf({ script, bench }: Surroundings): Promise<string | undefined> {
  const command = wordsOf(script.value('cxx') ?? '');
  const detected = command.length > 0 ? await bench.probes.detectCompiler({ language: 'cpp', command }) : undefined;
  return detected?.found ? detected.value.id : undefined;
}

export async function factOf(surroundings: Surroundings, kind: string, value: string): Promise<Verdict> {
  const { context, script, bench, targets } = surroundings;
  const { system, cpu, compiler } = bench.host;
  const is = (subject: string, actual: string): Verdict => ({
    holds: actual === value,
    text: `${subject} is ${actual}`,
  });
  const has = (subject: string, holds: boolean): Verdict => ({
    holds,
    text: `${subject} ${holds ? '' : 'no '}${value}`,
  });
  switch (kind) {
    case 'os':
      return is('the host system', system.name);
    case 'cpu':
      return is('the host CPU', cpu.name);
    case 'endian':
      return is("the host's byte order", compiler.target.endian);
    case 'cc':
      return is('the C compiler', compiler.id);
    case 'cxx':
      return is('the C++ compiler', (await cxxOf(surroundings)) ?? 'missing');
    case 'target':
      return has(
        'the targets have',
        targets.some((name) => matches(value, name)),
      );
    case 'tree':
      return has('the source tree has', context.tree.has(value));
    case 'script':
      return has(
        "this tree's configure has",
        evenlySpaced(context.tree.script?.text ?? '').includes(evenlySpaced(value)),
      );
    case 'writes':
      return has("this tree's configure writes", script.writes(value.replace(/\+$/, '')));
    case 'set':
      return settingFact(script, value);
    default:
      return fail(`a check uses the condition "${kind}:${value}", which is of no known kind`);
  }
}

export async function fieldOf(
  { context, script, bench }: Surroundings,
  kind: string,
  argument: string,
): Promise<string> {
  const { tree, session } = context;
  const read = (path: string): string => session.inputs.read(join(tree.sourceDir, path));
  const version = (): string => read('VERSION').trim();
  const [name = '', rest = ''] = argument.split(kind === 'set' ? '|' : ':');
  if (kind === 'set') return script.value(name) || rest;
  if (kind === 'pkg') return (await bench.probes.packageVariable(bench.pkgConfig, name, rest)) ?? '';
  if (kind === 'file') return read(name);
  switch (`${kind}:${argument}`) {
    case 'tree:version':
      return version();
    case 'tree:resourceVersion':
      return [...version().split('.').slice(0, 3), '0'].join(',');
    case 'tree:stamp': {
      const parts = [version(), unescapeCharacters(script.value('pkgversion') ?? ''), tree.script?.text];
      return createHash('sha1').update(parts.join('\n')).digest('hex');
    }
    case 'tree:pluginSymbols':
      return (read('plugins/qemu-plugins.symbols').match(/\bqemu_\w+/g) ?? []).map((symbol) => `_${symbol}\n`).join('');
    case 'tree:interpreterPrefix':
      return (script.value('interp_prefix') ?? '').replace('%M', '@0@');
    default:
      return fail(`a check uses {${kind}:${argument}}, which is no field`);
  }
}
