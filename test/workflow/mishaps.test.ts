import { cpSync, existsSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { makeDirectory, touch } from '../../src/host/files.ts';
import { configureProject, scratch, tsconfigure, writeTree } from '../support/index.ts';

const PROJECT = { 'meson.build': "project('p')\n" };

test('a touched file is never older than one written just before', () => {
  const root = scratch();
  const time = (name) => statSync(join(root, name), { bigint: true }).mtimeNs;
  for (let round = 0; round < 300; round++) {
    // Linux gives a file a finer time once its last one has been read.
    if (round > 0) time('input');
    writeFileSync(join(root, 'input'), 'x');
    touch(join(root, 'output'));
    expect(time('output')).toBeGreaterThanOrEqual(time('input'));
  }
});

test.runIf(process.platform === 'linux')('a directory that cannot be made is an error, not a hang', () => {
  expect(() => makeDirectory('/proc/none/below')).toThrow(/mkdir/);
});

test('a copied or damaged build directory names the way forward, and that works', () => {
  const { source, build } = configureProject(PROJECT);
  const copy = `${build}-copy`;
  cpSync(build, copy, { recursive: true });
  for (const command of ['build', 'test', 'install'])
    expect(tsconfigure(['-C', copy, command]).stderr).toMatch(/moved or copied[\s\S]*regenerate/);
  writeTree(copy, { 'meson-private/tsconfigure-undo/log': 'tsconfigure undo log 1\n\0\0\n' });
  expect(tsconfigure(['regenerate', '-C', copy]).status).toBe(0);
  expect(tsconfigure(['build'], { cwd: copy }).status).toBe(0);

  rmSync(join(build, 'build.ninja'));
  expect(tsconfigure(['build'], { cwd: build }).stderr).toContain('has lost its build.ninja');
  renameSync(source, `${source}-moved`);
  const gone = tsconfigure(['regenerate', '--json'], { cwd: join(build, 'meson-info') });
  expect(JSON.parse(gone.stdout).errors[0].message).toContain('is gone');
  expect(tsconfigure(['regenerate', '--source-path', '../source-moved'], { cwd: build }).status).toBe(0);
});

test('every command with --json fails in JSON', () => {
  const { status, stdout } = tsconfigure(['options', '--json'], { cwd: scratch() });
  expect({ status, ...JSON.parse(stdout) }).toMatchObject({ status: 1, ok: false });
});

test('a tilde is the home directory, and a backslash is refused by name', () => {
  const home = scratch({ 'source/meson.build': PROJECT['meson.build'] });
  const run = (build) => tsconfigure(['--source-path=~/source', `--build-dir=${build}`], { env: { HOME: home } });
  expect(run('~/build').status).toBe(0);
  expect(existsSync(join(home, 'build/build.ninja'))).toBe(true);
  expect(run('~/a\\b').stderr).toContain('backslash');
});

test('a line end in a quoted macro stays inside its string', () => {
  const { build } = configureProject(
    {
      'meson.build': `project('p')
data = configuration_data()
data.set_quoted('PREFIX', get_option('prefix'))
configure_file(output: 'c.h', configuration: data)
`,
    },
    ['--prefix=/a\n#error'],
  );
  expect(readFileSync(join(build, 'c.h'), 'utf8')).toContain('"/a\\n#error"');
});

test('errors of the file system, and paths that Ninja misreads, are put in plain words', () => {
  const root = scratch({ 'source/meson.build': PROJECT['meson.build'], file: '' });
  const run = (build) => tsconfigure(['--source-path=source', `--build-dir=${build}`], { cwd: root }).stderr;
  expect(run('file/build')).toMatch(/^error: cannot make the directory \S+: not a directory\n.*Choose another/);
  expect(run('a&b')).toContain('where a path holds &');
});

test("regenerate finds a preset's directory", () => {
  const config = { presets: { one: { buildDir: 'out/one' } } };
  const cwd = scratch({ ...PROJECT, 'tsconfigure.config.json': JSON.stringify(config) });
  expect(tsconfigure(['--preset', 'one'], { cwd }).status).toBe(0);
  expect(tsconfigure(['regenerate', '--preset', 'one'], { cwd }).status).toBe(0);
});

test('a wrong value blames its flag, and no line of the project', () => {
  const { status, stderr } = configureProject(PROJECT, ['-Dwerror=maybe']);
  expect([status, stderr]).toEqual([1, expect.stringMatching(/^error: .*\n {2}set by -Dwerror=maybe/)]);
});
