/** What the stand-ins of one run share, and what they have learnt of the script. */
import type { CauseId } from '../../../graph/causes.ts';
import type { Lookup } from '../../../graph/lookups.ts';
import type { Diagnostic } from '../../../host/diagnostics.ts';
import { SELF_COMMAND } from '../../../host/installation.ts';
import { findOnPath } from '../../../host/path-search.ts';
import { basename, join, resolve } from '../../../host/paths.ts';
import type { Probes } from '../../../probe/types.ts';
import { unescapeCharacters } from '../../../shell/bytes.ts';
import type { ProgramCall, Result } from '../../../shell/types.ts';
import type { StageContext } from '../../context.ts';
import type { Command } from '../../toolchain/tools.ts';
import { Manuals } from '../../tools/documentation.ts';
import { findPython, inspectPython, type Python } from '../../tools/python.ts';
import { type VirtualEnvironment, writeLauncher } from '../../tools/pyvenv.ts';
import { asOneWord } from '../escaping.ts';
import { recordLookup } from './lookups.ts';
import type { Caller } from './types.ts';

export type ToolStandIn = (
  call: ProgramCall,
  caller: Caller,
  tools: ScriptTools,
) => Promise<Result | undefined> | Result | undefined;

/** A command that starts Python. */
export interface PythonCall {
  /** The interpreter, with the flags that the user gave it. Behind a virtual environment, the one that it was made of. */
  readonly command: Command;
  /** What follows the interpreter and `-B`, without escapes. */
  readonly args: readonly string[];
}

const PYTHON_NAME = /^(?:python|pypy)[\d.]*t?(?:\.exe)?$/;

export class ScriptTools {
  readonly context: StageContext;
  readonly manuals: Manuals;
  /** What to tell the user, in place of the script's words, if it stops for one of these lookups. */
  readonly diagnoses = new Map<CauseId, Diagnostic>();
  /** The path of the `meson` that leads to tsconfigure, as the script sees it. */
  readonly mesonLauncher: string;
  virtualEnvironment: VirtualEnvironment | undefined;
  /** The Python that the script has settled on. */
  python: Command | undefined;
  /** How the script has looked for Sphinx, if it has. */
  sphinxSearch: 'package' | 'trial' | undefined;
  /** The programs that are Python under another name, with the command that each stands for. */
  readonly #pythons = new Map<string, Command>();

  constructor(context: StageContext, probes: Probes) {
    this.context = context;
    this.manuals = new Manuals(context, (view) => this.likelyPython(view), probes);
    // Without the `--`, Node takes an `--env-file` for its own even from the command that `meson devenv` is to run.
    writeLauncher(context.session, 'pyvenv/bin', 'meson', [...SELF_COMMAND.toSpliced(1, 0, '--'), 'meson']);
    this.mesonLauncher = asOneWord(join(context.session.buildDir, 'pyvenv/bin/meson'));
  }

  /** Before a script is run again from its start. */
  reset(): void {
    this.diagnoses.clear();
    this.sphinxSearch = undefined;
  }

  /** The script's Python, or before it has chosen one, a good guess at that. */
  async likelyPython(probes: Probes): Promise<Python | undefined> {
    const python = await (this.python
      ? inspectPython(this.python, probes)
      : findPython(this.context, probes).catch(() => ''));
    return typeof python === 'string' ? undefined : python;
  }

  /** Scripts take the name of a Python, and no flags for it. */
  pythonProgram([name = '', ...flags]: Command): string {
    const { session } = this.context;
    const path = findOnPath(name, session.env);
    if (path === undefined) return name;
    const program = flags.length > 0 ? writeLauncher(session, 'pyvenv', 'python-with-flags', [path, ...flags]) : name;
    this.notePython(flags.length > 0 ? program : path, [path, ...flags]);
    return program;
  }

  notePython(path: string, command: Command): void {
    this.#pythons.set(path, command);
  }

  pythonCall({ words, path }: Pick<ProgramCall, 'words' | 'path'>): PythonCall | undefined {
    const program = unescapeCharacters(path ?? words[0] ?? '');
    const isPython = path !== undefined && PYTHON_NAME.test(basename(program));
    const command = this.#pythons.get(program) ?? (isPython ? [resolve(program)] : undefined);
    if (!command) return undefined;
    const args = words.slice(1).map(unescapeCharacters);
    while (args[0] === '-B') args.shift();
    return { command, args };
  }

  /** Records an answer as a cause. `fault` says why it is no. */
  answered(title: string, lookup: Lookup, call: ProgramCall, { tracer }: Caller, fault?: Diagnostic): CauseId[] {
    const { requirement } = fault ?? {};
    const blocker = requirement?.name === lookup.name ? undefined : requirement;
    const causes = recordLookup(call, tracer, title, lookup, fault?.message, blocker);
    if (fault) for (const cause of causes) this.diagnoses.set(cause, fault);
    return causes;
  }
}
