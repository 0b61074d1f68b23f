import { lstatSync, readdirSync, readFileSync, readlinkSync } from 'node:fs';
import { join, relative } from 'node:path';
import { configureProject, exec } from '../support/index.ts';

const HEADERS = 30;

/** Its program prints the option `n` twice over, from the command line and from many headers, so a mixture shows. */
const files = {
  'meson_options.txt': "option('n', type: 'integer', value: 0)\noption('fail', type: 'boolean', value: false)\n",
  'meson.build': `project('p', 'c')
n = get_option('n')
foreach index : range(${HEADERS})
  configure_file(output: f'h@index@.h', configuration: {f'H@index@': n})
endforeach
assert(not get_option('fail'), 'asked to fail')
executable('show', 'show.c', c_args: f'-DN=@n@')
`,
  'show.c': `#include <stdio.h>
${Array.from({ length: HEADERS }, (_, index) => `#include "h${index}.h"\n#if H${index} != N\n#error mixed\n#endif`).join('\n')}
int main(void) { printf("%d", N); return 0; }
`,
};

export const numberedProject = () => configureProject(files);

/** Builds, and returns the number that the program was built with. */
export function builtNumber(build) {
  const { status, output } = exec(['ninja', '-C', build]);
  if (status !== 0) throw new Error(output);
  return Number(exec([join(build, 'show')]).stdout);
}

/** Every file of a build directory, but for the logs. */
export function snapshot(build) {
  const entries = readdirSync(build, { recursive: true, withFileTypes: true }).filter((entry) => !entry.isDirectory());
  const paths = entries
    .map((entry) => join(entry.parentPath, entry.name))
    .filter((path) => !path.includes('meson-logs'));
  const content = (path) => (lstatSync(path).isSymbolicLink() ? readlinkSync(path) : readFileSync(path, 'latin1'));
  return Object.fromEntries(paths.map((path) => [relative(build, path), content(path)]));
}
