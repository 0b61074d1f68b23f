import { execFile } from 'node:child_process';
import { cpSync, readdirSync, readFileSync, rmSync, statSync, symlinkSync, utimesSync, writeFileSync } from 'node:fs';
import { promisify } from 'node:util';
import { describe, expect, test } from 'vitest';
import { findOnPath } from '../../src/host/path-search.ts';
import { cli, exec, needs, repoRoot, scratch, tsconfigure, writeTree } from '../support/index.ts';
import { answering, answerOf, buildLibrary, follows, pcFile, probing } from './support.ts';

const gcc = findOnPath('gcc', process.env);

/** Same size, same inode, same modification time. */
function replaceQuietly(path, content) {
  const { size, mtime } = statSync(path);
  expect(content.length).toBe(size);
  writeFileSync(path, content);
  utimesSync(path, mtime, mtime);
}

describe('a header', () => {
  test.for(['gcc', 'clang'])('that appears, changes, is shadowed or goes, with %s', async (cc, context) => {
    needs(context, cc);
    const root = scratch();
    const write = (files) => () => writeTree(root, files);
    const flags = { args: [`-I${root}/near`, `-I${root}/far`] };
    const check = { kind: 'compute-int', expression: 'N', prefix: '#include <lib/n.h>', flags };
    await follows(answerOf(check, 'number', { command: [cc] }), [
      ['absent', () => {}, -1],
      ['appears', write({ 'far/lib/n.h': '#include "inner.h"\n', 'far/inner.h': '#define N 1\n' }), 1],
      ['changes quietly', () => replaceQuietly(`${root}/far/inner.h`, '#define N 2\n'), 2],
      ['is shadowed beside its includer', write({ 'far/lib/inner.h': '#define N 3\n' }), 3],
      ['is shadowed on the path', write({ 'near/lib/n.h': '#define N 4\n' }), 4],
      ['goes', () => rmSync(`${root}/near`, { recursive: true }), 3],
    ]);
  });

  test('that is only tested for', async () => {
    const root = scratch({ 'outer.h': '#if __has_include(<extra.h>)\n#define N 1\n#else\n#define N 0\n#endif\n' });
    const flags = { args: [`-I${root}`] };
    const ask = async (options) => {
      const checks = [
        { kind: 'header', header: 'extra.h', flags },
        { kind: 'define', name: 'N', prefix: '#include <outer.h>', flags },
      ];
      const result = await answering(checks, options);
      return { ...result, value: [result.value[0].ok, result.value[1].text] };
    };
    await follows(ask, [
      ['absent', () => {}, [false, '0']],
      ['appears', () => writeTree(root, { 'extra.h': '' }), [true, '1']],
      ['goes', () => rmSync(`${root}/extra.h`), [false, '0']],
    ]);
  });

  test('whose name comes from a macro', async () => {
    const root = scratch({ 'lib/outer.h': '#define NAME "n.h"\n#include NAME\n', 'n.h': '#define N 1\n' });
    const check = { kind: 'define', name: 'N', prefix: '#include <lib/outer.h>', flags: { args: [`-I${root}`] } };
    await follows(
      answerOf(check, 'text'),
      [
        ['at first', () => {}, '1'],
        ['is shadowed', () => writeTree(root, { 'lib/n.h': '#define N 2\n' }), '2'],
      ],
      { kept: false },
    );
  });

  test('that a flag brings in', async () => {
    const root = scratch({ 'forced.h': '#include "inner.h"\n', 'inner.h': '#define N 1\n' });
    const check = { kind: 'define', name: 'N', flags: { args: ['-include', `${root}/forced.h`] } };
    await follows(answerOf(check, 'text'), [
      ['at first', () => {}, '1'],
      ['changes', () => replaceQuietly(`${root}/inner.h`, '#define N 2\n'), '2'],
    ]);
  });
});

test.for(['bfd', 'gold', 'lld'])(
  'a library that appears, is upgraded, is shadowed or goes, with %s',
  async (ld, context) => {
    needs(context, `ld.${ld}`);
    const root = scratch({ 'near/other': '', 'far/other': '' });
    const flags = { args: [`-fuse-ld=${ld}`, `-L${root}/near`, `-L${root}/far`, '-lx'] };
    const [has, lacks] = ['int wanted(void) { return 0; }', 'int wonted(void) { return 0; }'];
    await follows(answerOf({ kind: 'function', name: 'wanted', flags }, 'ok'), [
      ['absent', () => {}, false],
      ['appears', () => buildLibrary(`${root}/far/libx.a`, has), true],
      ['is upgraded', () => buildLibrary(`${root}/far/libx.a`, lacks), false],
      ['is shadowed', () => buildLibrary(`${root}/near/libx.so`, has), true],
      ['goes', () => rmSync(`${root}/near/libx.so`), false],
    ]);
  },
);

test('a .pc file that appears, changes, is shadowed or goes', async (context) => {
  needs(context, 'pkg-config');
  const root = scratch();
  const tool = { command: ['pkg-config'], path: [`${root}/near`, `${root}/far`] };
  const base = (flag) => pcFile('base', `Version: 1\nCflags: ${flag}`);
  const ask = (options) =>
    probing(async (probes) => (await probes.findPackage({ tool, name: 'top' })).package?.compileArgs.join(), options);
  const write = (files) => () => writeTree(root, files);
  await follows(ask, [
    ['absent', () => {}, undefined],
    [
      'appears',
      write({ 'far/top.pc': pcFile('top', 'Version: 1\nRequires: base'), 'far/base.pc': base('-DA') }),
      '-DA',
    ],
    ['changes quietly', () => replaceQuietly(`${root}/far/base.pc`, base('-DB')), '-DB'],
    ['is shadowed', write({ 'near/base.pc': base('-I/c') }), '-I/c'],
    ['a variable is set', () => ({ PKG_CONFIG_SYSROOT_DIR: '/root' }), '-I/root/c'],
    ['goes', () => rmSync(`${root}/far/top.pc`), undefined],
  ]);
});

test('a compiler that is shadowed, and a variable that it reads', async (context) => {
  needs(context, 'clang');
  const root = scratch({ 'near/.keep': '', 'far/.keep': '', 'include/n.h': '#undef __clang__\n#define __clang__ 6\n' });
  const path = { PATH: `${root}/near:${root}/far:${process.env.PATH}` };
  const link = (target, folder) => () => {
    symlinkSync(findOnPath(target, process.env), `${root}/${folder}/cc`);
    return path;
  };
  const check = { kind: 'define', name: '__clang__', prefix: '#if __has_include(<n.h>)\n#include <n.h>\n#endif' };
  await follows(answerOf(check, 'text', { command: ['cc'] }), [
    ['at first', link('gcc', 'far'), undefined],
    ['is shadowed', link('clang', 'near'), '1'],
    ['a variable is set', () => ({ ...path, CPATH: `${root}/include` }), '6'],
  ]);
});

test.for(['as', 'ld'])('an %s that appears on PATH', async (name) => {
  const root = scratch();
  const env = { PATH: `${root}:${process.env.PATH}` };
  const shadow = () => {
    const real = findOnPath(name, process.env);
    writeTree(root, { [name]: `#!/bin/sh\ncase "$*" in *--version*) exec ${real} "$@";; esac\nexit 1\n` });
    return env;
  };
  const cache = scratch();
  const ask = answerOf({ kind: 'sanity' }, 'ok');
  expect((await ask({ cache, env })).value).toBe(true);
  expect((await ask({ cache, env: shadow() })).value).toBe(false);
});

test("a helper's declared files, trees and variables", async () => {
  const root = scratch({ one: 'a', 'tree/deep/two': 'b' });
  const request = {
    command: ['sh', '-c', `cat ${root}/one ${root}/tree/deep/*; printf "$EXTRA"`],
    inputs: { coverProgram: true, files: [`${root}/one`], trees: [`${root}/tree`], variables: ['EXTRA'] },
  };
  await follows(
    (options) => probing(async (probes) => (await probes.runHelper(request)).stdout, options),
    [
      ['at first', () => {}, 'ab'],
      ['a file changes', () => replaceQuietly(`${root}/one`, 'c'), 'cb'],
      ['a tree grows', () => writeTree(root, { 'tree/deep/zero': 'd' }), 'cbd'],
      ['a variable is set', () => ({ EXTRA: 'e' }), 'cbde'],
    ],
  );
});

test('a helper that runs among scratch files is shared between build directories', async () => {
  const request = { command: ['sh', '-c', 'pwd; cat a/b'], scratch: { 'a/b': 'text' }, inputs: { coverProgram: true } };
  const ask = (options) => probing(async (probes) => (await probes.runHelper(request)).stdout, options);
  await follows(ask, [['at first', () => {}, '.\ntext']]);
});

describe('the folder', () => {
  const CHECKS = [{ kind: 'header-symbol', header: 'stdio.h', symbol: 'puts' }];
  const filled = async (env) => {
    const cache = scratch();
    await answering(CHECKS, { cache, env });
    return cache;
  };

  test('a damaged file, or one of another format, is a miss and is then repaired', async () => {
    const cache = await filled();
    const path = `${cache}/${readdirSync(cache)[0]}`;
    const good = readFileSync(path, 'utf8');
    const damaged = [
      '',
      good.slice(0, 2000),
      good.replace('"ok":true', '"ok":null'),
      good.replace(/cache \d+/, 'cache 0'),
      good.replace(/cache \d+/, 'cache 1'),
    ];
    for (const content of damaged) {
      writeFileSync(path, content);
      const { value, processes } = await answering(CHECKS, { cache });
      expect([value[0].ok, processes.length > 0]).toEqual([true, true]);
    }
    expect((await answering(CHECKS, { cache })).processes).toEqual([]);
  });

  test('the files of format 1 are shown, and their answers are asked again', async (context) => {
    needs(context, 'ninja');
    const cache = scratch();
    cpSync(`${repoRoot}/test/fixtures/probe-cache-format-1`, cache, { recursive: true });
    const shown = () => JSON.parse(tsconfigure(['cache', '--json'], { env: { TSCONFIGURE_CACHE_DIR: cache } }).stdout);
    const old = ['gcc-ar', 'ninja'].map((tool) => expect.objectContaining({ tool, answers: 1, format: 1 }));
    expect(shown().files).toEqual(expect.arrayContaining(old));
    const ask = () => probing((probes) => probes.runHelper({ command: ['ninja', '--version'], inputs: {} }), { cache });
    expect(await ask()).toMatchObject({ value: { status: 0 }, processes: ['ninja --version'] });
    expect((await ask()).processes).toEqual([]);
    expect(shown().files).toEqual(
      expect.arrayContaining([...old, expect.objectContaining({ tool: 'ninja', format: 2 })]),
    );
  });

  test('one that cannot be written only costs time', async () => {
    expect((await answering(CHECKS, { cache: `${scratch({ file: '' })}/file/cache` })).value[0].ok).toBe(true);
  });

  test("runs at the same time keep each other's answers", async () => {
    const cache = scratch();
    const checks = ['int', 'long', 'none', 'short'].map((type) => ({ kind: 'type', type }));
    await Promise.all(checks.map((check) => answering([check], { cache })));
    const { value, processes } = await answering(checks, { cache });
    expect(value.map(({ ok }) => ok)).toEqual([true, true, false, true]);
    expect(processes).toEqual([]);
  });

  test('configures at the same time get their own answers, and leave only whole files', async () => {
    const env = { ...process.env, TSCONFIGURE_CACHE_DIR: scratch() };
    const configure = (bytes) => {
      const cwd = scratch({
        'meson.build': `project('p', 'c')\nmessage(meson.get_compiler('c').sizeof('char[${bytes}]'))`,
      });
      return promisify(execFile)(process.execPath, [cli], { cwd, env });
    };
    const runs = await Promise.all([101, 102, 103].map(configure));
    expect(runs.map(({ stdout }) => /\b10\d$/m.exec(stdout)?.[0])).toEqual(['101', '102', '103']);
    const { files } = JSON.parse(tsconfigure(['cache', '--json'], { env }).stdout);
    expect(files.length).toBeGreaterThan(0);
    expect(files.filter(({ tool }) => tool === null)).toEqual([]);
  });

  test('past the size limit the least recently used files go, and files of others stay', async () => {
    const cache = await filled();
    const [oldest] = readdirSync(cache);
    const TSCONFIGURE_CACHE_SIZE = String((1.5 * statSync(`${cache}/${oldest}`).size) / 2 ** 20);
    writeTree(cache, { 'notes.txt': 'x'.repeat(1 << 20) });
    await answering(CHECKS, { cache, env: { TSCONFIGURE_CACHE_SIZE, CPATH: '/nowhere' } });
    expect(readdirSync(cache)).toHaveLength(2);
    expect(readdirSync(cache)).toContain('notes.txt');
    expect(readdirSync(cache)).not.toContain(oldest);
  });

  test('a CI cache serves a new machine, where every file has another inode and time', async () => {
    const root = scratch({ 'n.h': '#define N 1\n' });
    const checks = [{ kind: 'define', name: 'N', prefix: `#include "${root}/n.h"` }];
    const [saved, restored, env] = [scratch(), scratch(), { CI: 'true' }];
    await answering(checks, { cache: saved, env });
    cpSync(saved, restored, { recursive: true });
    exec(['sh', '-c', 'cp n.h copy && mv copy n.h'], { cwd: root });
    expect(await answering(checks, { cache: restored, env })).toMatchObject({ value: [{ text: '1' }], processes: [] });
  });

  test('the cache command shows it and clears it', async () => {
    const cache = writeTree(await filled(), { 'notes.txt': '' });
    const run = (...args) => tsconfigure(['cache', ...args], { env: { TSCONFIGURE_CACHE_DIR: cache } });
    expect(JSON.parse(run('--json').stdout)).toMatchObject({ directory: cache, files: [{ tool: gcc, answers: 2 }] });
    expect(run().stdout).toContain(gcc);
    expect(run('dir').stdout).toBe(`${cache}\n`);
    expect(run('claer')).toMatchObject({ status: 2, stderr: expect.stringContaining('clear') });
    expect(run('clear').status).toBe(0);
    expect(readdirSync(cache)).toEqual(['notes.txt']);
  });
});
