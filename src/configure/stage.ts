/** The configure stage: from the command line to what the evaluation of the project is told. */
import { fail, failUsage, type Place } from '../host/diagnostics.ts';
import { findOnPath } from '../host/path-search.ts';
import type { Session } from '../host/session.ts';
import { didYouMean } from '../host/suggest.ts';
import type { ProbeService } from '../probe/types.ts';
import { writeConfigStatus } from './build-directory/config-status.ts';
import { commandOf, type StageContext, startEarly } from './context.ts';
import type { Check } from './declared/types.ts';
import { prepareEmulator } from './emulator.ts';
import { decided, listOf, readSettings, type Words } from './flags/settings.ts';
import { readVocabulary } from './flags/vocabulary.ts';
import { prepareProject } from './native/project.ts';
import type { Stage } from './preparation.ts';
import { OnlyStartsTsconfigure } from './script/commands/meson.ts';
import { findNinja } from './tools/ninja.ts';
import { isEmulator, openTree, type Tree } from './tree.ts';

interface StageRequest extends Words {
  readonly cwd: string;
  readonly sourceDir: string;
  /** What the config file declares. */
  readonly checks?: readonly Check[] | undefined;
  readonly placeOfChecks?: Place | undefined;
}

function launchersOf({ settings, session, cwd }: StageContext): string[] {
  const flag = settings.flags.last('--launcher');
  return listOf(flag?.value ?? '').map((name) => {
    const [program = name] = commandOf(name, cwd);
    if (findOnPath(program, session.env)) return program;
    const known = flag?.spec.choices ?? [];
    return fail(
      `--launcher: there is no program "${name}"`,
      known.includes(name) ? { requirement: { kind: 'program', name } } : { remedy: didYouMean(name, known) },
    );
  });
}

async function stageOf(tree: Tree, given: StageRequest, session: Session, probes: ProbeService): Promise<Stage> {
  const { cwd, sourceDir, args, checks = [] } = given;
  if (!tree.script && checks.length > 0) {
    failUsage(
      `the config file declares checks, which are for a tree with a configure script, and ${sourceDir} has none`,
      { place: given.placeOfChecks },
    );
  }
  const settings = readSettings(given, tree, readVocabulary(tree, session.inputs));
  const context: StageContext = { tree, settings, session, cwd };
  const { flags } = settings;
  const launcher = launchersOf(context);
  const ninja = startEarly(probes, (view) => findNinja(flags.value('--ninja'), context, view));
  const {
    env,
    variables = [],
    complete,
    amend,
    finish,
    reasons,
    ...prepared
  } = isEmulator(tree)
    ? await prepareEmulator(context, { args, checks, ninja }, probes)
    : await prepareProject(context, probes);
  writeConfigStatus(context, given.typed, variables);
  const offline = flags.toggle('download') === false ? [decided('wrap_mode', 'nodownload', '--disable-download')] : [];
  return {
    request: {
      ...prepared,
      sourceDir,
      options: [...offline, ...prepared.options],
      ninja: await ninja(),
      launcher,
      relativePaths: flags.has('--relative-paths'),
    },
    complete: complete ?? (async () => {}),
    env: env ?? session.env,
    variables,
    amend: amend ?? (async (error) => error),
    finish: finish ?? (async () => {}),
    reasons: reasons ?? (() => []),
  };
}

export async function runStage(given: StageRequest, session: Session, probes: ProbeService): Promise<Stage> {
  const tree = openTree(given.sourceDir, session.inputs);
  try {
    return await stageOf(tree, given, session, probes);
  } catch (thrown) {
    if (!(thrown instanceof OnlyStartsTsconfigure)) throw thrown;
    return stageOf({ ...tree, script: undefined }, given, session, probes);
  }
}
