import { existsSync, lstatSync, readdirSync, readFileSync, readlinkSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { configureProject, exec, needs, scratch, tsconfigure } from '../support/index.ts';

const FILES = {
  'lib/word.c': 'int word(void) { return 42; }\n',
  'lib/meson.build': `word = shared_library('word', 'word.c', version: '1.2.3', install: true)
headers = files('word/deep.h')`,
  'lib/word/deep.h': '',
  'main.c': '#include <stdio.h>\nint word(void);\nint main(void) { printf("%d\\n", word()); return 0; }\n',
  'word.h': '',
  'tool.1': '',
  'tool.fr.1': '',
  'notes.txt': 'notes',
  'helper.sh': '#!/bin/sh\n',
  'tree/keep.txt': '',
  'tree/drop.txt': '',
  'tree/skipped/inner.txt': '',
  'tree/sub/run.sh': '#!/bin/sh\n',
  'after.sh': '#!/bin/sh\necho "$1 $MESON_INSTALL_PREFIX" > "$MESON_INSTALL_DESTDIR_PREFIX/by-script"\n',
  'subprojects/extra/meson.build': "project('extra')\ninstall_data('extra.txt', install_dir: 'share/extra')",
  'subprojects/extra/extra.txt': '',
  'meson.build': `
project('demo', 'c')
subproject('extra')
subdir('lib')
executable('tool', 'main.c', link_with: word, install: true, install_rpath: '$ORIGIN/../lib')
executable('plain', 'main.c', link_with: word, install: true, install_dir: 'libexec', install_mode: 'rwxr-x---')
custom_target(output: 'made.txt', command: ['echo', 'made'], capture: true, install: true, install_dir: 'share/made')
install_headers('word.h', subdir: 'word')
install_headers(headers, preserve_path: true)
install_man('tool.1')
install_man('tool.fr.1', locale: 'fr')
install_data('notes.txt', 'helper.sh')
install_data('notes.txt', rename: 'deep/secret.conf', install_dir: '/etc/demo', install_mode: 'rw-------')
install_subdir('tree', install_dir: 'share', exclude_files: 'drop.txt', exclude_directories: 'skipped')
install_emptydir('var/spool', install_mode: 'rwxrwxrwt')
install_symlink('alias', install_dir: 'bin', pointing_to: 'tool')
meson.add_install_script('after.sh', 'argument')
`,
};
const OPTIONS = ['--prefix=/opt/demo', '--libdir=lib'];

let project: ReturnType<typeof configureProject>;

function install(...args) {
  const destdir = scratch();
  const result = tsconfigure(['install', ...args], { cwd: project.build, env: { DESTDIR: destdir } });
  expect(result.status, result.output).toBe(0);
  return { ...result, destdir, prefix: join(destdir, 'opt/demo') };
}

/** Each path with its mode, or with where it points. */
function listing(root) {
  return readdirSync(root, { recursive: true })
    .sort()
    .map((name) => {
      const status = lstatSync(join(root, name));
      return `${name} ${status.isSymbolicLink() ? readlinkSync(join(root, name)) : (status.mode & 0o7777).toString(8)}`;
    });
}

beforeAll(() => {
  project = configureProject(FILES, OPTIONS);
  expect(project.status, project.output).toBe(0);
});

test('--dry-run builds and writes nothing', () => {
  const { destdir, stdout } = install('--dry-run');
  expect(stdout).toContain('notes.txt');
  expect(listing(destdir)).toEqual([]);
  expect(existsSync(join(project.build, 'tool'))).toBe(false);
});

test('gives the files, modes and links that Meson gives', (context) => {
  needs(context, 'meson');
  const [reference, expected] = [scratch(), scratch()];
  expect(exec(['meson', 'setup', reference, project.source, ...OPTIONS]).status).toBe(0);
  expect(exec(['meson', 'install', '-C', reference, '--destdir', expected]).status).toBe(0);
  const { destdir, prefix } = install();
  expect(listing(destdir)).toEqual(listing(expected));
  expect(readFileSync(join(prefix, 'by-script'), 'utf8')).toBe('argument /opt/demo\n');

  const destinations = ({ stdout }) => Object.values(JSON.parse(stdout)).sort();
  expect(destinations(tsconfigure(['meson', 'introspect', '--installed', project.build]))).toEqual(
    destinations(exec(['meson', 'introspect', '--installed', reference])),
  );
});

test('cuts the ties to the build directory, and strips when asked', (context) => {
  needs(context, 'readelf', 'strip');
  const { prefix } = install('--strip');
  const elf = (path) => exec(['readelf', '-dS', path]).stdout;
  expect(elf(join(project.build, 'plain'))).toMatch(/RUNPATH|RPATH/);
  expect(elf(join(prefix, 'libexec/plain'))).not.toMatch(/RUNPATH|RPATH|\.symtab/);
  expect(elf(join(prefix, 'bin/tool'))).toContain('path: [$ORIGIN/../lib]');
  renameSync(project.build, `${project.build}.away`);
  const ran = exec([join(prefix, 'bin/alias')]);
  renameSync(`${project.build}.away`, project.build);
  expect(ran.stdout).toBe('42\n');
});

test('chooses by tag and by subproject', () => {
  const files = ({ prefix }) => listing(prefix).map((line) => line.split(' ')[0]);
  expect(files(install('--tags=man')).filter((name) => name.includes('.'))).toEqual([
    'share/man/fr/man1/tool.1',
    'share/man/man1/tool.1',
  ]);
  expect(files(install('--skip-subprojects'))).not.toContain('share/extra');
  expect(files(install('--skip-subprojects=other'))).toContain('share/extra');
});

test("--only-changed keeps what is current, and the caller's umask changes nothing", () => {
  const { destdir } = install();
  expect(install(`--destdir=${destdir}`, '--only-changed').stdout).not.toContain('notes.txt');
  const umask = process.umask(0o077);
  try {
    expect(listing(install().destdir)).toEqual(listing(destdir));
  } finally {
    process.umask(umask);
  }
});

test("uninstall removes what was installed, and leaves others' files", () => {
  const { destdir, prefix } = install();
  writeFileSync(join(prefix, 'bin/foreign'), '');
  const before = listing(destdir);
  tsconfigure(['uninstall', '--dry-run'], { cwd: project.build });
  expect(listing(destdir)).toEqual(before);
  expect(exec(['ninja', 'uninstall'], { cwd: project.build }).status).toBe(0);
  expect(listing(destdir).map((line) => line.split(' ')[0])).toEqual([
    'opt',
    'opt/demo',
    'opt/demo/bin',
    'opt/demo/bin/foreign',
    'opt/demo/by-script',
  ]);
  expect(tsconfigure(['uninstall'], { cwd: project.build }).stderr).toContain('nothing has been installed');
});

test('"ninja install" installs, and a file in the way is named', () => {
  const destdir = scratch();
  expect(exec(['ninja', 'install'], { cwd: project.build, env: { DESTDIR: destdir } }).status).toBe(0);
  expect(existsSync(join(destdir, 'opt/demo/bin/tool'))).toBe(true);
  const blocked = tsconfigure(['install', `--destdir=${scratch({ opt: '' })}`], { cwd: project.build });
  expect(blocked).toMatchObject({ status: 1, stderr: expect.stringMatching(/cannot .*opt/) });
});
