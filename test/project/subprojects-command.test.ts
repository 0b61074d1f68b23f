/** `meson subprojects`, on local repositories and archives. */
import { existsSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { beforeEach, describe, expect, test } from 'vitest';
import { hashOf } from '../../src/meson/wraps/wrap.ts';
import { tarOf } from '../support/archives.ts';
import { cli, exec, needs, scratch, writeTree } from '../support/index.ts';

const OURS = [process.execPath, cli, 'meson'];
const BUILD = "project('lib')\n";
const env = {
  GIT_CONFIG_GLOBAL: '/dev/null',
  GIT_AUTHOR_NAME: 't',
  GIT_AUTHOR_EMAIL: 't@example.invalid',
  GIT_COMMITTER_NAME: 't',
  GIT_COMMITTER_EMAIL: 't@example.invalid',
};

/** Debian's Meson passes the same test. */
function asMeson(title, body) {
  test(title, () => body(OURS));
  test(`${title} (Meson)`, (context) => {
    needs(context, 'meson');
    body(['meson']);
  });
}

function git(cwd, ...args) {
  const { status, stdout, output } = exec(['git', ...args], { cwd, env });
  expect(status, output).toBe(0);
  return stdout.trim();
}

function commit(cwd, files) {
  writeTree(cwd, files);
  git(cwd, 'add', ...Object.keys(files));
  git(cwd, 'commit', '-qm', 'change');
  return git(cwd, 'rev-parse', 'HEAD');
}

function project(program, wrap, files = {}) {
  const root = scratch({ 'meson.build': "project('p')\nsubproject('lib')", 'subprojects/lib.wrap': wrap, ...files });
  const at = (name) => join(root, 'subprojects', name);
  const meson = (...args) => exec([...program, ...args], { cwd: root, env });
  const act = (...args) => meson('subprojects', ...args);
  expect(act('download').status).toBe(0);
  const read = (name) => (existsSync(at(name)) ? readFileSync(at(name), 'utf8') : undefined);
  return { at, meson, act, read, lib: at('lib'), write: (changed) => writeTree(at(''), changed) };
}

describe('from git', () => {
  beforeEach((context) => needs(context, 'git'));

  function cloned(program, { pinned = false, more = '' } = {}) {
    const origin = scratch();
    git(origin, 'init', '-qb', 'trunk');
    const first = commit(origin, { a: '1' });
    const wrap = (revision, url = `file://${origin}`) =>
      `[wrap-git]\nurl = ${url}\nrevision = ${revision}\npatch_directory = lib\n${more}`;
    const files = { 'subprojects/packagefiles/lib/meson.build': BUILD };
    const made = project(program, wrap(pinned ? first : 'trunk'), files);
    return { ...made, origin, pin: (...args) => made.write({ 'lib.wrap': wrap(...args) }) };
  }

  asMeson('update rebases commits and keeps changes', (program) => {
    const { origin, lib, act, read, write } = cloned(program);
    commit(lib, { mine: 'committed' });
    write({ 'lib/mine': 'edited' });
    commit(origin, { a: '2' });
    expect(act('update').status).toBe(0);
    expect(['lib/a', 'lib/mine', 'lib/meson.build'].map(read)).toEqual(['2', 'edited', BUILD]);
  });

  test('a conflict leaves the branch as it was', () => {
    const { origin, lib, act } = cloned(OURS);
    const mine = commit(lib, { a: 'mine' });
    commit(origin, { a: '2' });
    expect(act('update').status).toBe(1);
    expect(git(lib, 'rev-parse', 'HEAD')).toBe(mine);
  });

  asMeson('--reset follows a new commit, stashes changes and patches again', (program) => {
    const { origin, lib, act, read, write, pin, meson } = cloned(program, { pinned: true, more: 'depth = 1\n' });
    write({ 'lib/a': 'edited' });
    pin(commit(origin, { a: '2' }));
    expect(act('update', '--reset', 'lib').status).toBe(0);
    expect(['lib/a', 'lib/meson.build'].map(read)).toEqual(['2', BUILD]);
    expect(git(lib, 'show', 'stash:a')).toBe('edited');
    expect(meson('setup', 'b')).toMatchObject({ status: 0, stderr: '' });
  });

  asMeson('a new url needs --reset', (program) => {
    const { origin, act, read, pin } = cloned(program);
    const fork = scratch();
    git(fork, 'clone', '-q', origin, '.');
    commit(fork, { a: 'fork' });
    pin('trunk', fork);
    expect([act('update').status, read('lib/a')]).toEqual([1, '1']);
    expect([act('update', '--reset').status, read('lib/a')]).toEqual([0, 'fork']);
  });

  test('checkout makes a branch, update rebases it, and checkout goes back', () => {
    const { origin, lib, act, read } = cloned(OURS);
    const branch = () => git(lib, 'branch', '--show-current');
    expect(act('checkout', '-b', 'work').status).toBe(0);
    commit(lib, { mine: 'x' });
    commit(origin, { a: '2' });
    expect([act('update').status, branch(), read('lib/a')]).toEqual([0, 'work', '2']);
    expect([act('checkout').status, branch(), read('lib/mine')]).toEqual([0, 'trunk', undefined]);
  });

  test('a plain update to a new commit keeps the subproject usable', () => {
    const { origin, act, read, pin, meson } = cloned(OURS, { pinned: true, more: 'depth = 1\n' });
    pin(commit(origin, { a: '2' }));
    expect(meson('setup', 'b').stderr).toContain('meson subprojects update --reset');
    expect(act('update').status).toBe(0);
    expect(['lib/a', 'lib/meson.build'].map(read)).toEqual(['2', BUILD]);
  });

  test('commits on no branch are not left behind', () => {
    const { origin, lib, act, pin } = cloned(OURS, { pinned: true });
    const mine = commit(lib, { mine: 'x' });
    pin(commit(origin, { a: '2' }));
    for (const action of ['update', 'checkout']) expect(act(action).stderr).toContain('commits that are on no branch');
    expect(git(lib, 'rev-parse', 'HEAD')).toBe(mine);
  });

  test('a checkout that fails leaves the changes in place', () => {
    const { act, read, write } = cloned(OURS);
    write({ 'lib/a': 'edited' });
    expect(act('checkout', 'absent').status).toBe(1);
    expect(['lib/a', 'lib/meson.build'].map(read)).toEqual(['edited', BUILD]);
  });

  test("a folder without a repository never stands for the main project's", () => {
    const { at, act, read, write } = cloned(OURS);
    rmSync(at('lib/.git'), { recursive: true });
    git(at('..'), 'init', '-q');
    write({ 'lib/a': 'edited' });
    for (const action of ['update', 'checkout']) expect(act(action).stderr).toContain('is no git repository');
    expect(read('lib/a')).toBe('edited');
    expect([act('update', '--reset').status, read('lib/a')]).toEqual([0, '1']);
  });
});

describe('from an archive', () => {
  const ARCHIVE = gzipSync(tarOf({ 'lib/a': '1', 'lib/b': '1' }));
  const WRAP = `[wrap-file]\nsource_url = file:///absent/lib.tar.gz\nsource_filename = lib.tar.gz\nsource_hash = ${hashOf(ARCHIVE)}\npatch_directory = lib\n`;
  const unpacked = (program) =>
    project(program, WRAP, {
      'subprojects/packagecache/lib.tar.gz': ARCHIVE,
      'subprojects/packagefiles/lib/meson.build': BUILD,
      'subprojects/packagefiles/lib/b': 'patched',
      'subprojects/own/meson.build': '',
    });

  asMeson('update needs --reset', (program) => {
    const { act, read, write } = unpacked(program);
    write({ 'lib/a': 'edited' });
    expect([act('update').status, read('lib/a')]).toEqual([1, 'edited']);
    expect([act('update', '--reset').status, read('lib/a'), read('lib/b')]).toEqual([0, '1', 'patched']);
    expect(act('update', 'own').status).toBe(1);
  });

  test('--reset keeps the folder when the archive cannot be had', () => {
    const { at, act, read } = unpacked(OURS);
    rmSync(at('packagecache/lib.tar.gz'));
    expect([act('update', '--reset').status, read('lib/a')]).toEqual([1, '1']);
  });

  asMeson('purge deletes only with --confirm, and only what a wrap can fetch', (program) => {
    const { at, act } = unpacked(program);
    const left = () => ['lib', 'packagecache', 'own', 'packagefiles/lib'].filter((name) => existsSync(at(name)));
    expect(act('purge', '--include-cache').stdout).toMatch(/lib\.tar\.gz.*Nothing has been deleted/s);
    expect(left()).toHaveLength(4);
    act('purge', '--confirm');
    expect(left()).toEqual(['packagecache', 'own', 'packagefiles/lib']);
    const elsewhere = scratch({ kept: '' });
    symlinkSync(elsewhere, at('lib'));
    act('purge', '--confirm', '--include-cache');
    expect(left()).toEqual(['own', 'packagefiles/lib']);
    expect(existsSync(join(elsewhere, 'kept'))).toBe(true);
  });

  asMeson('package files go in and out', (program) => {
    const { act, read, write } = unpacked(program);
    write({ 'packagefiles/lib/meson.build': 'newer' });
    expect([act('packagefiles', '--apply', 'lib').status, read('lib/meson.build')]).toEqual([0, 'newer']);
    write({ 'lib/sub/meson.build': 'added', 'lib/a': 'edited' });
    expect(act('packagefiles', '--save', 'lib').status).toBe(0);
    expect(['packagefiles/lib/sub/meson.build', 'packagefiles/lib/a'].map(read)).toEqual(['added', undefined]);
  });

  test('--save loses no package file', () => {
    const { at, act, read } = unpacked(OURS);
    act('packagefiles', '--save', 'lib');
    rmSync(at('lib'), { recursive: true });
    act('packagefiles', '--save', 'lib');
    expect(['packagefiles/lib/b', 'packagefiles/lib/meson.build'].map(read)).toEqual(['patched', BUILD]);
  });

  test('a flag of another action is refused', () => {
    const { act } = unpacked(OURS);
    expect(act('update', '--confirm')).toMatchObject({ status: 2, stderr: expect.stringContaining('purge') });
    expect(act('packagefiles', '--apply', '--save').status).toBe(2);
  });
});
