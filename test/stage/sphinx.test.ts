import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { exec, scratch, writeTree } from '../support/index.ts';
import { configureTree, OLDER_TREE, pathWith, TOOLCHAIN } from './tree.ts';

/** Like QEMU's, this makes a trial of its own, which the stage's answers. */
const manual = (program) => `sphinx = find_program(${program}, required: get_option('docs'))
tmpdir = meson.current_build_dir()
seen += {'docs': sphinx.found() and run_command(sphinx, '-c', '.', '-b', 'html', tmpdir / 'sphinx', tmpdir / 'sphinx/out', check: false).returncode() == 0}
`;
const configuration = { 'docs/conf.py': "needs_sphinx = '3.4'\n" };
const LAYOUTS = {
  'beside Python': { ...configuration, 'docs/meson.build': manual("fs.parent(python.full_path()) / 'sphinx-build'") },
  'in an option': {
    ...OLDER_TREE,
    ...configuration,
    'docs/meson.build': manual("get_option('sphinx_build') + (get_option('docs').disabled() ? 'none' : '')"),
  },
};

const standIn = (version, complaint = '') =>
  `#!/bin/sh\ntest "$1" = --version && { echo "sphinx-build ${version}"; exit; }\necho "${complaint}" >&2\ntest -z "${complaint}"\n`;

/** A Python that sees no installed package, but those in `modules`. */
const barePython = (modules = {}) => ({ flag: '--python=/usr/bin/python3 -S -s', PYTHONPATH: scratch(modules) });

function configureWith(scripts, flags, files = LAYOUTS['beside Python'], modules = {}) {
  const { flag, PYTHONPATH } = barePython(modules);
  return configureTree([flag, '--target-list=arm-softmmu', ...flags], files, {
    env: { PATH: pathWith(TOOLCHAIN, scripts), PYTHONPATH },
  });
}

const FAULTS = [
  ['Sphinx is not installed', undefined, 'No module named sphinx'],
  ['Sphinx 1.8.5 is too old; this tree needs 3.4 or later', standIn('1.8.5'), 'sphinx-build 1.8.5'],
  [
    'Sphinx runs on an old Python',
    standIn('4.0.0', 'This needs a Sphinx that uses Python 3.8'),
    'a Sphinx that uses Python 3.8',
  ],
  [
    'the Sphinx theme sphinx_rtd_theme is missing',
    standIn('5.3.0', 'sphinx_rtd_theme is nowhere'),
    'sphinx_rtd_theme is nowhere',
  ],
  ["Sphinx fails on this tree's docs/conf.py", standIn('5.3.0', 'something else'), 'something else'],
];

describe.for(Object.entries(LAYOUTS))('with Sphinx expected %s', ([, files]) => {
  test.for(FAULTS)('"%s" skips the manual, and is fatal with --enable-docs', ([message, script, quotation]) => {
    const scripts = script ? { 'sphinx-build': script } : {};
    const skipped = configureWith(scripts, [], files);
    expect([skipped.status, skipped.seen.docs], skipped.output).toEqual([0, 'false']);
    expect(skipped.stdout).toContain(`Documentation is skipped: ${message}`);
    expect(skipped.stdout).toContain(quotation);
    const fatal = configureWith(scripts, ['--enable-docs'], files);
    expect(fatal).toMatchObject({ status: 1, stderr: expect.stringContaining(message) });
    expect(fatal.stderr).toContain(quotation);
  });

  test('--sphinx-build comes before sphinx-build-3, and that before sphinx-build', () => {
    const scripts = { 'sphinx-build': standIn('1.0'), 'sphinx-build-3': standIn('5.0.0'), mine: standIn('2.0') };
    expect(configureWith(scripts, [], files).seen.docs).toBe('true');
    expect(configureWith(scripts, ['--sphinx-build=mine'], files).stdout).toContain('Sphinx 2.0 is too old');
  });
});

test('the Python on the first line of the program is checked', () => {
  const folder = scratch({
    'python2.7': '#!/bin/sh\ntest "$1" = -B && printf "2.7.18\\n\\n\\n\\n\\n" || echo "sphinx-build 3.5.0"\n',
  });
  const { stdout } = configureWith({ 'sphinx-build': `#!${folder}/python2.7\n` }, []);
  expect(stdout).toContain('Sphinx runs on an old Python, 2.7.18; this tree needs 3.8 or later');
});

test("Python's module serves as a last resort, is tried once, and is tried again when it changes", () => {
  const log = join(scratch({ log: '' }), 'log');
  const module = (version) => ({
    'sphinx/__main__.py': `import sys\nprint("sphinx ${version}")\nif "html" in sys.argv: open(${JSON.stringify(log)}, "a").write("x")\n`,
  });
  const { flag, PYTHONPATH } = barePython(module('7.1.0'));
  const env = { PATH: pathWith(TOOLCHAIN), PYTHONPATH, PYTHONDONTWRITEBYTECODE: '1' };
  const { seen, build } = configureTree([flag], LAYOUTS['beside Python'], { env });
  expect([seen.docs, readFileSync(log, 'utf8')]).toEqual(['true', 'x']);
  expect(exec([join(build, 'pyvenv/bin/sphinx-build'), '--version'], { env }).stdout).toBe('sphinx 7.1.0\n');
  exec([join(build, 'config.status')], { env });
  const trials = readFileSync(log, 'utf8');
  exec([join(build, 'config.status')], { env });
  expect(readFileSync(log, 'utf8')).toBe(trials);
  writeTree(PYTHONPATH, module('1.1.0'));
  expect(exec([join(build, 'config.status')], { env }).stdout).toContain('Sphinx 1.1.0 is too old');
});
