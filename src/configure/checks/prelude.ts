/** Reads the script's defaults and flags for one host and one command line. */
import type { Environment } from '../../host/environment.ts';
import { literal, type Outline } from './outline.ts';
import type { OptionSetting, StageFacts } from './seam.ts';
import { Settings } from './shell/settings.ts';
import { assignmentsIn } from './shell/syntax.ts';

export interface Prelude {
  readonly settings: Settings;
  /** What flags stand for: Meson options, and flags of the tree's generated table. */
  readonly options: OptionSetting[];
  readonly forwardedFlags: readonly string[];
}

/** The script's own word for the host's system or CPU: the first of the candidates that it ever assigns. */
function spelling(outline: Outline, variable: string, candidates: readonly string[]): string {
  const assigned = assignmentsIn(outline.prelude).flatMap(({ name, value }) =>
    name === variable ? literal(value) : [],
  );
  const spelt = candidates.map((candidate) => assigned.find((word) => word.toLowerCase() === candidate));
  return spelt.find((word) => word !== undefined) ?? candidates[0] ?? '';
}

/** `-DNAME=VALUE` or `--NAME=VALUE` as an option. */
export function optionOf(word: string, flag: string | undefined): OptionSetting[] {
  const [, name, value = ''] = /^(?:-D|--)([\w:.-]+)=(.*)$/s.exec(word) ?? [];
  return name ? [{ name: name.replaceAll('-', '_'), value, ...(flag !== undefined && { flag }) }] : [];
}

export function readPrelude(outline: Outline, facts: StageFacts, env: Environment): Prelude {
  const { os, cpu } = facts.host;
  const settings = new Settings(facts.args, env);
  const options: OptionSetting[] = [];
  const forwardedFlags: string[] = [];
  settings.give('source_path', facts.sourceDir);
  settings.give('PWD', facts.buildDir);
  settings.give('targetos', spelling(outline, 'targetos', os === 'windows' ? [os, 'mingw32'] : [os]));
  settings.give('cpu', spelling(outline, 'cpu', [cpu, cpu.replace(/^riscv\d+$/, 'riscv')]));
  // The one header that a host's table asks about, dsound.h, comes with every MinGW-w64.
  settings.meanings.set('check_include', () => true);
  settings.meanings.set('meson_option_add', ([word = '']) => {
    options.push(...optionOf(word, settings.cause));
    return true;
  });
  settings.meanings.set('meson_option_parse', ([flag = '']) => {
    if (flag !== settings.cause) forwardedFlags.push(flag);
    return true;
  });
  settings.meanings.set('add_to', ([name = '', word = '']) => {
    settings.set(name, [...settings.words(name), word].join(' '));
    return true;
  });
  settings.read(outline.prelude);
  // Constants and lists stand among the checks, outside any branch. A fork may overrule a flag there.
  const ofFlags = new Set(assignmentsIn(outline.arms.flatMap(({ body }) => body)).map(({ name }) => name));
  for (const statement of outline.body) {
    const isConstant =
      statement.kind === 'assignment' &&
      (settings.get(statement.name) === undefined ||
        (ofFlags.has(statement.name) && /^\w+$/.test(literal(statement.value))));
    const isEntry = statement.kind === 'command' && [':', 'add_to'].includes(statement.words[0] ?? '');
    if (isConstant || isEntry) settings.read([statement]);
  }
  // The tree's Makefile passes --skip-meson, but every run is a full one.
  settings.set('skip_meson', 'no');
  return { settings, options, forwardedFlags };
}
