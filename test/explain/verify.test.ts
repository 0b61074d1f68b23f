import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { setTimeout as pause } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { pcFile } from '../probe/support.ts';
import { configureProject, needs, scratch, tsconfigure, writeTree } from '../support/index.ts';

async function configured(context) {
  needs(context, 'pkg-config');
  const root = scratch({ 'n.h': '#define N 12345\n', 'p.pc': pcFile('p', 'Version: 1\nCflags: -DONE\nLibs: -lm') });
  const env = { TSCONFIGURE_CACHE_DIR: scratch(), PKG_CONFIG_PATH: root };
  const project = {
    'meson.build': `project('p', 'c')
cc = meson.get_compiler('c')
dependency('p')
cc.find_library('m')
cc.run('int main(void) { return 3; }')
find_program('ninja').version()
foreach name : ['puts', 'absent']
  cc.has_function(name)
endforeach
message(cc.has_header('later.h', args: '-I${root}'), cc.get_define('N', prefix: '#include "${root}/n.h"'), cc.sizeof('int'))`,
  };
  // A file that changed just now keeps its answers out of the cache.
  await pause(50);
  const { build } = configureProject(project, [], { env });
  const run = (...args) => tsconfigure(args, { cwd: build, env: { TSCONFIGURE_CACHE_DIR: env.TSCONFIGURE_CACHE_DIR } });
  return { root, build, run, cache: env.TSCONFIGURE_CACHE_DIR };
}

test('it finds nothing in a fresh directory, and leaves it as it was', async (context) => {
  const { build, run } = await configured(context);
  const before = readdirSync(`${build}/meson-private`);
  expect(run('verify')).toMatchObject({ status: 0, stdout: expect.stringMatching(/^All \d+ probes give the same/) });
  expect(JSON.parse(run('verify', '--json', '-j1').stdout)).toEqual({
    buildDir: build,
    probes: expect.any(Number),
    differences: [],
  });
  expect(readdirSync(`${build}/meson-private`)).toEqual(before);
});

test('it lists what the machine now answers otherwise', async (context) => {
  const { root, run } = await configured(context);
  writeTree(root, { 'later.h': '', 'p.pc': pcFile('p', 'Version: 1\nCflags: -DTWO\nLibs: -lm') });
  const { status, stdout } = run('verify', '--json');
  expect(status).toBe(1);
  expect(JSON.parse(stdout).differences).toMatchObject([
    { title: 'package p', configured: { particulars: '-DONE -lm' }, now: { particulars: '-DTWO -lm' } },
    { title: 'header later.h', configured: { result: 'no' }, now: { result: 'yes' }, command: expect.any(Array) },
  ]);
  expect(run('verify').stdout).toMatch(/header later\.h\n +configured: no\n +now: +yes\n[\s\S]*tsconfigure regenerate/);
  run('regenerate');
  expect(run('verify').status).toBe(0);
});

test('it drops a wrong answer from the cache, and leaves the others', async (context) => {
  const { build, run, cache } = await configured(context);
  for (const name of readdirSync(cache)) {
    const [heading, body] = readFileSync(`${cache}/${name}`, 'utf8').split('\n');
    const wrong = body.replace('"text":"12345"', '"text":"54321"');
    const digest = createHash('sha1').update(wrong).digest('base64url');
    writeFileSync(`${cache}/${name}`, `${heading.replace(/\S+$/, digest)}\n${wrong}`);
  }
  expect(run('regenerate').stdout).toContain('54321');
  expect(JSON.parse(run('verify', '--json').stdout).differences).toMatchObject([{ title: 'macro N' }]);
  expect(run('regenerate').stdout).toContain('12345');
  const timeline = readFileSync(`${build}/meson-logs/timeline.json`, 'utf8');
  expect([timeline.includes('macro N'), timeline.includes('function puts')]).toEqual([true, false]);
});

test('it says what to do in a directory without a list of probes', async (context) => {
  const { build, run } = await configured(context);
  rmSync(`${build}/meson-private/tsconfigure-probes.json`);
  expect(run('verify')).toMatchObject({ status: 1, stderr: expect.stringContaining('tsconfigure regenerate') });
  expect(tsconfigure(['verify', '-C', scratch()])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('Configure it first'),
  });
});
