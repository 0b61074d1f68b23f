import { readdirSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { scratch, tsconfigure } from '../support/index.ts';
import { edited, OLDER_TREE, STYLES, TREE } from './tree.ts';

/** The PATH is empty, so there is no compiler. */
const run = (files, ...args) => tsconfigure(args, { cwd: scratch(files), env: { PATH: scratch() } });
const help = (files) => run(files, '--help').stdout;
const complete = (files, word) => run(files, 'complete', `tsconfigure ${word}`).stdout.split('\n').filter(Boolean);
const words = (files, word) => complete(files, word).map((line) => line.split('\t')[0]);

describe('--help', () => {
  test("lists the targets, and the script's own help without what tsconfigure has said", () => {
    const text = help(TREE);
    expect(text).toMatch(/Targets of this tree:\n +aarch64-linux-user aarch64-softmmu/);
    expect(text).toContain('Choices:\n  --with-colour=CHOICE     the colour of the case [grey]\n');
    expect(text).toContain("--disable-NAME:\n  sound           the guest's sound");
    expect(text).not.toMatch(/the script's words|Usage: configure|^Tools:|Where tools/m);
  });

  test('adds the flags that the script is silent about', () => {
    const others = (files) => help(files).split('has a case for:\n')[1].trim().split(/\s+/);
    expect(others(TREE)).toEqual(['--enable-debug-tcg', '--firmwarepath=']);
    expect(others(OLDER_TREE)).toEqual(['--enable-maths']);
  });

  test("hides those of tsconfigure's flags that need a case in the script, if it has none", () => {
    const shown = (files) => help(files).match(/(?<=^ {2})--(?:bindir|enable-cfi|with-devices-ARCH|sysroot|mandir)/gm);
    expect(shown(TREE)).toEqual(['--bindir', '--with-devices-ARCH', '--enable-cfi', '--sysroot']);
    expect(shown(OLDER_TREE)).toEqual(['--sysroot']);
  });

  test('prints no default that rests on a probe', () => {
    const text = help(OLDER_TREE);
    expect(text).toContain(
      'the colour of the case [grey]\n  --with-mixer=FILE  the device for sound\n  --disable-sound',
    );
  });

  test.for([
    ['has no help', '--help) help=yes', '--help) stop no'],
    ['ignores the flag', '--help) help=yes', '--help) :'],
    ['never ends', '--help) help=yes', '--help) while :; do :; done'],
    ['is refused', '--help) help=yes', '--help) ulimit'],
  ])('still lists the flags of a script that %s', ([, part, replacement]) => {
    const text = help({ ...TREE, configure: edited(TREE.configure, part, replacement) });
    expect(text).toMatch(/has a case for:\n.*--enable-sound/);
  });
});

describe('completion', () => {
  test("offers a script's flags, with the descriptions of its help", () => {
    expect(complete(TREE, '--disable-so')).toEqual(["--disable-sound\tthe guest's sound"]);
    expect(complete(OLDER_TREE, '--with-co')).toEqual(['--with-colour=\tthe colour of the case']);
    expect(words(OLDER_TREE, '--enable-m')).toEqual(['--enable-maths', '--enable-maths=exact']);
    expect(complete(OLDER_TREE, '--enable-so').join()).not.toContain('be silent');
    expect(words(OLDER_TREE, '--enable-cf')).toEqual([]);
  });

  test.for(STYLES)('offers the values of the option that a flag sets, in the %s style', ([, tree]) => {
    expect(words(tree, '--with-colour=gre')).toEqual(['--with-colour=grey', '--with-colour=green']);
  });

  test('offers a value that has a case of its own', () => {
    expect(words(OLDER_TREE, '--enable-maths=')).toEqual(['--enable-maths=exact']);
  });
});

test('neither starts a program or writes a file', () => {
  const marks = scratch();
  const marking = (name, interpreter) => `#!/bin/${interpreter}\n: > ${marks}/${name}\n`;
  const lines = `: > ${marks}/written; : > "$top/written"; mkdir made; "$top/tool"; cc\nhelp=no`;
  const cwd = scratch({ ...TREE, configure: edited(TREE.configure, 'help=no', lines), tool: marking('tool', 'bash') });
  const env = { PATH: scratch({ cc: marking('cc', 'sh') }), TSCONFIGURE_CACHE_DIR: marks };
  const before = readdirSync(cwd, { recursive: true });
  for (const args of [['--help'], ['complete', 'tsconfigure --enable-so']]) {
    expect(tsconfigure(args, { cwd, env }).stdout).toContain("the guest's sound");
  }
  expect([readdirSync(marks), readdirSync(cwd, { recursive: true })]).toEqual([[], before]);
});
