/** The targets that every build has: all, test, install, clean, and build.ninja itself. */
import { optionValue } from '../../graph/build.ts';
import { isWithin, relativePath } from '../../graph/files.ts';
import { isBuildTarget, outputPaths } from '../../graph/targets.ts';
import { SELF_COMMAND } from '../../host/installation.ts';
import { CONSISTENCY_STAMP } from '../../host/journal.ts';
import { importLibraryPath } from '../flags/link.ts';
import { internalCommand } from '../ninja/commands.ts';
import { ALWAYS, type Writer } from './context.ts';
import { writeCoverage } from './coverage.ts';
import { writeAction } from './run.ts';

export interface Prerequisites {
  readonly testPrerequisites: readonly string[];
  readonly benchmarkPrerequisites: readonly string[];
  readonly installPrerequisites: readonly string[];
  /** Absolute paths of all that the configuration was made from. */
  readonly inputs: readonly string[];
}

const LEFTOVERS = 'meson-private/tsconfigure-leftovers.json';

/** `ninja -t clean` removes neither folders nor files that no edge names. */
function writeClean(writer: Writer): void {
  const { targets, ninja } = writer.layout.graph;
  const leftovers = targets.flatMap((target) => {
    if (!isBuildTarget(target)) return outputPaths(target);
    return (target.type !== 'static_library' && importLibraryPath(target)) || [];
  });
  writer.outputs.write(LEFTOVERS, JSON.stringify(leftovers));
  const implicit = [
    writeAction(writer, 'clean-ctlist', {
      command: internalCommand('remove-listed', LEFTOVERS),
      description: 'Cleaning custom targets',
    }),
    ...(optionValue(writer.layout.graph, 'b_coverage') ? writeCoverage(writer) : []),
  ];
  writeAction(writer, 'clean', { command: [ninja, '-t', 'clean'], description: 'Cleaning', implicit });
}

function writeRegeneration({ ninja, commands, layout }: Writer, read: readonly string[]): void {
  const { sourceDir, buildDir } = layout.graph;
  const near = (path: string) => (isWithin(sourceDir, path) ? relativePath(buildDir, path) : layout.local(path));
  const inputs = [...new Set([...read.map(near), CONSISTENCY_STAMP])].filter((path) => !ninja.produces(path));
  const rule = ninja.rule('REGENERATE_BUILD', () => ({
    command: `${commands.words([...SELF_COMMAND, 'regenerate', '.'])} $FLAGS`,
    description: 'Regenerating build files',
    generator: '1',
    pool: 'console',
  }));
  ninja.build({ outputs: ['build.ninja'], rule, inputs, variables: { FLAGS: '--by-ninja' } });
  ninja.build({ outputs: ['reconfigure'], rule, inputs: [ALWAYS] });
  ninja.mayVanish(inputs);
}

export function writeHousekeeping(writer: Writer, needs: Prerequisites): void {
  const { ninja, layout } = writer;
  const byDefault = layout.graph.targets.flatMap((target) => (target.buildByDefault ? outputPaths(target) : []));
  ninja.phony(ALWAYS, []);
  ninja.phony('all', [...new Set([...byDefault, ...needs.installPrerequisites])]);
  ninja.phony('meson-test-prereq', needs.testPrerequisites);
  ninja.phony('meson-benchmark-prereq', needs.benchmarkPrerequisites);
  const action = (name: string, words: readonly string[], description: string, implicit: readonly string[]) =>
    writeAction(writer, name, { command: [...SELF_COMMAND, ...words], description, implicit });
  const isOn = (option: string) => optionValue(layout.graph, option) === true;
  const logs = [...(isOn('errorlogs') ? ['--print-errorlogs'] : []), ...(isOn('stdsplit') ? [] : ['--no-stdsplit'])];
  const test = ['meson', 'test', '--no-rebuild', ...logs];
  action('test', test, 'Running all tests', ['all', 'meson-test-prereq']);
  action('benchmark', [...test, '--benchmark'], 'Running the benchmarks', ['all', 'meson-benchmark-prereq']);
  action('install', ['meson', 'install', '--no-rebuild'], 'Installing files', ['all']);
  action('uninstall', ['uninstall'], 'Uninstalling files', []);
  writeClean(writer);
  writeRegeneration(writer, needs.inputs);
  ninja.default('all');
}
