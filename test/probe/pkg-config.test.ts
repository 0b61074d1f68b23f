import { chmodSync, copyFileSync, readFileSync, realpathSync, symlinkSync, writeFileSync } from 'node:fs';
import { beforeEach, describe, expect, test, vi } from 'vitest';
import { findOnPath } from '../../src/host/path-search.ts';
import { PcFiles } from '../../src/probe/packages/pc-files.ts';
import { readLayout } from '../../src/probe/packages/pkg-config-tool.ts';
import { exec, needs, scratch, writeTree } from '../support/index.ts';
import { pcFile, probing } from './support.ts';

beforeEach((context) => needs(context, 'pkg-config'));

const versioned = (version, more = '') => pcFile('x', `Version: ${version}\n${more}`);

/** A search folder `pc` and a cache. `ask` is one run, and tells whether it started pkg-config for the package. */
function bench(files) {
  const root = scratch(files);
  const cache = scratch();
  const ask = async (name, { env = {}, command = ['pkg-config'] } = {}) => {
    const { value, processes } = await probing((probes) => probes.findPackage({ tool: { command }, name }), {
      cache,
      env: { PKG_CONFIG_PATH: '', PKG_CONFIG_LIBDIR: `${root}/pc`, ...env },
    });
    const runs = processes.filter((title) => title.endsWith(` ${name}`));
    return { ...value.package, version: value.package?.version, output: value.output, runs, ran: runs.length > 0 };
  };
  return { root, ask };
}

function compile(path, source) {
  expect(exec(['cc', '-xc', '-', '-o', path], { input: source })).toMatchObject({ status: 0 });
  return [path];
}

test.for(['été', 'à b', '日本\u3000語', 'no\u00a0break', 'a😀'])('the folder %j comes out whole', async (folder) => {
  const fields = `Cflags: "-I/${folder}" -DSLASH='\\é'\nLibs: "-L/${folder}" -lm`;
  const { root, ask } = bench({ 'pc/x.pc': `where=/${folder}/z\n${versioned(1, fields)}` });
  const whole = { compileArgs: [`-I/${folder}`, '-DSLASH=\\é'], rawLinkArgs: [`-L/${folder}`, '-lm'] };
  expect(await ask('x')).toMatchObject(whole);
  expect(await ask('x')).toMatchObject({ ...whole, ran: false });
  const tool = { command: ['pkg-config'], libdir: [`${root}/pc`] };
  expect((await probing((probes) => probes.packageVariable(tool, 'x', 'where'))).value).toBe(`/${folder}/z`);
});

describe('a shortcut gives what pkg-config gives', () => {
  test.for([
    ['a plain file', { 'pc/x.pc': versioned(1, 'Libs: -L/usr/lib -lm') }],
    ['no file', { 'pc/y.pc': versioned(1) }],
    ['an uninstalled file', { 'pc/x.pc': versioned(1), 'pc/x-uninstalled.pc': versioned(2) }],
    ['a provider', { 'pc/y.pc': versioned(2, 'Provides: x = 1') }],
    ['a provider by a variable', { 'pc/y.pc': `n=x\n${versioned(2, 'Provides: ${n} = 1')}` }],
    ['an invalid file and a provider', { 'pc/x.pc': 'Version: 1\n', 'pc/y.pc': versioned(2, 'Provides: x = 2') }],
    ['a version on a continued line', { 'pc/x.pc': pcFile('x', 'URL: u\\\nVersion: 1\nVer\\\nsion: 2') }],
    ['two versions', { 'pc/x.pc': versioned(1, ' version : 2') }],
    ['a folder for a file', { 'pc/x.pc/inside': '' }],
  ])('for %s', async ([, files]) => {
    const quick = await bench(files).ask('x');
    const slow = await bench(files).ask('x', { env: { TSCONFIGURE_NO_BATCH: '1' } });
    expect(slow.runs).toContain('pkg-config --modversion x');
    expect([quick.version, quick.rawLinkArgs, quick.output]).toEqual([slow.version, slow.rawLinkArgs, slow.output]);
  });

  test('and spares all but two runs', async () => {
    const { ask } = bench({ 'pc/x.pc': versioned(1, 'Libs: -lm') });
    expect((await ask('x')).runs).toHaveLength(2);
    expect((await ask('y')).runs).toEqual([]);
  });

  test('for a file that arrives in the course of a run', async () => {
    const folder = scratch({ 'x.pc': versioned(1) });
    const tool = { command: ['pkg-config'], libdir: [folder] };
    const { value } = await probing(async (probes) => {
      await probes.findPackage({ tool, name: 'x' });
      writeTree(folder, { 'y.pc': versioned(2) });
      return probes.findPackage({ tool, name: 'y' });
    });
    expect(value.package?.version).toBe('2');
  });

  test.for(['pc', 'pc/y.pc'])('or is not taken, as when %s cannot be read', (name, context) => {
    context.skip(process.getuid() === 0, 'root reads everything');
    const root = scratch({ 'pc/y.pc': versioned(1) });
    chmodSync(`${root}/${name}`, 0o100);
    const files = new PcFiles([`${root}/pc`]);
    chmodSync(`${root}/${name}`, 0o700);
    expect([files.lacks('x'), files.inputs()]).toEqual([false, undefined]);
  });
});

describe('a kept answer gives way', () => {
  test('to a variable that is set to nothing', async () => {
    const { ask } = bench({ 'pc/x.pc': versioned(1), 'pc/x-uninstalled.pc': versioned(2) });
    expect((await ask('x')).version).toBe('2');
    expect((await ask('x', { env: { PKG_CONFIG_DISABLE_UNINSTALLED: '' } })).version).toBe('1');
  });

  test.for([
    ['a folder that was absent', {}, 'pc/x.pc'],
    ['a required package', { 'pc/x.pc': versioned(2, 'Requires: y') }, 'pc/y.pc'],
    ['a newer requirement', { 'pc/x.pc': versioned(2, 'Requires: y > 1'), 'pc/y.pc': versioned(1) }, 'pc/y.pc'],
  ])('to %s, and not before', async ([, files, added]) => {
    const { root, ask } = bench(files);
    await ask('x');
    expect(await ask('x')).toMatchObject({ version: undefined, ran: false });
    writeTree(root, { [added]: versioned(2) });
    expect((await ask('x')).version).toBe('2');
  });

  test('to the target of a dangling link', async () => {
    const { root, ask } = bench({ 'pc/other': '' });
    symlinkSync(`${root}/target`, `${root}/pc/x.pc`);
    expect((await ask('x')).version).toBeUndefined();
    writeFileSync(`${root}/target`, versioned(1));
    expect((await ask('x')).version).toBe('1');
  });

  test.for(['sub/y', 'x'])('to a file below the search folder, reached by %s', async (name) => {
    const { root, ask } = bench({
      'pc/x.pc': `other=sub/y\n${versioned(1, 'Requires: ${other}')}`,
      'pc/sub/y.pc': versioned(1, 'Cflags: -DOLD'),
    });
    expect((await ask(name)).compileArgs).toEqual(['-DOLD']);
    writeTree(root, { 'pc/sub/y.pc': versioned(1, 'Cflags: -DNEW') });
    expect((await ask(name)).compileArgs).toEqual(['-DNEW']);
  });

  test('to another working directory, where the folder is relative', async () => {
    const { ask } = bench({});
    for (const version of ['1', '2']) {
      const cwd = vi.spyOn(process, 'cwd').mockReturnValue(scratch({ 'pc/x.pc': versioned(version) }));
      const answer = await ask('x', { env: { PKG_CONFIG_LIBDIR: 'pc' } }).finally(() => cwd.mockRestore());
      expect(answer.version).toBe(version);
    }
  });
});

test.for([
  ['a malformed file', { 'pc/x.pc': 'Version: 1\n' }],
  ['a conflict', { 'pc/x.pc': versioned(1, 'Requires: y\nConflicts: y'), 'pc/y.pc': versioned(1) }],
])('a failure over %s is asked again', async ([, files]) => {
  const { ask } = bench(files);
  await ask('x');
  expect(await ask('x')).toMatchObject({ version: undefined, ran: true });
});

test('a compiled wrapper is asked every question in every run', async (context) => {
  needs(context, 'cc');
  const { root, ask } = bench({ 'hidden/x.pc': versioned(1) });
  const command = compile(
    `${root}/wrapper`,
    `#include <stdlib.h>
    #include <unistd.h>
    int main(int argc, char **argv) { setenv("PKG_CONFIG_PATH", "${root}/hidden", 1); return execvp("pkg-config", argv); }`,
  );
  expect((await ask('x', { command })).version).toBe('1');
  writeTree(root, { 'hidden/x.pc': versioned(2) });
  expect((await ask('x', { command })).version).toBe('2');
});

describe("pkgconf's personalities", () => {
  const printed = (stdout) => ({ status: 0, stdout, stderr: '' });
  const dump = (triplet, folders) => printed(`Triplet: ${triplet}\nDefaultSearchPaths: ${folders} \n`);

  test('the default one has the folders that its dump leaves out as absent', () => {
    const found = readLayout('/bin/pkgconf', {}, printed('/absent:/present\n'), dump('default', '/present'));
    expect(found.layout.searchDirs).toEqual(['/absent', '/present']);
  });

  test('one counts only if its file is found, and its folders can be told apart', () => {
    const root = scratch({ 'personality.d/toy.personality': '', 'é t/x.pc': '' });
    const folders = (name, list) =>
      readLayout(`/bin/${name}-pkg-config`, {}, printed(`${root}\n`), dump(name, list))?.layout.searchDirs;
    expect(folders('toy', `${root}/é t /b`)).toEqual([`${root}/é t`, '/b']);
    expect(folders('toy', '/a relative')).toBeUndefined();
    expect(folders('other', '/b')).toBeUndefined();
  });

  test('a change to one is seen', async (context) => {
    const real = realpathSync(findOnPath('pkg-config', process.env));
    const bytes = readFileSync(real);
    context.skip(!bytes.includes('dump-personality'), 'needs pkgconf');
    const { root, ask } = bench({ 'a/x.pc': versioned(1), 'b/x.pc': versioned(2) });
    // pkgconf tries its triplet as a file in the working directory, which needs no right to write in /etc.
    copyFileSync(real, `${root}/toy-pkg-config`);
    const before = process.cwd();
    process.chdir(root);
    context.onTestFinished(() => process.chdir(before));
    const version = async () =>
      (await ask('x', { command: [`${root}/toy-pkg-config`], env: { PKG_CONFIG_LIBDIR: undefined } })).version;
    expect(await version()).toBeUndefined();
    for (const [folder, expected] of Object.entries({ a: '1', b: '2' })) {
      writeFileSync(`${root}/toy`, `Triplet: toy\nDefaultSearchPaths: ${root}/${folder}\n`);
      expect(await version()).toBe(expected);
    }
  });
});
