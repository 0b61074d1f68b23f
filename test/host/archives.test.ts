import { lstatSync, readdirSync, readFileSync, readlinkSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { overlay, unpackArchive } from '../../src/host/archives.ts';
import { tarOf, zipOf } from '../support/archives.ts';
import { exec, needs, scratch } from '../support/index.ts';

const link = (linkpath) => ({ type: 'SymbolicLink', linkpath });
const hardLink = (linkpath) => ({ type: 'Link', linkpath });

function unpack(folder, bytes, env = process.env) {
  writeFileSync(join(folder, 'archive'), bytes);
  return unpackArchive(join(folder, 'archive'), join(folder, 'into'), env);
}

function describeTree(root, withTimes) {
  return readdirSync(root).map((name) => {
    const path = join(root, name);
    const status = lstatSync(path);
    if (status.isSymbolicLink()) return [name, readlinkSync(path)];
    const content = status.isDirectory() ? describeTree(path, withTimes) : readFileSync(path, 'utf8');
    return [name, status.mode.toString(8), status.nlink, withTimes && status.mtimeMs, content];
  });
}

/** Runs a script that writes the archive `name`, and unpacks that here and as Meson does. */
async function expectAsPython(name, script) {
  const cwd = scratch();
  const oracle = `import shutil\nshutil.unpack_archive(name, 'theirs')`;
  const python = exec(['python3', '-c', `name = '${name}'\n${script}\n${oracle}`], { cwd });
  expect(python.status, python.output).toBe(0);
  await unpackArchive(join(cwd, name), join(cwd, 'ours'), process.env);
  const [ours, theirs] = ['ours', 'theirs'].map((side) => describeTree(join(cwd, side), !name.endsWith('.zip')));
  expect(ours).toEqual(theirs);
  expect(ours).not.toEqual([]);
}

test.for([
  ['', 'GNU'],
  ['gz', 'PAX'],
  ['bz2', 'GNU'],
  ['xz', 'PAX'],
])('a tar.%s in the %s format unpacks as under Python', async ([compression, format], context) => {
  needs(context, 'python3', 'xz', 'bzip2');
  await expectAsPython(
    compression ? `a.tar.${compression}` : 'a.tar',
    `import io, tarfile as T
with T.open(name, 'w:${compression}', format=T.${format}_FORMAT) as tar:
  def add(path, type=T.REGTYPE, to='', mode=0o644, data=b''):
    info = T.TarInfo(path)
    info.type, info.linkname, info.mode, info.size, info.mtime = type, to, mode, len(data), 1000000 + len(path)
    tar.addfile(info, io.BytesIO(data))
  add('./p', T.DIRTYPE, mode=0o750)
  add('p/real', T.DIRTYPE, mode=0o755)
  add('p/early.so', T.SYMTYPE, 'x.so.1')
  add('p/x.so.1.0', data=b'code', mode=0o755)
  add('p/x.so.1', T.SYMTYPE, 'x.so.1.0')
  add('p/x.so', T.SYMTYPE, 'x.so.1')
  add('p/dangling', T.SYMTYPE, 'none')
  add('p/circle', T.SYMTYPE, 'circle')
  add('p/real/up', T.SYMTYPE, '../x.so')
  add('p/alias', T.SYMTYPE, 'real')
  add('p/alias/through', data=b'inside')
  add('p/read only', mode=0o444, data=b'r')
  add('p/one', data=b'both', mode=0o640)
  add('p/two', T.LNKTYPE, 'p/one', mode=0o640)
  add('p/a..b:c')
  add('p/twice', data=b'old')
  add('p/twice', data=b'new')
  add('p/zeros', data=bytes(100000))
  add('p/' + '\\xe9' * 110, data=b'long')
  add('p/far', T.SYMTYPE, 'x' * 150)`,
  );
});

test.for(['STORED', 'DEFLATED', 'BZIP2', 'LZMA'])(
  'a zip64 with %s members unpacks as under Python',
  async (method, context) => {
    needs(context, 'python3', 'xz', 'bzip2');
    await expectAsPython(
      'a.zip',
      `import zipfile as Z
Z.ZIP64_LIMIT, Z.ZIP_FILECOUNT_LIMIT = 100, 2
with Z.ZipFile(name, 'w', Z.ZIP_${method}) as archive:
  archive.comment = b'a comment'
  for path, text in [('p/empty/', ''), ('p/none', ''), ('p/\\xe9/a', 'text ' * 999), ('p/b', 'b')]:
    archive.writestr(path, text)`,
    );
  },
);

test('a link may point outside, and a later member replaces it', async () => {
  const folder = scratch({ kept: 'mine' });
  const members = [
    ['stays', link(join(folder, 'kept'))],
    ['a', link('../kept')],
    ['b', hardLink('a')],
    ['a', 'theirs'],
    ['b', 'theirs'],
    ['a', hardLink('a')],
  ];
  await unpack(folder, tarOf(members));
  expect(['kept', 'into/stays', 'into/a'].map((name) => readFileSync(join(folder, name), 'utf8'))).toEqual([
    'mine',
    'mine',
    'theirs',
  ]);
});

test.for([
  ['a tar member with ..', () => tarOf({ '../escaped': 'x' })],
  ['an absolute tar member', (folder) => tarOf({ [join(folder, 'escaped')]: 'x' })],
  ['a path through a link', () => tarOf({ door: link('..'), 'door/escaped': 'x' })],
  ['a path through an absolute link', (folder) => tarOf({ door: link(folder), 'door/new/escaped': 'x' })],
  ['a path through two links', () => tarOf({ here: link('.'), door: link('here/..'), 'door/escaped': 'x' })],
  ['a path through a link that dangles', () => tarOf({ door: link('../new'), 'door/escaped': 'x' })],
  ['a folder at a link', () => tarOf({ door: link('..'), 'door/': { type: 'Directory', mode: 0o777 } })],
  ['a link in place of a folder', () => tarOf({ 'door/': { type: 'Directory' }, door: link('..') })],
  ['a link in place of the root', () => tarOf({ '.': link('..') })],
  ['a hard link to the outside', () => tarOf({ door: hardLink('../archive') })],
  ['a hard link through a link', () => tarOf({ door: link('..'), copy: hardLink('door/archive') })],
  ['a zip member with ..', () => zipOf({ 'a/../../escaped': 'x' })],
  ['a zip member with ..\\', () => zipOf({ '..\\escaped': 'x' })],
  ['an absolute zip member', (folder) => zipOf({ [join(folder, 'escaped')]: 'x' })],
  [
    'a damaged zip member',
    () => Buffer.from(zipOf({ a: 'right' }).toString('latin1').replace('right', 'wrong'), 'latin1'),
  ],
  ['a sparse file', () => tarOf({ a: 'x', b: { type: 'SparseFile' } })],
  ['a file that is no archive', () => Buffer.from('text '.repeat(300))],
  ['an empty file', () => Buffer.alloc(0)],
  ['a cut tar', () => tarOf({ a: 'x'.repeat(2000) }).subarray(0, 1024)],
  ['a cut tar.gz', () => gzipSync(tarOf({ a: 'x' })).subarray(0, 40)],
  ['a cut zip', () => zipOf({ a: 'x' }).subarray(0, 60)],
])('%s is refused', async ([, make]) => {
  const folder = scratch();
  const { mode } = lstatSync(folder);
  await expect(unpack(folder, make(folder))).rejects.toThrow(/cannot unpack/);
  expect(readdirSync(folder).sort()).toEqual(['archive', 'into']);
  expect([lstatSync(folder).mode, lstatSync(join(folder, 'archive')).nlink]).toEqual([mode, 1]);
});

test('a missing decompressor is named as a requirement', async () => {
  const error = await unpack(scratch(), Buffer.from('\xfd7zXZ\0', 'latin1'), { PATH: scratch() }).catch((it) => it);
  expect(error.diagnostic.requirement).toEqual({ kind: 'program', name: 'xz' });
});

test('an overlay follows a link that stays inside, and replaces any other', () => {
  const [to, outside] = [scratch({ 'real/old': '' }), scratch()];
  symlinkSync('real', join(to, 'alias'));
  symlinkSync(outside, join(to, 'door'));
  symlinkSync(join(outside, 'new'), join(to, 'file'));
  overlay(scratch({ 'alias/new': '', 'door/new': '', file: '' }), to);
  expect([join(to, 'real'), join(to, 'door'), outside].map((path) => readdirSync(path))).toEqual([
    ['new', 'old'],
    ['new'],
    [],
  ]);
});
