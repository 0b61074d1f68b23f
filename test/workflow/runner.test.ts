import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { appendFileSync, existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test, vi } from 'vitest';
import { cli, configureProject, exec, needs, scratch, tsconfigure } from '../support/index.ts';

const TAP = {
  pass: '1..2\nok 1 first\nok 2 second # SKIP no reason',
  fail: '1..2\nok 1\nnot ok 2 <broken> & "odd"',
  skipped: '1..0 # SKIP nothing to do',
  todo: '1..1\nnot ok 1 # TODO later',
  bonus: '1..1\nok 1 # TODO later',
  short: '1..3\nok 1',
  bail: '1..2\nok 1\nBail out! no disk',
  yaml: 'TAP version 13\n1..1\nok 1\n  ---\n  not ok: here\n  ...',
};

const FILES = {
  ...Object.fromEntries(Object.entries(TAP).map(([name, text]) => [`${name}.tap`, `${text}\n`])),
  'main.c': 'int main(void) { return 0; }\n',
  'tool.c': 'int main(void) { return 0; }\n',
  'family.sh': '#!/bin/sh\n(trap "" TERM; exec sleep 300) &\necho $! > "$1.new"\nmv "$1.new" "$1"\nwait\n',
  'meson.build': `
project('demo', 'c')
sh = find_program('sh')
foreach name : ${JSON.stringify(Object.keys(TAP)).replaceAll('"', "'")}
  test('tap-' + name, find_program('cat'), args: files(name + '.tap'), protocol: 'tap', suite: 'verdicts')
endforeach
foreach name, status : {'ok': '0', 'bad': '3', 'skip': '77', 'hard': '99'}
  test(name, sh, args: ['-c', 'echo said-$0; exit ' + status, name], suite: 'verdicts')
  test('x' + name, sh, args: ['-c', 'exit ' + status], should_fail: true, suite: 'verdicts')
endforeach
test('crash', sh, args: ['-c', 'kill -SEGV $$'], suite: 'verdicts')

test('built', executable('built', 'main.c', build_by_default: false), suite: 'native')
executable('unrelated', 'tool.c')
test('hang', find_program('family.sh'), args: 'hang.pid', timeout: 1, suite: 'slow')
test('endless', find_program('family.sh'), args: 'endless.pid', timeout: 0, suite: 'slow')
test('late', sh, args: ['-c', 'echo late >> order'], priority: -1, suite: 'order')
test('early', sh, args: ['-c', 'echo early >> order'], priority: 5, suite: 'order')
meet = 'touch $0; until [ -e $1 ]; do sleep 0.05; done'
test('left', sh, args: ['-c', meet, 'left', 'right'], suite: 'pair')
test('right', sh, args: ['-c', meet, 'right', 'left'], suite: 'pair')
test('third-time', sh, args: ['-c', 'test $MESON_TEST_ITERATION != 3'], suite: 'flaky')
test('env', sh, args: ['-c', 'echo "$MODE $OWN $PWD $*"', 'sh'], env: {'OWN': 'own'}, workdir: '/', suite: 'env')
report = '<testsuites><testsuite name="own"><testcase name="inner"/></testsuite></testsuites>'
test('google', sh, args: ['-c', 'echo "$0" > "\${1#*xml:}"', report], protocol: 'gtest', suite: 'other')
test('libtest', sh, args: ['-c', 'echo test a::b ... ok; echo test c ... FAILED'], protocol: 'rust', suite: 'other')
benchmark('speed', sh, args: ['-c', 'true'])
add_test_setup('thorough', env: ['MODE=thorough'], exclude_suites: 'verdicts')
`,
};

let project: ReturnType<typeof configureProject>;
const run = (...args) => tsconfigure(['test', ...args], { cwd: project.build });
const log = (directory, name) => readFileSync(join(directory, 'meson-logs', name), 'utf8');
const results = (output) => Object.fromEntries(JSON.parse(output.stdout).map(({ name, result }) => [name, result]));

/** A process that has ended may stay in the table until something reaps it. */
function isAlive(pidFile) {
  const pid = readFileSync(join(project.build, pidFile), 'utf8').trim();
  return /^\s*[^Z\s]/.test(exec(['ps', '-o', 'stat=', '-p', pid]).stdout);
}

beforeAll(() => {
  project = configureProject(FILES);
  expect(project.status, project.output).toBe(0);
});

describe('verdicts', () => {
  test('follow the exit-code and TAP protocols', () => {
    const ran = run('--suite=verdicts', '--json');
    expect(ran.status).toBe(1);
    expect(results(ran)).toEqual({
      'tap-pass': 'OK',
      'tap-fail': 'FAIL',
      'tap-skipped': 'SKIP',
      'tap-todo': 'OK',
      'tap-bonus': 'FAIL',
      'tap-short': 'ERROR',
      'tap-bail': 'ERROR',
      'tap-yaml': 'OK',
      ok: 'OK',
      bad: 'FAIL',
      skip: 'SKIP',
      hard: 'ERROR',
      xok: 'UNEXPECTEDPASS',
      xbad: 'EXPECTEDFAIL',
      xskip: 'SKIP',
      xhard: 'ERROR',
      crash: 'FAIL',
    });
  });

  test("are Meson's", (context) => {
    needs(context, 'meson');
    const reference = scratch();
    expect(exec(['meson', 'setup', reference, project.source]).status).toBe(0);
    exec(['meson', 'test', '--no-rebuild', '--suite=verdicts', '-C', reference]);
    const records = log(reference, 'testlog.json').trim().split('\n').map(JSON.parse);
    const expected = Object.fromEntries(records.map(({ name, result }) => [name.replace(/.*[ :]/, ''), result]));
    expect(results(run('--suite=verdicts', '--json'))).toEqual(expected);
  });

  test('go to a JUnit report that keeps text as text', (context) => {
    needs(context, 'python3');
    const file = join(scratch(), 'report.xml');
    run('tap-fail', 'ok', 'skip', `--junit=${file}`);
    const read = `import sys, xml.etree.ElementTree as e
for case in e.parse(sys.argv[1]).iter('testcase'): print(case.get('name'), *[c.tag for c in case if 'system' not in c.tag])`;
    const cases = exec(['python3', '-c', read, file]).stdout.trim().split('\n');
    expect(cases.sort()).toEqual(['1', '2 <broken> & "odd" failure', 'ok', 'skip skipped']);
  });
});

test('shows the output of failures only, and "meson test" only when asked', () => {
  const { stdout } = run('ok', 'bad');
  expect(stdout).toMatch(/^said-bad$/m);
  expect(stdout).not.toMatch(/^said-ok$/m);
  expect(stdout).toMatch(/Ok: +1\nFail: +1/);
  const meson = (...args) => tsconfigure(['meson', 'test', '-C', project.build, '--no-rebuild', 'bad', ...args]);
  expect(meson().stdout).not.toMatch(/^said-bad$/m);
  expect(meson('--print-errorlogs').stdout).toMatch(/^said-bad$/m);
});

test('builds what the chosen tests need, and nothing else', () => {
  expect(run('built').status).toBe(0);
  expect(existsSync(join(project.build, 'built'))).toBe(true);
  expect(existsSync(join(project.build, 'unrelated'))).toBe(false);
});

test('chooses by pattern, suite, setup and slice', () => {
  const list = (...args) => JSON.parse(run('--list', '--json', '--no-rebuild', ...args).stdout).map(({ name }) => name);
  expect(list('tap-b*', 'demo:?ok')).toEqual(['tap-bonus', 'tap-bail', 'xok']);
  expect(list('--suite', 'order', '--suite=demo:pair', '--no-suite=pair')).toEqual(['early', 'late']);
  expect(list('--setup=thorough')).not.toContain('ok');
  expect(list('--suite=pair', '--slice=2/2')).toEqual(['right']);
  expect(list('--benchmark')).toEqual(['speed']);
  expect(run('nothing*')).toMatchObject({ status: 1, stderr: expect.stringContaining('no test matches') });
  expect(run('--slice=3/2').status).toBe(2);
});

test('starts by priority, and side by side', () => {
  run('--suite=order', '-j1');
  expect(readFileSync(join(project.build, 'order'), 'utf8')).toBe('early\nlate\n');
  expect(run('--suite=pair', '--num-processes', '2').status).toBe(0);
});

test('passes the environment, directory and arguments, and logs no inherited variable', () => {
  const args = ['test', 'env', '--setup=thorough', '-v', '--test-args', "'a b' c"];
  expect(tsconfigure(args, { cwd: project.build, env: { TOKEN: 'hunter2' } }).stdout).toContain('thorough own / a b c');
  expect(log(project.build, 'testlog-thorough.json')).not.toContain('hunter2');
});

test('reads the reports of GoogleTest and libtest', () => {
  expect(results(run('--suite=other', '--json'))).toEqual({ google: 'OK', libtest: 'FAIL' });
  expect(log(project.build, 'testlog.junit.xml')).toContain(
    '<testsuite name="demo.google.own"><testcase name="inner"/>',
  );
});

test('--maxfail stops early, and --wrapper starts each test', () => {
  expect(results(run('bad', 'hard', '--maxfail=1', '-j1', '--json'))).toEqual({ bad: 'FAIL' });
  expect(results(run('bad', '--wrapper', 'env true', '--json'))).toEqual({ bad: 'OK' });
  expect(results(run('ok', '--wrapper=absent-wrapper', '--json'))).toEqual({ ok: 'ERROR' });
});

test('--repeat stops at the first failure', () => {
  const outcomes = JSON.parse(run('third-time', '--repeat=9', '-j1', '--json').stdout);
  expect(outcomes.map(({ result }) => result)).toEqual(['OK', 'OK', 'FAIL']);
});

test('a timeout ends the whole process group', async (context) => {
  needs(context, 'ps');
  expect(results(run('hang', '--json', '-t', '2'))).toEqual({ hang: 'TIMEOUT' });
  await vi.waitFor(() => expect(isAlive('hang.pid')).toBe(false), 10_000);
});

test('Ctrl-C leaves no process behind', async (context) => {
  needs(context, 'ps');
  const child = spawn(process.execPath, [cli, 'test', 'endless'], { cwd: project.build, stdio: 'ignore' });
  await vi.waitFor(() => expect(isAlive('endless.pid')).toBe(true), 60_000);
  child.kill('SIGINT');
  expect((await once(child, 'close'))[0]).toBe(130);
  await vi.waitFor(() => expect(isAlive('endless.pid')).toBe(false), 10_000);
  expect(log(project.build, 'testlog.txt')).toContain('INTERRUPT');
});

test('sees a test that was just added, and exits with 125 when the build fails', () => {
  appendFileSync(join(project.source, 'meson.build'), "test('new', sh, args: ['-c', 'true'])\n");
  expect(results(run('new', '--json'))).toEqual({ new: 'OK' });
  appendFileSync(join(project.source, 'main.c'), 'nonsense');
  rmSync(join(project.build, 'built'), { force: true });
  expect(run('built').status).toBe(125);
});
