/** What a project's own commands do to the answers that were asked for before them. */
import { writeFileSync } from 'node:fs';
import { setTimeout as pause } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { configureProject, needs, scratch } from '../support/index.ts';
import { compilerOf, pcFile, probing } from './support.ts';

function said(body, args, env) {
  const build = `project('p', 'c')\ncc = meson.get_compiler('c')\ncc.has_function('printf')\ncc.compiles('int x;')\n${body}`;
  const { status, output } = configureProject({ 'meson.build': build }, args, { env });
  expect(status, output).toBe(0);
  return /Message: (.*)/.exec(output)[1];
}

test.for([[[]], [['--no-cache']]])('with %j, checks see what a command made or removed', ([args], context) => {
  needs(context, 'pkg-config');
  const root = scratch({ 'old.h': '', 'next.pc.in': pcFile('next', 'Version: 1') });
  const has = (name) => `cc.has_header('${name}', args: '-I${root}')`;
  const body = `before = ${has('asked.h')} or dependency('next', required: false).found()
run_command('sh', '-c', 'sleep 0.4; cd ${root}; touch made.h asked.h; rm old.h; cp next.pc.in next.pc', check: true)
message(before, ${has('asked.h')}, ${has('made.h')}, ${has('old.h')}, dependency('next', required: false).found())`;
  expect(said(body, args, { PKG_CONFIG_PATH: root })).toBe('false true true false true');
});

test("checks see what a built-in utility or configure_file()'s command made", () => {
  const root = scratch();
  const has = (name) => `cc.has_header('${name}', args: '-I${root}')`;
  const body = `${has('stdio.h')}
run_command('touch', '${root}/one.h', check: true)
one = ${has('one.h')}
configure_file(output: 'out', capture: true, command: ['sh', '-c', 'sleep 0.2; : >${root}/two.h'])
message(one, ${has('two.h')})`;
  expect(said(body, [])).toBe('true true');
});

test('a check that is asked again sees what a built-in utility made in the build directory', () => {
  const has = "cc.has_header('one.h', args: '-I' + meson.current_build_dir())";
  const body = `before = ${has}
run_command('touch', meson.current_build_dir() / 'one.h', check: true)
message(before, ${has})`;
  expect(said(body, [])).toBe('false true');
});

test('an answer whose inputs a command left alone takes no second run, even if it was still queued', async () => {
  const root = scratch({ 'a.h': '' });
  const { value, processes } = await probing(
    async (probes) => {
      const compiler = await compilerOf(probes);
      const [done, queued] = ['a.h', 'stddef.h'].map((header) => ({
        kind: 'usable-header',
        header,
        compiler,
        flags: { args: [`-I${root}`] },
      }));
      await probes.check(done);
      const guessed = probes.guessing().check(queued);
      await probes.changingFiles(() => {});
      await guessed;
      await pause(5);
      return (await Promise.all([probes.check(done), probes.check(queued)])).map(({ ok }) => ok);
    },
    { cache: scratch() },
  );
  expect(value).toEqual([true, true]);
  expect(processes.filter((title) => title.includes('header'))).toEqual([
    'usable header a.h',
    'usable header stddef.h',
  ]);
});

test('an answer that was worked out while a command ran is not kept for what the command left', async () => {
  const root = scratch();
  const ask = (probes) =>
    probes.runHelper({
      command: ['sh', '-c', `cat ${root}/file; rm -f ${root}/file`],
      inputs: { coverProgram: true, files: [`${root}/file`] },
    });
  writeFileSync(`${root}/file`, 'text');
  const { value } = await probing(
    async (probes) => [(await probes.changingFiles(() => ask(probes))).stdout, (await ask(probes)).stdout],
    { cache: scratch() },
  );
  expect(value).toEqual(['text', '']);
});
