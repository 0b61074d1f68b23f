/** The targets that `b_coverage` adds: reports through gcovr, and the removal of what was recorded. */

import { makeDirectory } from '../../host/files.ts';
import { escapeRegExp } from '../../host/text.ts';
import { when } from '../flags/options.ts';
import { internalCommand } from '../ninja/commands.ts';
import type { Writer } from './context.ts';
import { writeAction } from './run.ts';

const HTML_DIRECTORY = 'meson-logs/coveragereport';

const REPORTS = {
  html: ['--html-details', '--output', `${HTML_DIRECTORY}/index.html`],
  text: ['--output', 'meson-logs/coverage.txt'],
  xml: ['--xml', '--output', 'meson-logs/coverage.xml'],
};

/** Returns the targets that `clean` has to run too. */
export function writeCoverage(writer: Writer): string[] {
  const { layout, ninja } = writer;
  const { sourceDir, buildDir, projects, toolchains } = layout.graph;
  const clang = Object.values(toolchains.host.compilers).some(({ id }) => id === 'clang');
  const subprojects = escapeRegExp(`${sourceDir}/${projects[0]?.subprojectDir}/`);
  const gcovr = [
    'gcovr',
    buildDir,
    '--root',
    sourceDir,
    '--exclude',
    subprojects,
    ...when(clang, '--gcov-executable', 'llvm-cov gcov'),
  ];
  makeDirectory(layout.absolute(HTML_DIRECTORY));
  const reports = Object.entries(REPORTS).map(([format, flags]) =>
    writeAction(writer, `coverage-${format}`, {
      command: [...gcovr, ...flags],
      description: `Writing ${flags.at(-1)}`,
    }),
  );
  ninja.phony('coverage', reports);
  return ['gcda', 'gcno'].map((suffix) =>
    writeAction(writer, `clean-${suffix}`, {
      command: internalCommand('remove-suffix', `.${suffix}`),
      description: `Deleting ${suffix} files`,
    }),
  );
}
