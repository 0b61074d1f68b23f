/** Decides whether the manuals are built. The trial of Sphinx is slow, so it runs beside the evaluation. */
import type { Diagnostic } from '../../host/diagnostics.ts';
import { findOnPath } from '../../host/path-search.ts';
import { dirname, join, relative } from '../../host/paths.ts';
import type { OptionSetting } from '../../meson/options/types.ts';
import type { StandIn } from '../../meson/request.ts';
import type { Probes } from '../../probe/types.ts';
import { type StageContext, startEarly } from '../context.ts';
import { decided, givenValue } from '../flags/settings.ts';
import type { Python } from './python.ts';
import { writeLauncher } from './pyvenv.ts';
import { findSphinx, type Trial, trySphinx } from './sphinx-trial.ts';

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

function wish({ tree, settings }: StageContext): 'enabled' | 'disabled' | 'auto' {
  const toggled = settings.flags.toggle('docs');
  const given = givenValue(settings, 'docs') ?? (toggled === undefined ? undefined : toggled ? 'enabled' : 'disabled');
  if (given === 'enabled' || given === 'disabled') return given;
  // A script that looks for Sphinx itself does so whatever the other features default to.
  const ownSearch = tree.script?.mentions('docs=enabled') && tree.script.mentions('pyvenv');
  const off = givenValue(settings, 'auto_features') === 'disabled' && !ownSearch;
  return off || !tree.has('docs/conf.py') ? 'disabled' : 'auto';
}

/** The oldest trees still have manuals in Texinfo. */
function missingTexinfo({ tree, session }: StageContext): Diagnostic | undefined {
  const name = ['makeinfo', 'pod2man'].find(
    (tool) => tree.script?.mentions(`has ${tool}`) && !findOnPath(tool, session.env),
  );
  if (!name) return undefined;
  return {
    message: `this tree's manuals need ${name}, which is not installed`,
    requirement: { kind: 'program', name },
  };
}

/** Starts the trial at once. The returned function takes the path of the virtual environment's Python, if there is one. */
export function startDocumentation(
  context: StageContext,
  python: (probes: Probes) => Promise<Python | undefined>,
  strictByDefault: boolean,
  probes: Probes,
): (virtualPython: string | undefined) => Promise<Documentation> {
  const { tree, settings, session } = context;
  const wanted = wish(context);
  const required = wanted === 'enabled';
  const flag = givenValue(settings, 'docs') === undefined ? settings.flags.last('docs') : undefined;
  const chosen = flag
    ? [{ key: 'docs', value: flag.value === 'true' ? 'enabled' : 'disabled', origin: settings.originOf(flag.text) }]
    : [];
  if (wanted === 'disabled') {
    const none = { program: undefined, standIns: [], fault: async () => undefined, required };
    return async () => ({ ...none, options: chosen });
  }
  const attempt = async (view: Probes, strict: boolean): Promise<Trial> => {
    const sphinx = await findSphinx(context, python, view);
    return 'message' in sphinx ? { version: '', fault: sphinx } : trySphinx(context, sphinx, strict, view);
  };
  const werror = givenValue(settings, 'werror') ?? settings.flags.toggle('werror') ?? strictByDefault;
  const strict = String(werror) === 'true';
  let trial = startEarly(probes, (view) => attempt(view, strict));
  const fault = async (): Promise<Diagnostic | undefined> => (await trial()).fault ?? missingTexinfo(context);

  return async (virtualPython) => {
    const sphinx = await findSphinx(context, python, probes);
    const common = { fault, required };
    // Where the tree makes no trial of its own, or the option's default is off, the answer is needed now.
    const treeTries = /'-b', *'html'.*\n?.*tmpdir/.test(
      session.inputs.readIfPresent(join(tree.sourceDir, 'docs/meson.build')) ?? '',
    );
    const waits = !treeTries || givenValue(settings, 'auto_features') !== undefined;
    const known = 'message' in sphinx ? sphinx : waits ? await fault() : undefined;
    if (known || 'message' in sphinx) {
      return {
        ...common,
        program: undefined,
        standIns: [],
        options: [decided('docs', 'disabled', known?.message ?? '')],
      };
    }
    const folder = virtualPython ? relative(session.buildDir, dirname(virtualPython)) : 'pyvenv/bin';
    const [only = '', second] = sphinx.command;
    const program = virtualPython || second ? writeLauncher(session, folder, 'sphinx-build', sphinx.command) : only;
    const standIn: StandIn = async ({ command }) => {
      if (!command.includes(program)) return undefined;
      if (command.at(-1) === '--version') {
        const { version } = await trial();
        return { status: 0, stdout: /^\S+ \d/.test(version) ? version : 'sphinx-build 1.7.0\n', stderr: '' };
      }
      if (!command.at(-1)?.endsWith('sphinx/out')) return undefined;
      if (command.includes('-W') !== strict) trial = startEarly(probes, (view) => attempt(view, !strict));
      const found = await fault();
      // A fatal fault is reported after the evaluation, in our words and beside any other.
      return { status: found && !required ? 1 : 0, stdout: '', stderr: found?.message ?? '' };
    };
    const options = waits && !required ? [decided('docs', 'enabled', 'Sphinx works')] : chosen;
    return { ...common, program, standIns: [standIn], options };
  };
}
