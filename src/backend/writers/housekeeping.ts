/** The targets that every build has: all, test, install, clean, and build.ninja itself. */
import { isWithin, relativePath } from '../../graph/files.ts';
import { isBuildTarget, outputPaths } from '../../graph/targets.ts';
import { SELF_COMMAND } from '../../host/installation.ts';
import { CONSISTENCY_STAMP } from '../../host/journal.ts';
import { importLibraryPath } from '../flags/link.ts';
import { internalCommand } from '../ninja/commands.ts';
import { ALWAYS, type Writer } from './context.ts';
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
  const { targets, options, ninja } = writer.layout.graph;
  const leftovers = targets.flatMap((target) => {
    if (!isBuildTarget(target)) return outputPaths(target);
    return (target.type !== 'static_library' && importLibraryPath(target)) || [];
  });
  writer.outputs.write(LEFTOVERS, JSON.stringify(leftovers));
  const quietly = (name: string, command: readonly string[], description: string, implicit: string[] = []): string => {
    writeAction(writer, name, { command, description, implicit, console: false });
    return name;
  };
  const first = [quietly('clean-ctlist', internalCommand('remove-listed', LEFTOVERS), 'Cleaning custom targets')];
  if (options.some(({ name, value }) => name === 'b_coverage' && value === true)) {
    for (const suffix of ['gcda', 'gcno']) {
      first.push(
        quietly(`clean-${suffix}`, internalCommand('remove-suffix', `.${suffix}`), `Deleting ${suffix} files`),
      );
    }
  }
  quietly('clean', [ninja, '-t', 'clean'], 'Cleaning', first);
}

function writeRegeneration({ ninja, commands, layout }: Writer, read: readonly string[]): void {
  const { sourceDir, buildDir } = layout.graph;
  const near = (path: string) => (isWithin(sourceDir, path) ? relativePath(buildDir, path) : layout.local(path));
  const inputs = [...new Set([...read.map(near), CONSISTENCY_STAMP])].filter((path) => !ninja.produces(path));
  const rule = ninja.rule('REGENERATE_BUILD', () => ({
    command: commands.words([...SELF_COMMAND, 'regenerate', '.']),
    description: 'Regenerating build files',
    generator: '1',
    pool: 'console',
  }));
  ninja.build({ outputs: ['build.ninja'], rule, inputs });
  ninja.build({ outputs: ['reconfigure'], rule, inputs: [ALWAYS] });
  // With this edge a deleted input makes Ninja configure again; without it, Ninja would stop.
  ninja.build({ outputs: inputs, rule: 'phony' });
}

export function writeHousekeeping(writer: Writer, needs: Prerequisites): void {
  const { ninja, layout } = writer;
  const byDefault = layout.graph.targets.flatMap((target) => (target.buildByDefault ? outputPaths(target) : []));
  ninja.phony(ALWAYS, []);
  ninja.phony('all', [...new Set([...byDefault, ...needs.installPrerequisites])]);
  ninja.phony('meson-test-prereq', needs.testPrerequisites);
  ninja.phony('meson-benchmark-prereq', needs.benchmarkPrerequisites);
  const action = (name: string, words: readonly string[], description: string, implicit: readonly string[]): void =>
    writeAction(writer, name, { command: [...SELF_COMMAND, ...words], description, implicit });
  const isOn = (option: string) => layout.graph.options.some(({ name, value }) => name === option && value === true);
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
