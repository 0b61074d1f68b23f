import { existsSync, mkdirSync, readdirSync, readFileSync, readlinkSync, statSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { exec, needs, scratch, tsconfigure, writeTree } from '../support/index.ts';
import { configureTree, OLDER_TREE, QUIET, STYLES, TREE } from './tree.ts';

const PLAIN = { 'meson.build': "project('plain')" };
const FLAGS = [...QUIET, '--target-list=arm-softmmu'];

test('a run at the source root builds in build/, and make there goes on to it', () => {
  const cwd = scratch(TREE);
  expect(tsconfigure(FLAGS, { cwd }).status).toBe(0);
  expect(exec(['make', '-s'], { cwd }).stdout).toBe('arm-softmmu\n');
  writeTree(cwd, { 'build/notes.txt': 'mine' });
  expect(tsconfigure(FLAGS, { cwd }).status).toBe(0);
  expect(existsSync(join(cwd, 'build/notes.txt'))).toBe(true);
});

test('the source is the parent directory, or the one that the build directory was made for', () => {
  const source = scratch(PLAIN);
  mkdirSync(join(source, 'out'));
  expect(tsconfigure([], { cwd: join(source, 'out') }).status).toBe(0);
  const cwd = scratch();
  expect(tsconfigure([], { cwd })).toMatchObject({ status: 2, stderr: expect.stringContaining('--source-path') });
  expect(tsconfigure([`--source-path=${source}`], { cwd }).status).toBe(0);
  expect(tsconfigure([], { cwd }).status).toBe(0);
  expect(tsconfigure([`--source-path=${scratch(PLAIN)}`], { cwd }).stderr).toContain('of another source tree');
  expect(tsconfigure(['--build-dir=.'], { cwd: source }).stderr).toContain('cannot be the source directory');
});

test("nothing of somebody else's is changed", () => {
  const cwd = scratch({ ...PLAIN, 'build/thesis.tex': 'years', 'other/Makefile': 'all:' });
  expect(tsconfigure([], { cwd })).toMatchObject({ status: 1, stderr: expect.stringContaining('did not make it') });
  expect(tsconfigure(['--build-dir=other'], { cwd }).stderr).toContain('Makefile of another project');
  expect([readdirSync(join(cwd, 'build')), readdirSync(join(cwd, 'other'))]).toEqual([['thesis.tex'], ['Makefile']]);

  const build = scratch({ 'scripts/mine.sh': 'mine' });
  expect(tsconfigure([`--source-path=${scratch(TREE)}`, ...FLAGS], { cwd: build }).stderr).toContain('is in the way');
  expect(readFileSync(join(build, 'scripts/mine.sh'), 'utf8')).toBe('mine');
});

test('a directory that Meson configured is taken over', (context) => {
  needs(context, 'meson', 'ninja');
  const cwd = scratch({
    'meson.build': "project('p', 'c')\nexecutable('p', 'p.c')",
    'p.c': 'int main(void) { return 0; }',
  });
  expect(exec(['meson', 'setup', 'build'], { cwd }).status).toBe(0);
  expect(tsconfigure([], { cwd }).status).toBe(0);
  expect(exec(['ninja', '-C', 'build'], { cwd }).status).toBe(0);
  expect(exec(['ninja', '-C', 'build'], { cwd }).stdout).toContain('no work to do');
});

test.for([
  ['a b', 'a space'],
  ['a:b', 'a colon'],
  ['a$b', '"$"'],
  ["bob's", `"'"`],
  ['größe', undefined],
])('a path with %s builds, and says what make cannot take', ([name, character], context) => {
  needs(context, 'ninja');
  const root = join(scratch(), name);
  const [source, build] = [writeTree(join(root, 'source'), TREE), join(root, 'build')];
  const { status, stderr } = tsconfigure([`--source-path=${source}`, `--build-dir=${build}`, ...FLAGS]);
  expect([status, stderr]).toEqual([0, character ? expect.stringContaining(`cannot work with ${character}`) : '']);
  expect(exec(['ninja', '-C', build]).status).toBe(0);
  expect(exec([join(build, 'pyvenv/bin/python3'), '-c', 'import sys; print(sys.prefix)']).output).toBe(
    `${build}/pyvenv\n`,
  );
});

test.for(STYLES)(
  'the %s style builds where both paths are awkward, and again from config.status',
  ([, tree], context) => {
    needs(context, 'ninja');
    const root = join(scratch(), `a b:c $d #e (f) [*] it's`);
    const [source, build] = [writeTree(join(root, 'the source'), tree), join(root, 'the build')];
    const first = tsconfigure([`--source-path=${source}`, `--build-dir=${build}`, ...FLAGS]);
    expect(first.status, first.output).toBe(0);
    expect(exec([join(build, 'config.status')]).status).toBe(0);
    expect(exec(['ninja', '-C', build]).status).toBe(0);
    expect(tsconfigure(['print', 'SRC_PATH'], { cwd: build }).stdout).toBe(`SRC_PATH=${source}\n`);
    expect(readlinkSync(join(build, 'scripts'))).toBe(join(source, 'scripts'));
  },
);

test('config-host.mak ends up newer than a script that was touched, or make would configure forever', () => {
  const { source, build } = configureTree();
  const mak = join(build, 'config-host.mak');
  utimesSync(mak, 1000, 1000);
  exec([join(build, 'config.status')]);
  expect(statSync(mak).mtimeMs).toBeGreaterThan(statSync(join(source, 'configure')).mtimeMs);
  expect(statSync(mak).mtimeMs).toBeLessThanOrEqual(statSync(join(build, 'build.ninja')).mtimeMs);
});

test("outside a checkout, an empty submodule is refused in the tree's words", () => {
  const { status, stderr } = configureTree([], { '.gitmodules': '' }, { tree: OLDER_TREE });
  expect([status, stderr]).toEqual([1, expect.stringContaining('ui/keycodemapdb is not checked out')]);
});

test('a git checkout gets its submodules, unless downloads are off', (context) => {
  needs(context, 'git');
  const env = { GIT_ALLOW_PROTOCOL: 'file', GIT_CONFIG_GLOBAL: '/dev/null' };
  const git = (cwd, words) =>
    expect(exec(['git', '-c', 'user.name=t', '-c', 'user.email=t@t', ...words.split(' ')], { cwd, env }).status).toBe(
      0,
    );
  const [part, origin, clone] = [scratch({ README: '' }), scratch(OLDER_TREE), scratch()];
  for (const words of ['init', 'add .', 'commit -m part']) git(part, words);
  for (const words of ['init', `submodule add ${part} ui/keycodemapdb`, 'add .', 'commit -m whole']) git(origin, words);
  git(clone, `clone ${origin} .`);
  expect(tsconfigure([...FLAGS, '--disable-download'], { cwd: clone, env }).stderr).toContain(
    'submodule update --init ui/keycodemapdb',
  );
  expect(tsconfigure(FLAGS, { cwd: clone, env })).toMatchObject({ status: 0 });
  expect(existsSync(join(clone, 'ui/keycodemapdb/README'))).toBe(true);
});
