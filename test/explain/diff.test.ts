import { expect, test } from 'vitest';
import { configureProject, repoRoot, scratch, tsconfigure } from '../support/index.ts';
import { NO_PACKAGES, PROJECT } from './project.ts';

test('options, features, macros, targets, sources and flags; the directories do not count', () => {
  const [a, same, b] = [[], [], ['-Dtracing=true', '--enable-gui', '-Doptimization=2']].map(
    (args) => configureProject(PROJECT, args, NO_PACKAGES).build,
  );
  expect(tsconfigure(['diff', a, same, '--exit-code'])).toMatchObject({ status: 0, stdout: 'No differences.\n' });
  const { status, stdout } = tsconfigure(['diff', a, b]);
  expect(status).toBe(0);
  for (const line of [
    'tracing: false -> true',
    'gui: off -> on',
    '+ CONFIG_TRACE in config.h',
    '+ gui/window\n',
    '+ trace.c',
    '- c: -O0  (in 1 target)',
    '+ c: -O2',
  ]) {
    expect(stdout).toContain(line);
  }
  const only = tsconfigure(['diff', b, a, '--json', '--only=sources', '--exit-code']);
  expect(only.status).toBe(1);
  expect(JSON.parse(only.stdout)).toEqual({
    sources: ['gui/window.c', 'trace.c'].map((name) => ({ name, a: '', b: null })),
  });
  expect([tsconfigure(['diff', a]).status, tsconfigure(['diff', a, b, '--only=flag']).status]).toEqual([2, 2]);
  expect(tsconfigure(['diff', a, scratch()]).stderr).toContain('is not a build directory');
});

test('devices', () => {
  const [a, b] = [[], ['--devices=POCKET_TINY']].map((args) => {
    const cwd = scratch();
    tsconfigure([`--source-path=${repoRoot}examples/pocket`, '--disable-docs', ...args], { cwd });
    return cwd;
  });
  const { stdout } = tsconfigure(['diff', a, b]);
  expect(stdout).toMatch(/devices: 3 only in A\n {2}- POCKET_RTC in riscv32-softmmu\n.*- hw\/char\/uart\.c/s);
  expect(tsconfigure(['why', 'POCKET_RTC', '-C', b]).stdout).toMatch(/POCKET_VIRT can\n.*add POCKET_RTC to --devices/s);
});
