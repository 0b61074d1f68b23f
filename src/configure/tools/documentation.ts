/** Decides whether the manuals are built. The trial of Sphinx is slow, so it runs beside the evaluation. */
import type { Diagnostic } from '../../host/diagnostics.ts';
import { dirname, join, relative } from '../../host/paths.ts';
import type { OptionSetting } from '../../meson/options/types.ts';
import type { StandIn } from '../../meson/request.ts';
import type { Probes } from '../../probe/types.ts';
import type { StageContext } from '../context.ts';
import { decided, givenValue, type Settings } from '../flags/settings.ts';
import type { Python } from './python.ts';
import { writeLauncher } from './pyvenv.ts';
import { findSphinx, type Sphinx, type Trial, trySphinx } from './sphinx-trial.ts';

export interface Documentation {
  /** The path of a program that starts Sphinx. */
  readonly program: string | undefined;
  readonly options: readonly OptionSetting[];
  /** Answers the tree's own trial of Sphinx with ours. */
  readonly standIns: readonly StandIn[];
  /** Why the manuals cannot be built, if they are wanted and cannot. */
  fault(): Promise<Diagnostic | undefined>;
  /** A fault is fatal. */
  readonly required: boolean;
}

export type Wanted = 'enabled' | 'disabled' | 'auto';

interface Asked {
  readonly wanted: Wanted;
  /** The setting that `--enable-docs` or `--disable-docs` stands for. */
  readonly chosen: readonly OptionSetting[];
}

interface Decision extends Asked {
  /** All that the project will be given. */
  readonly options: readonly OptionSetting[];
  /** The path of the virtual environment's Python, if there is one. */
  readonly virtualPython?: string | undefined;
}

/** What the command line says. */
export function askedOfDocumentation(settings: Settings): Asked {
  const given = givenValue(settings, 'docs');
  const flag = given === undefined ? settings.flags.last('docs') : undefined;
  if (flag) {
    const value = flag.value === 'true' ? 'enabled' : 'disabled';
    return { wanted: value, chosen: [{ key: 'docs', value, origin: settings.originOf(flag.text) }] };
  }
  if (given === 'enabled' || given === 'disabled') return { wanted: given, chosen: [] };
  return { wanted: givenValue(settings, 'auto_features') === 'disabled' ? 'disabled' : 'auto', chosen: [] };
}

export class Manuals {
  /** What the tree asks of its own Python, once that is known. */
  oldestPython: string | undefined;
  readonly #context: StageContext;
  readonly #python: (probes: Probes) => Promise<Python | undefined>;
  readonly #probes: Probes;

  /** `python` is the one whose Sphinx module is the last resort. */
  constructor(context: StageContext, python: (probes: Probes) => Promise<Python | undefined>, probes: Probes) {
    this.#context = context;
    this.#python = python;
    this.#probes = probes;
  }

  get exist(): boolean {
    return this.#context.tree.has('docs/conf.py');
  }

  findSphinx(probes: Probes = this.#probes): Promise<Sphinx | Diagnostic> {
    return findSphinx(this.#context, this.#python, probes);
  }

  async trial(strict: boolean, probes: Probes = this.#probes): Promise<Trial> {
    const sphinx = await this.findSphinx(probes);
    if ('message' in sphinx) return { version: '', fault: sphinx };
    return trySphinx(this.#context, sphinx, { strict, oldestPython: this.oldestPython }, probes);
  }

  /** Starts the trial that the command line makes likely. */
  startTrial(strictByDefault: boolean): void {
    const { settings } = this.#context;
    if (!this.exist || askedOfDocumentation(settings).wanted === 'disabled') return;
    const werror = givenValue(settings, 'werror') ?? settings.flags.toggle('werror') ?? strictByDefault;
    // The real trial reports any fault.
    this.trial(String(werror) === 'true', this.#probes.background()).catch(() => undefined);
  }

  /** The path of one program that starts this Sphinx. */
  programFor({ command }: Sphinx, virtualPython?: string): string {
    const { session } = this.#context;
    const [only = '', second] = command;
    const folder = virtualPython ? relative(session.buildDir, dirname(virtualPython)) : 'pyvenv/bin';
    return virtualPython || second ? writeLauncher(session, folder, 'sphinx-build', command) : only;
  }

  async decide({ wanted, chosen, options, virtualPython }: Decision): Promise<Documentation> {
    const { tree, session } = this.#context;
    const required = wanted === 'enabled';
    const off = { program: undefined, standIns: [], required };
    if (wanted === 'disabled' || (!required && !this.exist))
      return { ...off, options: chosen, fault: async () => undefined };
    let strict = String(givenValue({ options }, 'werror')) === 'true';
    const fault = async (): Promise<Diagnostic | undefined> => (await this.trial(strict)).fault;
    const sphinx = await this.findSphinx();
    // Where the tree makes no trial of its own, or the option's default is off, the answer is needed now.
    const treeTries = /'-b', *'html'.*\n?.*tmpdir/.test(
      session.inputs.readIfPresent(join(tree.sourceDir, 'docs/meson.build')) ?? '',
    );
    const waits = !treeTries || givenValue({ options }, 'auto_features') !== undefined;
    const known = 'message' in sphinx || waits ? await fault() : undefined;
    if (known || 'message' in sphinx)
      return { ...off, fault, options: [decided('docs', 'disabled', known?.message ?? '')] };
    const program = this.programFor(sphinx, virtualPython);
    const standIn: StandIn = async ({ command }) => {
      if (!command.includes(program)) return undefined;
      if (command.at(-1) === '--version') {
        const { version } = await this.trial(strict);
        return { status: 0, stdout: /^\S+ \d/.test(version) ? version : 'sphinx-build 1.7.0\n', stderr: '' };
      }
      if (!command.at(-1)?.endsWith('sphinx/out')) return undefined;
      strict = command.includes('-W');
      const found = await fault();
      // A fatal fault is reported after the evaluation, in our words and beside any other.
      return { status: found && !required ? 1 : 0, stdout: '', stderr: found?.message ?? '' };
    };
    const settled = waits && !required ? [decided('docs', 'enabled', 'Sphinx works')] : chosen;
    return { required, fault, program, standIns: [standIn], options: settled };
  }
}
