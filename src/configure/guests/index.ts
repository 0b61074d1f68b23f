/** Everything about guest code. Only make needs it, so it is probed while the project is evaluated. */
import { MINIMUM_GDB } from '../../../build-defs/guests.ts';
import { findOnPath } from '../../host/path-search.ts';
import { join } from '../../host/paths.ts';
import type { Probes } from '../../probe/types.ts';
import { renderMakefile, type Variables } from '../build-directory/makefiles.ts';
import { commandOf, type StageContext, startEarly } from '../context.ts';
import { Script } from '../script.ts';
import type { Debugger } from './debugger.ts';
import { planFirmware } from './firmware.ts';
import { planGuestTests } from './tcg-tests.ts';
import { findContainerEngine, type GuestContext } from './toolchains.ts';

export interface Guests {
  readonly firmware: readonly string[];
  /** The targets whose tests have a compiler. */
  readonly tested: readonly string[];
  readonly engine: string | undefined;
  readonly variables: Variables;
}

export const NO_GUESTS: Guests = { firmware: [], tested: [], engine: undefined, variables: {} };

/** The tests do without a tool that was named in vain, so that is only a warning. */
export function warnOfMissingTools(
  { settings: { flags }, session, cwd }: StageContext,
  gdb: Debugger | undefined,
): void {
  const warn = (message: string): void => session.reporter.warning({ message });
  if (flags.value('--gdb') && !gdb)
    warn(`${flags.last('--gdb')?.text} is not gdb ${MINIMUM_GDB} or later, so its tests are left out`);
  for (const { spec, text, value } of flags.all('--cross-cc-ARCH', '--cross-prefix-ARCH')) {
    const names = spec.name === '--cross-cc-ARCH' ? [value] : [`${value}gcc`, `${value}as`];
    if (!value || names.some((name) => findOnPath(commandOf(name, cwd)[0] ?? '', session.env))) continue;
    warn(`${text}: there is no program "${names[0]}"`);
  }
}

/** Starts the probes. The returned function waits for them, and writes the files. */
export function startGuests(
  stage: Omit<GuestContext, 'guestScript'>,
  targets: readonly string[],
  gdb: Debugger | undefined,
  probes: Probes,
): () => Promise<Guests> {
  const { tree, script, session } = stage;
  const file = join(tree.sourceDir, 'tests/tcg/configure.sh');
  const text = session.inputs.readIfPresent(file);
  const context: GuestContext = { ...stage, guestScript: text === undefined ? script : new Script(file, text) };
  const firmwarePlan = startEarly(probes, (view) => planFirmware(context, targets, view), 'last');
  const testPlans = (tree.has('tests/tcg') ? targets : []).map((target) =>
    startEarly(probes, (view) => planGuestTests(context, target, gdb, view), 'last'),
  );
  return async () => {
    const firmware = await firmwarePlan();
    const tests = [];
    for (const plan of testPlans) tests.push(...[(await plan()) ?? []].flat());
    const named = stage.settings.flags.last('--container-engine', '--container-command');
    const engine = named ? await findContainerEngine(context, probes) : tests.find((found) => found.engine)?.engine;
    for (const { files } of [firmware, ...tests])
      for (const [path, content] of files) session.outputs.write(path, content);
    for (const { links } of tests) for (const [path, target] of links) session.outputs.link(path, target);
    if (script.mentions('Makefile.prereqs')) {
      session.outputs.write(
        'Makefile.prereqs',
        renderMakefile(
          {},
          tests.flatMap(({ rules }) => rules),
        ),
      );
    }
    return {
      firmware: firmware.directories,
      tested: tests.map(({ target }) => target),
      engine,
      variables: firmware.variables,
    };
  };
}
