/** What a script has come to by the time it starts Meson. Values keep the shell's escapes, so that words stay whole. */
import type { Cause, CauseId } from '../../graph/causes.ts';
import { join } from '../../host/paths.ts';
import type { Source } from '../../shell/source.ts';
import { assignmentsIn, HOST_MAKEFILE } from '../script/hand-over.ts';
import { isVariable } from '../script/history/history.ts';
import type { Runner } from '../script/runner.ts';
import { ScriptSyntax } from './syntax.ts';

const NO = ['', 'no', 'false', 'disabled', 'auto'];

const asVariable = (name: string): string => name.replaceAll('-', '_');

/** The flag that a value comes straight from: through assignments, calls and conditions that held, and no probe. */
function flagBehind(start: readonly CauseId[], all: readonly Cause[]): string | undefined {
  const seen = new Set(start);
  for (const id of seen) {
    const cause = all[id];
    if (cause?.kind === 'flag') return cause.text;
    if (!cause || cause.lookup || (cause.kind === 'condition' && cause.text === 'false')) continue;
    const grounds = cause.because.map((ground) => all[ground]);
    if (grounds.some((ground) => ground?.lookup)) continue;
    // What a list held before says nothing of the word that was added to it.
    const isEarlierValue = (index: number): boolean => grounds[index]?.text === cause.text;
    for (const [index, ground] of cause.because.entries()) if (!isEarlierValue(index)) seen.add(ground);
    if (cause.under !== undefined) seen.add(cause.under);
  }
  return undefined;
}

export class ScriptResults {
  readonly syntax: ScriptSyntax;
  /** The path of config-host.mak. */
  readonly makefile: string;
  readonly #runner: Runner;
  readonly #causes: readonly Cause[];
  readonly #written: ReadonlyMap<string, string>;

  constructor(runner: Runner, source: Source, buildDir: string) {
    this.syntax = new ScriptSyntax(source);
    this.makefile = join(buildDir, HOST_MAKEFILE);
    this.#runner = runner;
    this.#causes = runner.tracer.causes?.all ?? [];
    this.#written = assignmentsIn(runner.files, this.makefile);
  }

  value(variable: string): string | undefined {
    return this.#runner.script.shell.valueOf(variable);
  }

  /** The flag that a variable has its value from. */
  flagOf(variable: string): string | undefined {
    const cause = this.#runner.script.shell.variables.get(variable)?.cause;
    return cause === undefined ? undefined : flagBehind([cause], this.#causes);
  }

  /** Whether a test of the machine gave a variable its value, and not a default or a flag. */
  wasTested(variable: string): boolean {
    const all = this.#causes;
    let cause = all[this.#runner.script.shell.variables.get(variable)?.cause ?? -1];
    if (!cause || !isVariable(cause)) return false;
    for (; cause; cause = all[cause.under ?? -1]) if (cause.because.some((id) => all[id]?.lookup)) return true;
    return false;
  }

  writes(variable: string): boolean {
    return this.#written.has(variable) || this.syntax.canWrite(variable);
  }

  /** The command that has written a variable to config-host.mak. */
  writerOf(variable: string): Cause | undefined {
    return this.#causes.find(
      ({ kind, text, detail }) =>
        kind === 'write' && text.endsWith(HOST_MAKEFILE) && `\n${detail}`.includes(`\n${variable}=`),
    );
  }

  /** The script's own variable for a feature. */
  settingOf(feature: string): string | undefined {
    const name = asVariable(feature);
    return [name, `have_${name}`, feature.replaceAll('-', '')].find((candidate) => this.value(candidate) !== undefined);
  }

  /** Whether the script has found a feature, by the way that scripts name things. Nothing, if it has no such name. */
  hasFound(feature: string): boolean | undefined {
    const name = asVariable(feature).toUpperCase();
    const variables = [`CONFIG_${name}`, `HAVE_${name}`, ...(feature === name ? [name] : [])];
    if (variables.some((variable) => this.#written.has(variable))) return true;
    const setting = this.settingOf(feature);
    if (setting !== undefined) return !NO.includes(this.value(setting) ?? '');
    if (this.field(feature, 'libs') || this.field(feature, 'cflags')) return true;
    return [...variables, `${name}_LIBS`].some((variable) => this.writes(variable)) ? false : undefined;
  }

  /** `{glib.libs}` is `$glib_libs`, or GLIB_LIBS of config-host.mak. */
  field(feature: string, field: string): string | undefined {
    const name = asVariable(`${feature}_${field}`);
    return (this.value(name) ?? this.#written.get(name.toUpperCase()))?.trim();
  }
}
