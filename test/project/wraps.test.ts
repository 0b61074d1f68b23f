import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import { createServer } from 'node:http';
import { basename, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { Inputs } from '../../src/host/inputs.ts';
import { fetchSubproject } from '../../src/meson/wraps/fetch.ts';
import { HASH_FILE, hashOf, wrapsIn } from '../../src/meson/wraps/wrap.ts';
import { tarOf, zipOf } from '../support/archives.ts';
import { exec, needs, scratch, tsconfigure, writeTree } from '../support/index.ts';
import { accepted, project, refused } from './support.ts';

const BUILD = `project('lib')\n`;
const SOURCE = gzipSync(
  tarOf({ 'lib/meson.build': BUILD, 'lib/a.txt': 'one\n', 'lib/run': { text: '', mode: 0o755 } }),
);
const ENV = {
  PATH: process.env.PATH,
  GIT_CONFIG_COUNT: '1',
  GIT_CONFIG_KEY_0: 'protocol.file.allow',
  GIT_CONFIG_VALUE_0: 'always',
};

const wrapText = (kind, entries) =>
  `[wrap-${kind}]\n${Object.entries(entries)
    .map(([key, value]) => `${key} = ${value}\n`)
    .join('')}`;

/** A folder of subprojects with lib.wrap, and the function that fetches it. */
function withWrap(kind, entries, files = {}) {
  const home = scratch({ 'lib.wrap': wrapText(kind, entries), ...files });
  const root = join(home, 'lib');
  const said = [];
  const fetch = async (offline = false, env = ENV) => {
    const wrap = wrapsIn(home, new Inputs()).find(({ name }) => name === 'lib');
    await fetchSubproject(wrap, root, { sourceDir: home, home, env, offline, say: (text) => said.push(text) });
  };
  return { said, home, root, fetch, read: (name) => readFileSync(join(root, name), 'utf8') };
}

describe('wrap-file over HTTP', () => {
  const requests = [];
  const server = createServer((request, response) => {
    requests.push(request.url);
    const firstTry = requests.filter((url) => url === request.url).length === 1;
    if (request.url === '/moved') response.writeHead(302, { location: '/lib.tgz' }).end();
    else if (request.url === '/lib.tgz' || (request.url === '/busy' && !firstTry)) response.end(SOURCE);
    else if (request.url === '/labelled') response.writeHead(200, { 'content-encoding': 'gzip' }).end(SOURCE);
    else if (request.url === '/packed') response.writeHead(200, { 'content-encoding': 'gzip' }).end(gzipSync(SOURCE));
    else if (request.url === '/wrong') response.end('something else');
    else response.writeHead(request.url === '/busy' ? 503 : 404).end();
  });
  const at = (path) => `http://127.0.0.1:${server.address().port}/${path}`;
  const served = (path, more = {}) =>
    withWrap('file', { source_url: at(path), source_filename: 'lib.tgz', source_hash: hashOf(SOURCE), ...more });
  beforeAll(() => new Promise((done) => server.listen(0, '127.0.0.1', done)));
  afterAll(() => void server.close().closeAllConnections());

  test.for(['lib.tgz', 'moved', 'busy', 'labelled', 'packed'])(
    '/%s is downloaded, kept in the cache and unpacked',
    async (path) => {
      const { fetch, read, home, root } = served(path);
      await fetch();
      expect(read('a.txt')).toBe('one\n');
      expect(statSync(join(root, 'run')).mode & 0o100).toBe(0o100);
      expect(readdirSync(join(home, 'packagecache'))).toEqual(['lib.tgz']);
    },
  );

  test('a wrong hash or a missing file leaves nothing, unless the fallback URL serves', async () => {
    for (const [path, message] of [
      ['wrong', /its hash is/],
      ['gone', /404/],
    ]) {
      const { fetch, home } = served(path);
      const error = await fetch().catch((it) => it);
      expect(error.diagnostic.notes[0].message).toMatch(message);
      expect(readdirSync(home)).toEqual(['lib.wrap']);
      await served(path, { source_fallback_url: at('lib.tgz') }).fetch();
    }
  });

  test('a password in a URL is in no message', async (context) => {
    needs(context, 'git');
    const url = at('gone').replace('//', '//me:made-up@');
    for (const { fetch, said } of [served('', { source_url: url }), withWrap('git', { url, revision: 'v1' })]) {
      const { diagnostic } = await fetch().catch((it) => it);
      expect(said[0]).toContain('//***@127.0.0.1');
      expect(JSON.stringify([said, diagnostic])).not.toContain('made-up');
    }
    const twice = project('', { 'subprojects/lib.wrap': `[wrap-git]\nurl = ${url}\nURL = ${url}\n` });
    expect(refused(twice, /lib.wrap:3: "url" is set twice/).output).not.toContain('made-up');
  });

  test('offline, only the cache serves, and only with the right hash', async () => {
    const before = requests.length;
    const { fetch, home, read } = served('lib.tgz');
    await expect(fetch(true)).rejects.toThrow(/downloading is disabled/);
    writeTree(home, { 'packagecache/lib.tgz': 'damaged' });
    await expect(fetch(true)).rejects.toThrow(/not the right archive/);
    writeTree(home, { 'packagecache/lib.tgz': SOURCE });
    await fetch(true);
    expect(read('meson.build')).toBe(BUILD);
    expect(requests.length).toBe(before);
  });

  test('two runs that fetch at once both end with the subproject', async () => {
    const { fetch, read } = served('lib.tgz');
    await Promise.all([fetch(), fetch()]);
    expect(read('a.txt')).toBe('one\n');
  });
});

describe('patches', () => {
  const local = (entries, files) =>
    withWrap('file', { source_filename: 'lib.tgz', ...entries }, { 'packagefiles/lib.tgz': SOURCE, ...files });
  const DIFF = '--- a/a.txt\n+++ b/a.txt\n@@ -1 +1 @@\n-one\n+two\n';

  test('a patch archive, a patch directory and diff files are applied', async (context) => {
    needs(context, 'patch');
    const zipped = local({ patch_filename: 'p.zip' }, { 'packagefiles/p.zip': zipOf({ 'lib/d/new': 'zip' }) });
    await zipped.fetch();
    expect(zipped.read('d/new') + zipped.read('a.txt')).toBe('zipone\n');
    const both = local(
      { patch_directory: 'over', diff_files: 'x.diff' },
      { 'packagefiles/over/new': 'folder', 'packagefiles/x.diff': DIFF },
    );
    await both.fetch();
    expect(both.read('new') + both.read('a.txt')).toBe('foldertwo\n');
  });

  test('git applies a diff where there is no patch, also inside a repository', async (context) => {
    needs(context, 'git');
    const { fetch, read, home } = local({ diff_files: 'x.diff' }, { 'packagefiles/x.diff': DIFF });
    exec(['git', 'init', '-q', home]);
    const PATH = scratch();
    symlinkSync(exec(['sh', '-c', 'command -v git']).stdout.trim(), join(PATH, 'git'));
    await fetch(false, { PATH });
    expect(read('a.txt')).toBe('two\n');
  });

  test('a diff that does not apply leaves no folder', async (context) => {
    needs(context, 'patch');
    const { fetch, root } = local({ diff_files: 'x.diff' }, { 'packagefiles/x.diff': DIFF.replace('-one', '-other') });
    await expect(fetch()).rejects.toThrow(/cannot apply the diff file x.diff/);
    expect(existsSync(root)).toBe(false);
  });

  test.for([{ diff_files: '../x' }, { patch_directory: '/x' }, { source_filename: '../x' }, { directory: '..' }])(
    '%j may not lead out of its folder',
    (entries) => expect(local(entries).fetch()).rejects.toThrow(/cannot be absolute|one folder/),
  );

  test('a patch does not write through a link of the source', async () => {
    const outside = scratch();
    const cached = local(
      { patch_directory: 'over' },
      { 'packagefiles/over/door/file': '', 'packagecache/lib/meson.build': BUILD },
    );
    symlinkSync(outside, join(cached.home, 'packagecache/lib/door'));
    await cached.fetch();
    expect(readdirSync(outside)).toEqual([]);
  });
});

describe('archives', () => {
  test('the folder may be a link inside the archive, and the hash file is not written through one', async () => {
    const outside = scratch({ kept: 'mine' });
    const link = (linkpath) => ({ type: 'SymbolicLink', linkpath });
    const from = (members) => withWrap('file', { source_filename: 'a.tar' }, { 'packagefiles/a.tar': tarOf(members) });
    const inside = from({ 'v1/meson.build': BUILD, lib: link('v1'), [`v1/${HASH_FILE}`]: link(join(outside, 'kept')) });
    await inside.fetch();
    expect(inside.read('meson.build')).toBe(BUILD);
    await expect(from({ lib: link(outside) }).fetch()).rejects.toThrow(/has no folder lib/);
    expect(readdirSync(outside)).toEqual(['kept']);
    expect(readFileSync(join(outside, 'kept'), 'utf8')).toBe('mine');
  });

  test('quotes and a comment after a value are named when the fetch fails', async () => {
    const { fetch } = withWrap('file', { source_filename: '"a.zip"', directory: 'lib # mine' });
    const { notes } = (await fetch().catch((it) => it)).diagnostic;
    expect(notes.map(({ message, place }) => `${place.line} ${message.split(' ')[1]}`)).toEqual([
      '2 quotes',
      '3 comment',
    ]);
  });

  test('an archive without a leading folder needs lead_directory_missing', async () => {
    const files = { 'packagefiles/a.zip': zipOf({ 'meson.build': BUILD }) };
    await expect(withWrap('file', { source_filename: 'a.zip' }, files).fetch()).rejects.toThrow(/has no folder lib/);
    await withWrap('file', { source_filename: 'a.zip', lead_directory_missing: true }, files).fetch();
  });
});

describe('git', () => {
  const git = (cwd, ...args) =>
    exec(['git', '-c', 'user.name=t', '-c', 'user.email=t@example.invalid', ...args], { cwd, env: ENV }).stdout.trim();

  /** Two commits; the first is tagged v1. */
  function repository() {
    const folder = scratch({ 'meson.build': BUILD, 'a.txt': 'first' });
    git(folder, 'init', '-q');
    git(folder, 'add', '.');
    git(folder, 'commit', '-qm', 'first');
    git(folder, 'tag', 'v1');
    writeTree(folder, { 'a.txt': 'second' });
    git(folder, 'commit', '-qam', 'second');
    return { url: `file://${folder}`, first: git(folder, 'rev-parse', 'v1') };
  }

  test('each kind of revision is checked out, shallow or not', async (context) => {
    needs(context, 'git');
    const { url, first } = repository();
    for (const [revision, text] of [
      ['HEAD', 'second'],
      ['v1', 'first'],
      [first, 'first'],
    ]) {
      for (const depth of ['', 1]) {
        const { fetch, read, root } = withWrap('git', { url, revision, depth, 'push-url': 'file:///elsewhere' });
        await fetch();
        expect(read('a.txt'), `${revision} at depth ${depth}`).toBe(text);
        expect(git(root, 'remote', 'get-url', '--push', 'origin')).toBe('file:///elsewhere');
      }
    }
    await expect(withWrap('git', { url, revision: 'none' }).fetch()).rejects.toThrow(/cannot fetch the subproject lib/);
    await expect(withWrap('git', { url: '--help', revision: 'v1' }).fetch()).rejects.toThrow(/cannot start with/);
  });

  test('a relative URL starts where it does under Meson, also for submodules', async (context) => {
    needs(context, 'git');
    const [outer, inner] = [repository(), repository()].map(({ url }) => url.slice('file://'.length));
    git(outer, 'submodule', 'add', `../${basename(inner)}`, 'inner');
    git(outer, 'commit', '-qm', 'add');
    const revision = git(outer, 'rev-parse', 'HEAD');
    for (const [up, depth] of [
      ['..', ''],
      ['../..', 1],
    ]) {
      const url = `${up}/${basename(outer)}`;
      const { fetch, read, root } = withWrap('git', {
        url,
        revision,
        depth,
        'clone-recursive': 'True',
        'push-url': '',
      });
      await fetch();
      expect(read('inner/a.txt')).toBe('second');
      expect(git(join(root, 'inner'), 'log', '-1', '--format=%s')).toBe('second');
    }
  });

  test('without downloads, the missing subproject is named with a command that gets it', (context) => {
    needs(context, 'git');
    const wrap = wrapText('git', { url: repository().url, revision: 'v1' });
    const files = project(`subproject('lib')`, { 'subprojects/lib.wrap': wrap });
    const { output, source, build } = refused(files, /subproject lib is missing/, ['--wrap-mode=nodownload']);
    mkdirSync(join(source, 'subprojects/lib'));
    expect(tsconfigure(/"npx tsconfigure (.*)"/.exec(output)[1].split(' ')).output).toContain('lib: fetched');
    writeTree(source, { 'subprojects/lib.wrap': wrap.replace('v1', 'HEAD') });
    const again = tsconfigure([`--source-path=${source}`, `--build-dir=${build}`, '--wrap-mode=nodownload']);
    expect(again.output).toContain('lib.wrap has changed');
    expect(again.status).toBe(0);
    accepted(files);
  });

  test('an empty submodule is checked out, or named with its command', async (context) => {
    needs(context, 'git');
    const outer = scratch();
    git(outer, 'init', '-q');
    git(outer, 'submodule', 'add', repository().url, 'subprojects/lib');
    git(outer, 'commit', '-qm', 'add');
    git(outer, 'submodule', 'deinit', '--all');
    const home = join(outer, 'subprojects');
    const fetch = (offline) =>
      fetchSubproject(wrapsIn(home, new Inputs())[0], join(home, 'lib'), {
        sourceDir: outer,
        home,
        env: ENV,
        offline,
        say() {},
      });
    expect((await fetch(true).catch((it) => it)).diagnostic.remedy).toContain('submodule update --init');
    await fetch(false);
    expect(existsSync(join(home, 'lib/meson.build'))).toBe(true);
  });
});

test('a file:// archive is fetched while configuring, and two providers of one name are refused', () => {
  const url = `file://${join(scratch({ 'lib.tgz': SOURCE }), 'lib.tgz')}`;
  const wrap = wrapText('file', {
    source_url: url,
    source_filename: 'lib.tgz',
    source_hash: hashOf(SOURCE).toUpperCase(),
  });
  accepted(project(`subproject('lib')`, { 'subprojects/lib.wrap': wrap }));
  const rivals = {
    'subprojects/lib.wrap': wrap,
    'subprojects/other.wrap': '[wrap-file]\n[provide]\ndependency_names = Lib',
  };
  refused(project('', rivals), /two subprojects provide lib/);
});
