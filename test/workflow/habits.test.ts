/** What people are used to from Meson's command line. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, existsSync, readFileSync, rmSync, statSync, utimesSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { cli, exec, needs, scratch, writeTree } from '../support/index.ts';

const OURS = [process.execPath, cli, 'meson'];
const UNSET = { CC: undefined, CFLAGS: undefined, CPPFLAGS: undefined, LDFLAGS: undefined };
const modes = (...choices) => `option('mode', type: 'combo', choices: ${JSON.stringify(choices).replaceAll('"', "'")})`;
const PLAIN = { 'meson.build': "project('p')", 'meson_options.txt': modes('plain', 'old') };
const PROGRAM = {
  'm.c': 'int main(void) { return 0; }\n',
  'meson.build': "project('p', 'c')\nexecutable('m', 'm.c', install: true)",
};

function project(files, program = OURS) {
  const root = scratch(files);
  const meson = (args, { env, ...options } = {}) =>
    exec([...program, ...args], { cwd: root, env: { ...UNSET, ...env }, ...options });
  const option = (name) =>
    JSON.parse(readFileSync(join(root, 'b/meson-info/intro-buildoptions.json'), 'utf8')).find(
      (entry) => entry.name === name,
    ).value;
  return { root, meson, option };
}

/** Debian's Meson passes the same test. */
function asMeson(title, body) {
  test(title, () => body(OURS));
  test(`${title} (Meson)`, (context) => {
    needs(context, 'meson');
    body(['meson']);
  });
}

describe('devenv', () => {
  asMeson('hands the command all its words', (program) => {
    const { meson } = project(PLAIN, program);
    meson(['setup', 'b']);
    const words = ['--help', '-w', '/nowhere', '-C', 'x', '--dump', '', '-h'];
    const { stdout } = meson(['devenv', '-C', 'b', 'printf', '<%s>', ...words]);
    expect(stdout).toBe(words.map((word) => `<${word}>`).join(''));
    expect(meson(['devenv', '-Cb', 'sh', '-c', 'exit 7']).status).toBe(7);
  });

  test('names a command or directory that is absent', () => {
    const { meson } = project(PLAIN);
    meson(['setup', 'b']);
    expect(meson(['devenv', '-Cb', 'no-such-tool']).stderr).toContain('cannot run no-such-tool: no such program');
    expect(meson(['devenv', '-Cb', '-w', 'nowhere', 'true']).stderr).toContain('there is no directory nowhere');
  });

  test('passes a signal on, and waits for the command', async () => {
    const { root, meson } = project(PLAIN);
    meson(['setup', 'b']);
    const script = 'trap "exit 9" TERM; echo ready; for i in $(seq 200); do sleep 0.1; done';
    const child = spawn(OURS[0], [...OURS.slice(1), 'devenv', '-Cb', 'sh', '-c', script], { cwd: root });
    await once(child.stdout, 'data');
    child.kill('SIGTERM');
    expect(await once(child, 'exit')).toEqual([9, null]);
  });

  test('dumps to a file, in a format that a shell reads back', () => {
    const build = "project('p')\nmeson.add_devenv({'EXTRA': 'a \"$b`'}, method: 'prepend')";
    const { root, meson } = project({ 'meson.build': build });
    meson(['setup', 'b']);
    meson(['devenv', '-Cb', '--dump', 'env', '--dump-format', 'export']);
    expect(exec(['sh', '-c', 'EXTRA=old; . ./env; printenv EXTRA'], { cwd: root }).output).toBe('a "$b`:old\n');
    expect(meson(['devenv', '-Cb', '--dump', '--dump-format=vscode']).stdout).toContain('MESON_DEVENV="1"\n');
    expect(meson(['devenv', '-Cb', '--dump']).stdout).toContain('export MESON_DEVENV=1\n');
  });
});

describe('the command line', () => {
  asMeson('takes abbreviations and argument files', (program) => {
    const { meson, option } = project({ ...PLAIN, flags: '-Dmode=old\n--bindir tools' }, program);
    expect(meson(['setup', 'b', '@flags', '--buildt', 'release']).status).toBe(0);
    expect(['mode', 'bindir', 'buildtype'].map(option)).toEqual(['old', 'tools', 'release']);
    expect(meson(['test', '-C', 'b', '--b', '--pr']).status).toBe(0);
    expect(meson(['setup', '--version']).stdout).toMatch(/^\d+\.\d+\.\d+\n$/);
    expect(meson(['configure', '.']).stdout).toMatch(/mode +plain/);
  });

  test('subprojects takes patterns, and foreach hands the command all its words', () => {
    const folders = { 'subprojects/one/meson.build': '', 'subprojects/two/meson.build': '' };
    const { meson } = project({ ...PLAIN, ...folders });
    expect(meson(['subprojects', 'download', 't*', '-j2']).stdout).toBe('two: already there\n');
    expect(meson(['subprojects', 'download', '--types', 'git']).stdout).toBe('');
    const words = ['subprojects', 'foreach', '--filter', 'o*', 'printf', '%s', '--types'];
    expect(meson(words).stdout).toBe('one:\n--types\n');
    expect(meson(['subprojects', 'foreach', 'false']).status).toBe(1);
  });

  test('an option for a subproject that nothing has gives a warning, which is never fatal', () => {
    const { meson } = project({ ...PLAIN, 'subprojects/unused/meson.build': '' });
    const options = ['-Dunused:a=1', '-Dunusde:b=1', '-Dp:mode=old'];
    const { status, stderr } = meson(['setup', 'b', '--fatal-meson-warnings', ...options]);
    expect(status).toBe(0);
    expect(stderr).toMatch(/"unusde:b" has no effect.*\n *Did you mean unused/);
    expect(stderr).toContain('For the main project, write "mode"');
    expect(stderr).not.toContain('unused:a');
  });
});

describe('--wipe', () => {
  asMeson("takes today's variables, and --reconfigure does not", (program) => {
    const { meson, option } = project(PROGRAM, program);
    meson(['setup', 'b', '--bindir=tools'], { env: { CFLAGS: '-DONE', LDFLAGS: '-s' } });
    meson(['setup', '--reconfigure', 'b'], { env: { CFLAGS: '-DTWO' } });
    expect(option('c_args')).toEqual(['-DONE']);
    meson(['setup', '--wipe', 'b'], { env: { CFLAGS: '-DTWO' } });
    expect([option('c_args'), option('bindir')]).toEqual([['-DTWO'], 'tools']);
    expect(option('c_link_args')).not.toContain('-s');
  });

  asMeson('replaces the machine files with those that are given', (program) => {
    const files = { one: "[built-in options]\nbindir = 'one'", two: "[built-in options]\ndatadir = 'two'" };
    const { meson, option } = project({ ...PLAIN, ...files }, program);
    meson(['setup', 'b', '--native-file', 'one']);
    meson(['setup', '--wipe', 'b', '--native-file', 'two']);
    expect(['bindir', 'datadir'].map(option)).toEqual(['bin', 'two']);
  });

  test('finds a compiler from where the user stands, and says what it drops', () => {
    const { root, meson } = project({ ...PROGRAM, 'tools/my-cc': '#!/bin/sh\nexec cc "$@"\n' });
    meson(['setup', 'b'], { env: { CFLAGS: '-DONE' } });
    const wiped = meson(['setup', '--wipe', '../b', '..'], { cwd: join(root, 'tools'), env: { CC: './my-cc' } });
    expect(wiped.stdout).toContain('CFLAGS is no longer set');
    expect(readFileSync(join(root, 'b/build.ninja'), 'utf8')).toContain(`${root}/tools/my-cc`);
  });

  test("forgets the flags of a run that failed, and spares another tree's directory", () => {
    const { root, meson } = project(PLAIN);
    meson(['setup', 'b']);
    expect(meson(['setup', '--wipe', 'b', '-Dtypo=1']).status).not.toBe(0);
    expect(meson(['setup', '--wipe', 'b']).status).toBe(0);
    expect(meson(['setup', '--wipe', 'b', scratch(PLAIN)]).stderr).toContain('another source tree');
    expect(existsSync(join(root, 'b/build.ninja'))).toBe(true);
  });

  test('keeps the options of a directory that Meson configured', (context) => {
    needs(context, 'meson');
    const { root, meson, option } = project({ ...PLAIN, native: "[built-in options]\nbindir = 'one'" });
    exec(['meson', 'setup', 'b', '-Dmode=old', '--native-file', 'native'], { cwd: root });
    expect(meson(['setup', '--wipe', 'b']).status).toBe(0);
    expect(['mode', 'bindir'].map(option)).toEqual(['old', 'one']);
  });
});

describe('the last value of an option', () => {
  asMeson('replaces one that is not valid, or no longer is', (program) => {
    const { root, meson, option } = project(PLAIN, program);
    expect(meson(['setup', 'b', '-Dmode=bad', '-Dmode=old', '-Dwerror=x', '-Dwerror=true']).status).toBe(0);
    writeTree(root, { 'meson_options.txt': modes('plain', 'new') });
    expect(meson(['setup', '--wipe', 'b']).status).not.toBe(0);
    expect(meson(['setup', '--wipe', 'b', '-Dmode=new']).status).toBe(0);
    expect(option('mode')).toBe('new');
  });

  asMeson('gives way to the default, with a warning, once it is not valid', (program) => {
    const { root, meson, option } = project(PLAIN, program);
    meson(['setup', 'b', '-Dmode=old']);
    writeTree(root, { 'meson_options.txt': modes('plain', 'new') });
    expect(meson(['setup', '--reconfigure', 'b']).output).toMatch(/warning.*mode/i);
    expect(option('mode')).toBe('plain');
    expect(meson(['configure', 'b', '-Dmode=old']).status).not.toBe(0);
  });

  asMeson('of the build type replaces what it implies', (program) => {
    const { meson, option } = project(PLAIN, program);
    meson(['setup', 'b', '-Doptimization=1']);
    meson(['configure', 'b', '--buildtype=release']);
    expect(option('optimization')).toBe('3');
  });

  test('wins over the project, a machine file and an earlier -U', () => {
    const { meson, option } = project({
      ...PLAIN,
      'meson.build': "project('p', default_options: ['mode=bad'])\nsubproject('s', default_options: ['mode=bad'])",
      'subprojects/s/meson.build': "project('s')",
      'subprojects/s/meson_options.txt': modes('plain'),
      native: "[project options]\nmode = 'worse'",
    });
    expect(meson(['setup', 'b', '--native-file=native', '-D:mode=plain', '-Ds:mode=plain']).status).toBe(0);
    expect(meson(['configure', 'b', '-Umode', '-Dmode=old']).status).toBe(0);
    expect(option('mode')).toBe('old');
  });

  test('of an option that is gone is left out until it is taken back', () => {
    const { root, meson } = project(PLAIN);
    meson(['setup', 'b', '-Dmode=old']);
    rmSync(join(root, 'meson_options.txt'));
    const again = meson(['setup', '--reconfigure', 'b']);
    expect([again.status, again.stderr]).toEqual([0, expect.stringContaining('meson configure -Umode')]);
    expect(meson(['configure', 'b', '-Umode'])).toMatchObject({ status: 0, stderr: '' });
  });
});

describe('a machine file', () => {
  const NATIVE = "[built-in options]\nbindir = 'piped'\n";

  test.for([
    ['a pipe', 'cat native | "$@" --native-file /dev/stdin'],
    ['a redirection', '"$@" --native-file=/dev/stdin <native'],
    ['a descriptor', '"$@" --native-file=/dev/fd/7 7<native'],
    ['a named pipe', 'mkfifo fifo; cat native >fifo & "$@" --native-file fifo'],
  ])('from %s outlives its run', ([, script]) => {
    const { root, meson, option } = project({ ...PLAIN, native: NATIVE });
    expect(exec(['sh', '-c', script, 'sh', ...OURS, 'setup', 'b'], { cwd: root }).status).toBe(0);
    rmSync(join(root, 'native'));
    for (const flag of ['--reconfigure', '--wipe']) {
      expect(meson(['setup', flag, 'b']).status).toBe(0);
      expect(option('bindir')).toBe('piped');
    }
  });

  asMeson('may be named with a tilde or a variable', (program) => {
    const { root, meson, option } = project({ ...PLAIN, native: NATIVE }, program);
    meson(['setup', 'b', '--native-file=~/$NAME'], { env: { HOME: root, NAME: 'native' } });
    expect(option('bindir')).toBe('piped');
  });
});

describe('under sudo', () => {
  const NOBODY = 65534;
  const SUDO = { SUDO_USER: 'nobody', SUDO_UID: String(NOBODY), SUDO_GID: String(NOBODY) };
  const AS_USER = ['setpriv', `--reuid=${NOBODY}`, `--regid=${NOBODY}`, '--clear-groups'];

  function usersProject(context) {
    if (process.getuid() !== 0) context.skip('needs root');
    needs(context, 'setpriv');
    const root = scratch(PROGRAM);
    chmodSync(dirname(root), 0o755);
    exec(['chown', '-R', `${NOBODY}:${NOBODY}`, root]);
    const env = { TSCONFIGURE_CACHE_DIR: join(root, 'cache'), HOME: root, TMPDIR: root, CCACHE_DISABLE: '1' };
    if (exec([...AS_USER, ...OURS, '--version']).status !== 0) context.skip('needs a checkout that others can read');
    const run = (command, more = {}) => exec(command, { cwd: root, env: { ...env, ...more } });
    expect(run([...AS_USER, ...OURS, 'setup', 'b', `--prefix=${root}/prefix`]).status).toBe(0);
    const later = new Date(statSync(join(root, 'b/build.ninja')).mtimeMs + 2);
    utimesSync(join(root, 'meson.build'), later, later);
    return { root, run, ofRoot: () => run(['find', 'b', 'cache', '-user', '0']).stdout };
  }

  test.for([SUDO, { DOAS_USER: 'nobody' }])('install builds as the user: %o', (variables, context) => {
    const { root, run, ofRoot } = usersProject(context);
    expect(run([...OURS, 'install', '-C', 'b'], variables).status).toBe(0);
    expect(ofRoot()).toBe('');
    expect(statSync(join(root, 'prefix/bin/m')).uid).toBe(0);
    expect(run([...AS_USER, ...OURS, 'install', '-C', 'b', '--destdir=stage']).status).toBe(0);
    expect(run([...AS_USER, process.execPath, cli, 'uninstall', '-C', 'b']).status).toBe(0);
  });

  test('Ninja configures again as the user', (context) => {
    const { run, ofRoot } = usersProject(context);
    expect(run(['ninja', '-C', 'b', 'build.ninja'], SUDO).stdout).toContain('Regenerating');
    expect(ofRoot()).not.toMatch(/meson-|cache/);
  });

  test("root builds in a directory that is not the user's", () => {
    const { root, meson } = project(PROGRAM);
    meson(['setup', 'b', `--prefix=${root}/prefix`]);
    expect(meson(['install', '-C', 'b'], { env: SUDO }).status).toBe(0);
    expect(statSync(join(root, 'b/m')).uid).toBe(process.getuid());
  });
});
