import type { CompiledTarget } from '../../graph/targets.ts';
import type { Outputs } from '../../host/outputs.ts';
import type { CompilePlanner } from '../compiles.ts';
import type { LinkFlags } from '../flags/link.ts';
import type { Layout } from '../layout.ts';
import type { Commands } from '../ninja/commands.ts';
import type { NinjaFile } from '../ninja/file.ts';

/** What is known of the build before any file is written. */
export interface Plan {
  readonly layout: Layout;
  readonly compiles: CompilePlanner;
  readonly linkFlags: LinkFlags;
  readonly commands: Commands;
  readonly outputs: Outputs;
}

/** What the writer of each kind of target works with. */
export interface Writer extends Plan {
  readonly ninja: NinjaFile;
  /** Where links and other work that cannot leave this machine queue. Absent when nothing limits them. */
  readonly pools: { readonly link?: string | undefined; readonly local?: string | undefined };
}

/** An input that is never up to date. */
export const ALWAYS = 'PHONY';

export function ruleName(base: string, { machine }: CompiledTarget, responseFile: boolean): string {
  return base + (machine === 'build' ? '_FOR_BUILD' : '') + (responseFile ? '_RSP' : '');
}

/** The variables of a rule that runs `program` on `words`, which are Ninja text. */
export function commandVariables(program: string, words: string, responseFile: boolean) {
  if (!responseFile) return { command: `${program} ${words}` };
  return { command: `${program} @$out.rsp`, rspfile: '$out.rsp', rspfile_content: words };
}

/** How long these words are on a command line, if each needs quotes. */
export const totalLength = (words: readonly string[]): number => words.reduce((sum, word) => sum + word.length + 3, 0);
