// Output that cannot be written is an error that names it, and the last good configuration stays whole.
import { chmodSync, existsSync, lstatSync, readFileSync, statSync, symlinkSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { beforeEach, describe, expect, test } from 'vitest';
import { CONSISTENCY_STAMP } from '../../src/host/journal.ts';
import { snapshot } from '../pipeline/project.ts';
import { configureTree } from '../stage/tree.ts';
import { cli, configureProject, exec, needs, scratch, tsconfigure, writeTree } from '../support/index.ts';

const FULL = '/dev/full';
const PROJECT = {
  'meson_options.txt': "option('n', type: 'integer', value: 0)\n",
  'meson.build': `project('p')
configure_file(output: 'n.h', configuration: {'N': get_option('n')})
install_data('data')
test('t', find_program('true'))
`,
  data: 'x'.repeat(100_000),
};

const inShell = (script, args, options) => exec(['sh', '-c', script, 'sh', process.execPath, cli, ...args], options);

beforeEach((context) => {
  needs(context, 'ninja', 'sh');
  if (!existsSync(FULL)) context.skip(`needs ${FULL}`);
});

describe('standard output', () => {
  test('that is full fails every command', () => {
    const { build } = configureProject(PROJECT);
    const commands = ['--version', 'help', 'options --json', 'targets --json', 'build', 'test', 'report -o -'];
    for (const command of commands) {
      const { status, stderr } = inShell(`"$@" >${FULL}`, command.split(' '), { cwd: build });
      expect([command, status]).toEqual([command, 1]);
      expect(stderr).toContain('error: cannot write to standard output: no space left on device');
    }
  });

  test('that takes only a part is a failure too', () => {
    const { build } = configureProject(PROJECT);
    const { status, stderr } = inShell('ulimit -f 1; "$@" >out.json', ['options', '--json'], { cwd: build });
    expect([status, stderr]).toEqual([1, expect.stringContaining('file too large')]);
  });

  test('whose reader has left is none', () => {
    const { build } = configureProject(PROJECT);
    const { stderr } = inShell('{ "$@"; echo "status $?" >&2; } | true', ['options', '--json'], { cwd: build });
    expect(stderr).toBe('status 0\n');
  });

  test.each([[[]], [['--json']]])('that is full undoes a configure run %j', (flags) => {
    const { build } = configureProject(PROJECT);
    const before = snapshot(build);
    expect(inShell(`"$@" >${FULL}`, ['regenerate', build, '-Dn=1', ...flags]).status).toBe(1);
    expect(snapshot(build)).toEqual(before);
  });
});

describe('a file that cannot be written is named', () => {
  test('in the build directory, whichever is the first that is too large', () => {
    const { build } = configureProject(PROJECT);
    const before = snapshot(build);
    for (const blocks of [0, 1, 4]) {
      const { status, stderr } = inShell(`ulimit -f ${blocks}; "$@"`, ['regenerate', build, '-Dn=1']);
      expect([status, stderr]).toEqual([1, expect.stringMatching(/cannot write \/.*\/build\/.*[^~]: file too large/)]);
      expect(snapshot(build)).toEqual(before);
    }
  });

  test('a report, whose device is not replaced', () => {
    const { build } = configureProject(PROJECT);
    const link = join(scratch(), 'report.html');
    symlinkSync(FULL, link);
    const { status, stderr } = tsconfigure(['report', '-C', build, '-o', link]);
    expect([status, stderr]).toEqual([1, expect.stringContaining(`cannot write ${link}: no space left on device`)]);
    expect(lstatSync(link).isSymbolicLink()).toBe(true);
  });

  test('the step summary, without hiding an error of the run', () => {
    const env = { GITHUB_ACTIONS: 'true', GITHUB_STEP_SUMMARY: FULL };
    const passing = configureProject(PROJECT, [], { env });
    expect([passing.status, passing.stderr]).toEqual([1, expect.stringContaining(`error: cannot write ${FULL}`)]);
    const failing = configureProject({ 'meson.build': "project('p')\nerror('mine')" }, ['--json'], { env });
    expect(JSON.parse(failing.stdout).errors[0].message).toContain('mine');
    expect(failing.stderr).toContain(`warning: cannot write ${FULL}`);
  });

  test('an installed file', () => {
    const { build } = configureProject(PROJECT);
    const destdir = scratch();
    const args = ['install', '--no-rebuild', '-C', build, `--destdir=${destdir}`];
    const { status, stderr } = inShell('ulimit -f 20; "$@"', args);
    expect([status, stderr]).toEqual([1, expect.stringMatching(`to ${destdir}/.*/data: file too large`)]);
  });

  test('the probe cache, which fails no run', (context) => {
    needs(context, 'cc');
    const cache = join(scratch({ file: '' }), 'file/cache');
    const env = { TSCONFIGURE_CACHE_DIR: cache };
    const { status, stdout } = configureProject({ 'meson.build': "project('p', 'c')" }, [], { env });
    expect([status, stdout]).toEqual([0, expect.stringMatching(`cache was not saved: .*${cache}`)]);
  });
});

test('a failed run puts back depfiles and modes', () => {
  const { source, build } = configureProject({
    'meson_options.txt': PROJECT['meson_options.txt'],
    'meson.build': `project('p')
configure_file(output: 'a', depfile: 'a.d', command: ['sh', '-c', 'echo >$0; echo a: >$1', '@OUTPUT@', '@DEPFILE@'])
configure_file(input: 'in', output: 'copy', copy: true)
assert(get_option('n') == 0)
`,
    in: '',
  });
  const before = snapshot(build);
  expect(before).toHaveProperty(['meson-private/a.d']);
  const { mode } = statSync(join(build, 'copy'));
  chmodSync(join(source, 'in'), 0o755);
  expect(tsconfigure(['regenerate', build, '-Dn=1']).status).toBe(1);
  expect(snapshot(build)).toEqual(before);
  expect(statSync(join(build, 'copy')).mode).toBe(mode);
});

describe('a file that is dated in the future', () => {
  const postdate = (path) => utimesSync(path, new Date(), new Date(Date.now() + 3_600_000));

  test.each(['meson.build', 'meson_options.txt', 'native.ini', 'config.json'])('is named by Ninja: %s', (name) => {
    const source = writeTree(scratch(), { ...PROJECT, 'native.ini': '[properties]\n', 'config.json': '{}' });
    const build = join(scratch(), 'build');
    const flags = [`--build-dir=${build}`, '--native-file=native.ini', '--config=config.json'];
    expect(tsconfigure(flags, { cwd: source }).status).toBe(0);
    const rules = readFileSync(join(build, 'build.ninja'), 'utf8');
    postdate(join(source, name));
    const { status, output } = exec(['ninja', '-C', build]);
    expect([status, output.match(/Regenerating/g)?.length]).toEqual([1, 1]);
    expect(output).toContain(`${join(source, name)} is dated 60 minutes in the future`);
    expect(readFileSync(join(build, 'build.ninja'), 'utf8')).toBe(rules);
  });

  test.for(['configure', 'pc-bios'])('is named in a tree with a script: %s', (name, context) => {
    needs(context, 'cc', 'python3');
    const { source, build } = configureTree([], { 'pc-bios/rom': '' });
    postdate(join(source, name));
    expect(tsconfigure(['regenerate', build]).stderr).toContain(`${join(source, name)} is dated`);
  });

  test('is mended if it is our own', () => {
    const { build } = configureProject(PROJECT);
    postdate(join(build, CONSISTENCY_STAMP));
    const { status, output } = exec(['ninja', '-C', build]);
    expect([status, output.match(/Regenerating/g)?.length]).toEqual([0, 1]);
  });
});
