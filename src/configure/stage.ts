/** The configure stage: from the command line to what the evaluation of the project is told. */
import type { Diagnostic } from '../host/diagnostics.ts';
import { fail } from '../host/diagnostics.ts';
import { findOnPath } from '../host/path-search.ts';
import type { Session } from '../host/session.ts';
import { didYouMean } from '../host/suggest.ts';
import type { ProjectRequest } from '../meson/request.ts';
import type { Probes } from '../probe/types.ts';
import { writeConfigStatus } from './build-directory/config-status.ts';
import type { Check, CheckReason } from './checks/seam.ts';
import { commandOf, type StageContext, startEarly } from './context.ts';
import { decided, listOf, readSettings, type Words } from './flags/settings.ts';
import { readVocabulary } from './flags/vocabulary.ts';
import { prepareEmulator } from './native/emulator.ts';
import { prepareProject } from './native/project.ts';
import { findNinja } from './tools/ninja.ts';
import { isEmulator, openTree } from './tree.ts';

interface StageRequest extends Words {
  readonly cwd: string;
  readonly sourceDir: string;
  /** What the config file declares. */
  readonly checks?: readonly Check[] | undefined;
}

interface Stage {
  readonly request: ProjectRequest;
  /** Waits for what ran beside the evaluation, and writes its files. They must be older than build.ninja. */
  complete(): Promise<void>;
  /** What `complete` would have refused, for a run whose evaluation failed. */
  faults(): Promise<Diagnostic[]>;
  /** After the summary. */
  finish(): void;
  /** Why the variables of config-host.mak are as they are. */
  reasons(): readonly CheckReason[];
}

/** The part of a stage that depends on the kind of tree. */
export type Preparation = Partial<Omit<Stage, 'request'>> &
  Pick<ProjectRequest, 'options' | 'crossFiles' | 'nativeFiles' | 'standIns' | 'precompiledHeader'>;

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

export async function runStage(given: StageRequest, session: Session, probes: Probes): Promise<Stage> {
  const { cwd, sourceDir } = given;
  const tree = openTree(sourceDir, session.inputs);
  const vocabulary = await readVocabulary(tree, given.checks ?? [], session);
  const settings = readSettings(given, tree, vocabulary);
  const context: StageContext = { tree, settings, session, cwd };
  const { flags } = settings;
  const launcher = launchersOf(context);
  const ninja = startEarly(probes, (view) => findNinja(flags.value('--ninja'), context, view));
  const { complete, faults, finish, reasons, ...prepared } = isEmulator(tree)
    ? await prepareEmulator(context, { args: given.args, vocabulary, ninja }, probes)
    : await prepareProject(context, probes);
  writeConfigStatus(context, given.typed);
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
    faults: faults ?? (async () => []),
    finish: finish ?? (() => {}),
    reasons: reasons ?? (() => []),
  };
}
