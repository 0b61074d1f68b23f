/** The checks that a tree expects of its configure stage: those of older releases, and those that a fork declares. */
import { INERT_FLAGS } from '../../../build-defs/checks/frame.ts';
import { CHECKS } from '../../../build-defs/checks/index.ts';
import { failUsage } from '../../host/diagnostics.ts';
import { join } from '../../host/paths.ts';
import type { Session } from '../../host/session.ts';
import type { Probes } from '../../probe/types.ts';
import { machineLists } from './alterations.ts';
import { Catalogue, looksAtMachine, variablesOf } from './catalogue.ts';
import { DECLARE_REMEDY, makesOwnChecks, unknownVariables } from './detect.ts';
import { Engine, listOf } from './engine.ts';
import { readHandOver } from './hand-over.ts';
import { Outline } from './outline.ts';
import { writePoisonHeader } from './poison.ts';
import { readPrelude } from './prelude.ts';
import type { Bench } from './probing.ts';
import { collectProducts, faultsOf, reasonOf } from './results.ts';
import type { Check, CheckFlag, CheckResults, OpenChecks, StageFacts } from './seam.ts';
import type { Settings } from './shell/settings.ts';
import { globMatches } from './shell/syntax.ts';
import { Surroundings } from './surroundings.ts';
import { describeTargets } from './target-files.ts';
import { flagOfArm, undeclaredAlterations, unknownArms, warningsOfUnknown } from './unknown.ts';

type ChecksSession = Pick<Session, 'buildDir' | 'env' | 'inputs' | 'outputs' | 'reporter'>;

async function cxxLinks(surroundings: Surroundings, bench: Bench): Promise<boolean> {
  const compiler = await surroundings.cxx();
  if (!compiler) return false;
  // Only a static link needs more than the compiler brings with it.
  const optionLinkArgs = await bench.linkMode();
  if (optionLinkArgs.length === 0) return true;
  return (await bench.probes.check({ kind: 'sanity', compiler, flags: { optionLinkArgs } })).ok;
}

class TreeChecks implements OpenChecks {
  readonly #outline: Outline;
  readonly #catalogue: Catalogue;
  readonly #session: ChecksSession;
  /** False for a newer tree, where only the declared checks are made and the flags are all the configure stage's. */
  readonly #byScript: boolean;

  constructor(outline: Outline, declared: readonly Check[], session: ChecksSession) {
    this.#outline = outline;
    this.#byScript = makesOwnChecks(outline.text);
    this.#catalogue = new Catalogue(outline, this.#byScript ? CHECKS : [], declared);
    this.#session = session;
  }

  flags(): CheckFlag[] {
    const patterns = this.#byScript ? this.#outline.arms.flatMap((arm) => arm.patterns) : [];
    const own = [...patterns.map((pattern) => pattern.replace(/=\*$/, '=')), ...this.#inertFlags()]
      .filter((flag) => /^--[\w=-]+$/.test(flag) && !['--help', '--version', '--skip-meson'].includes(flag))
      .map((flag) => ({ flag, help: this.#outline.helpFor(flag) }));
    return [...new Map([...own, ...this.#declaredFlags()].map((entry) => [entry.flag, entry])).values()];
  }

  claims(arg: string): boolean {
    const isListed = this.#isInert(arg) || this.#declaredFlags().some(({ flag }) => flag === arg);
    return isListed || (this.#byScript && this.#outline.armFor(arg) !== undefined);
  }

  async run(facts: StageFacts, probes: Probes): Promise<CheckResults> {
    const [outline, catalogue, session] = [this.#outline, this.#catalogue, this.#session];
    const prelude = readPrelude(outline, facts, session.env);
    const { settings } = prelude;
    this.#reviewFlags(facts.args, settings);
    const surroundings = new Surroundings(outline, settings, facts, probes, session.inputs);
    surroundings.requireCompilerVersion();
    const engine = new Engine(catalogue, surroundings);
    const testsCxx = this.#byScript && outline.mentions('$TMPCXX');
    const [outcomes, cxxWorks] = await Promise.all([
      engine.decideAll(),
      !testsCxx || cxxLinks(surroundings, engine.bench),
    ]);
    const faults = faultsOf(outcomes);
    for (const { check, found } of outcomes.filter((outcome) => looksAtMachine(outcome.check)))
      session.reporter.status(`Checking ${check.name}: ${found ? 'YES' : 'NO'}`);
    if (!cxxWorks) settings.set('cxx', '');

    const { variables, options, files, machineWords } = await collectProducts(
      { outline, catalogue, settings, engine },
      outcomes,
    );
    const isFound = (name: string): boolean => outcomes.some(({ check, found }) => found && check.name === name);
    const described = describeTargets(outline, settings, facts, isFound);
    if (described) variables.set('TARGET_DIRS', described.targets.join(' '));
    if (!cxxWorks && outline.writes('CXX')) variables.set('CXX', '');
    const handOver = this.#byScript ? readHandOver(outline, prelude) : { options: [], unreadable: [] };
    for (const name of handOver.unreadable.filter((unread) => !options.some((option) => option.name === unread))) {
      const message = `this tree's configure computes the option ${name} in a way that tsconfigure does not know`;
      const place = { file: outline.file, line: outline.mesonSetup?.line ?? 1 };
      session.reporter.warning({ message, place, remedy: `Pass -D${name}=VALUE. Or: ${DECLARE_REMEDY}` });
    }
    return {
      variables,
      mesonOptions: [...handOver.options, ...options],
      forwardedFlags: this.#byScript ? prelude.forwardedFlags : [],
      cpuFlagsInCompiler: !this.#byScript || outline.mentions('$cc $CPU_CFLAGS'),
      extraFlagsInMachineFile: !this.#byScript || outline.mentions('$EXTRA_CFLAGS'),
      cxxWorks,
      machineWords,
      faults,
      files: new Map([...files, ...(described?.files ?? [])]),
      reasons: outcomes.map((outcome) => reasonOf(outline, outcome)),
      finish: () => {
        if (outline.mentions('> config-poison.h')) writePoisonHeader(session);
      },
    };
  }

  #inertFlags(): string[] {
    return INERT_FLAGS.filter((flag) => this.#outline.mentions(`  ${flag}`) && !this.#outline.armFor(flag));
  }

  #isInert(arg: string): boolean {
    return this.#inertFlags().some((flag) => arg.startsWith(flag));
  }

  #declaredFlags(): CheckFlag[] {
    return this.#catalogue.expected.flatMap(({ name, flag, help = name }) =>
      flag && this.#catalogue.isDeclared(name)
        ? ['enable', 'disable'].map((verb) => ({ flag: `--${verb}-${flag}`, help }))
        : [],
    );
  }

  /** Refuses the arguments that cannot be given their meaning, and warns of all else that is unknown. */
  #reviewFlags(args: readonly string[], settings: Settings): void {
    const [outline, catalogue, { reporter }] = [this.#outline, this.#catalogue, this.#session];
    if (!this.#byScript) {
      const provided = new Set(catalogue.expected.flatMap(variablesOf));
      for (const warning of unknownVariables(outline.text, outline.file, provided)) reporter.warning(warning);
      for (const warning of undeclaredAlterations(outline, catalogue)) reporter.warning(warning);
      const lists = machineLists(outline.text);
      for (const { name, adds = {} } of catalogue.expected) {
        const remedy = 'Add to EXTRA_CFLAGS or EXTRA_LDFLAGS, or use "options".';
        for (const list of Object.keys(adds).filter((candidate) => !lists.has(candidate)))
          reporter.warning({ message: `the check ${name} adds to ${list}, which this tree does not have`, remedy });
      }
      return;
    }
    const arms = unknownArms(outline, catalogue);
    for (const arg of args) {
      const arm = arms.find(({ patterns }) => patterns.some((pattern) => globMatches(pattern, arg)));
      if (arm) {
        const message = `this tree's configure takes ${flagOfArm(arm)}, but tsconfigure does not know what it does`;
        failUsage(message, { place: { file: outline.file, line: arm.line }, remedy: DECLARE_REMEDY });
      }
      const body = outline.armFor(arg)?.body ?? [];
      const obsolete = body.length > 0 && body.every((part) => part.kind === 'command' && part.words[0] === 'echo');
      if (obsolete || this.#isInert(arg)) reporter.warning({ message: `${arg} has no effect on this tree` });
    }
    const members = catalogue.expected.flatMap(({ listed }) => listed ?? []);
    for (const setting of new Set(members.map((member) => member.setting))) {
      const known = members.flatMap((member) => (member.setting === setting ? member.word : []));
      const stranger = listOf(settings, setting).find((word) => !known.includes(word.replace(/^try-/, '')));
      if (stranger !== undefined)
        failUsage(`${settings.flagOf(setting) ?? setting} names ${stranger}, which tsconfigure does not know`, {
          remedy: `Choose from ${known.join(', ')}.`,
        });
    }
    for (const warning of warningsOfUnknown(outline, catalogue, arms)) reporter.warning(warning);
  }
}

/** Nothing, if the tree leaves all checks to Meson and none is declared. */
export function openChecks(
  { script, sourceDir, extra = [] }: { script: string; sourceDir: string; extra?: readonly Check[] | undefined },
  session: ChecksSession,
): OpenChecks | undefined {
  if (extra.length === 0 && !makesOwnChecks(script)) return undefined;
  return new TreeChecks(new Outline(join(sourceDir, 'configure'), script), extra, session);
}
