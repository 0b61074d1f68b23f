import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { parseCommandLine } from '../../src/configure/flags/command-line.ts';
import { joinWords } from '../../src/host/shell-words.ts';
import { configureProject, exec, scratch, tsconfigure } from '../support/index.ts';
import { assignments, configureTree, edited, OLDER_TREE, STYLES, TREE } from './tree.ts';

test('the flags of one run are taken out, and values may be separate words', () => {
  const words = ['-j3', '--build-dir', 'out', '-D', 'a=b', '--prefix', '/p', '', '--skip-meson', '--enable-x'];
  expect(parseCommandLine(words)).toMatchObject({
    run: { jobs: 3, buildDir: 'out' },
    args: ['-Da=b', '--prefix=/p', '--enable-x'],
  });
  expect(() => parseCommandLine(['--jobs=0'])).toThrow('--jobs needs a whole number');
  expect(() => parseCommandLine(['--prefix', '--static'])).toThrow('--prefix needs a value');
});

describe('a plain Meson project', () => {
  const files = {
    'meson.build': `project('plain')
      foreach name : ['long_name', 'enable_extras', 'tcg', 'level', 'buildtype', 'sbindir', 'werror']
        message('seen @0@=@1@'.format(name, get_option(name)))
      endforeach
      message('seen png=@0@'.format(get_option('png').disabled()))`,
    'meson.options': `option('png', type: 'feature', description: 'PNG images')
      option('long_name', type: 'boolean', value: false)
      option('enable_extras', type: 'boolean', value: false)
      option('tcg', type: 'combo', choices: ['auto', 'yes', 'no'])
      option('level', type: 'integer', value: 1)`,
  };

  test('gets a flag for each of its options', () => {
    const flags =
      '--disable-png --enable-long-name --enable-extras --disable-tcg --level=4 --buildtype=release --sbindir=s --werror';
    const { stdout, source } = configureProject(files, flags.split(' '));
    expect(assignments(stdout, 'seen ')).toEqual({
      png: 'true',
      long_name: 'true',
      enable_extras: 'true',
      tcg: 'no',
      level: '4',
      buildtype: 'release',
      sbindir: 's',
      werror: 'true',
    });
    const help = tsconfigure(['--help'], { cwd: source }).stdout;
    expect(help).toMatch(/--enable-png +PNG images \[auto\]/);
    expect(help).not.toContain('--target-list');
  });

  test.for([
    ['--enable-pgn', 'Did you mean --enable-png?'],
    ['--level', '--level needs a value'],
    ['--target-list=arm-softmmu', 'is for a tree that is laid out as QEMU is'],
    ['-Dlevel', '-DNAME=VALUE'],
    ['CC=clang', 'Set CC in the environment'],
  ])('refuses %s', ([flag, message]) => {
    expect(configureProject(files, [flag])).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
  });
});

describe('a tree with a script', () => {
  test('has defaults, and links and variables for make', () => {
    const { seen, mak, build, source, output } = configureTree();
    expect(seen, output).toMatchObject({
      plugins: 'true',
      tcg: 'enabled',
      b_pie: 'true',
      werror: 'false',
      sound: 'auto',
    });
    const targets = 'aarch64-softmmu arm-softmmu i386-softmmu aarch64-linux-user m68k-linux-user';
    expect(mak()).toMatchObject({ SRC_PATH: source, TARGET_DIRS: targets, CONFIG_DEFAULT_TARGETS: 'y' });
    expect(exec(['make', '-s'], { cwd: build }).stdout).toBe(`${targets}\n`);
    expect(exec([mak().MESON, '--version']).stdout).toMatch(/^1\.10/);
  });

  test('maps flags through its table, and config.status repeats them with the environment', () => {
    const motto = `it's "$HOME" <b>`;
    const flags = [
      '--enable-debug',
      '--disable-sound',
      `--with-motto=${motto}`,
      '--firmwarepath=/a:/b',
      '--prefix=/opt',
    ];
    const more = [
      '--enable-cfi',
      '--disable-pie',
      '--with-devices-arm=minimal',
      "--extra-cflags=-DA='b c'",
      '--sbindir=/x',
    ];
    const { seen, mak, build, output } = configureTree(
      [...flags, ...more, '--target-list=arm-softmmu, i386-softmmu arm-softmmu'],
      { '.git': '' },
      { env: { CFLAGS: '-DFIRST', LDFLAGS: '-L/nowhere' } },
    );
    expect(seen, output).toMatchObject({
      debug_tcg: 'true',
      optimization: '0',
      sound: 'disabled',
      motto,
      firmware: "['/a', '/b']",
      prefix: '/opt',
      cfi: 'true',
      b_lto: 'true',
      b_pie: 'false',
      werror: 'true',
      'arm devices': 'minimal',
      c_args: "['-DFIRST', '-DA=b c']",
      c_link_args: "['-DFIRST', '-DA=b c', '-L/nowhere']",
    });
    expect(mak().TARGET_DIRS).toBe('arm-softmmu i386-softmmu');
    const again = exec([join(build, 'config.status'), '--skip-meson', '--enable-sound'], {
      cwd: '/',
      env: { CFLAGS: '-DOTHER', CC: 'false' },
    });
    expect(assignments(again.stdout, 'seen '), again.output).toEqual({ ...seen, sound: 'enabled' });
  });

  test.for(STYLES)('keeps quotes and backslashes in compiler flags, in the %s style', ([, tree]) => {
    const words = ['-DA="\\n"', "-DB=it's", '-DC=two words', "-DD='c'", '-DE=$x#y'];
    for (const flags of [words.slice(0, 3), words]) {
      const { compile, status, output } = configureTree([`--extra-cflags=${joinWords(flags)}`], {}, { tree });
      expect(status, output).toBe(0);
      expect(compile()).toEqual(expect.arrayContaining(flags));
    }
  });

  test.for(STYLES)(
    'lets -D win over what the script decides, but not over a later flag, in the %s style',
    ([, tree]) => {
      const seen = (...flags) => configureTree(flags, {}, { tree }).seen;
      const first = seen('--enable-sound', '-Dsound=disabled', '-Dcolour=red', '-Dplugins=false');
      expect(first).toMatchObject({ sound: 'disabled', colour: 'red', plugins: 'false' });
      expect(seen('-Dsound=disabled', '--enable-sound').sound).toBe('enabled');
    },
  );

  test('in the older style has its checks, its work after Meson, and values for print and --json', () => {
    const flags = ['--meson=internal', '--prefix=/opt/a b', '--target-list=arm-softmmu', '--json'];
    const { stdout, stderr, build, read, compile, mak } = configureTree(flags, {}, { tree: OLDER_TREE });
    expect(JSON.parse(stdout), stderr).toMatchObject({ targets: ['arm-softmmu'] });
    expect(compile()).toEqual(expect.arrayContaining(['-Wundef', '-Wshadow', '-Wvla']));
    expect(read('config-poison.h')).toBe('#pragma GCC poison CONFIG_MATHS\n#pragma GCC poison CONFIG_TINY\n');
    expect(exec([mak().MESON, '--version']).stdout).toMatch(/^1\.10/);
    expect(tsconfigure(['print', 'TARGET_DIRS', 'prefix'], { cwd: build }).stdout).toBe(
      'TARGET_DIRS=arm-softmmu\nprefix=/opt/a b\n',
    );
  });

  test('turns off what depends on other choices', () => {
    const { seen, mak } = configureTree(['--disable-system', '--disable-user', '--without-default-features']);
    expect(seen).toMatchObject({ tcg: 'disabled', plugins: 'false', sound: 'disabled' });
    expect(mak().TARGET_DIRS).toBe('');
  });

  test('excludes targets, and warns of one that it lacks', () => {
    const { mak, stderr, seen } = configureTree([
      '--static',
      '--disable-system',
      '--target-list-exclude=m68k-linux-user,cris-softmmu',
    ]);
    expect(mak().TARGET_DIRS).toBe('aarch64-linux-user');
    expect(seen).toMatchObject({ prefer_static: 'true', plugins: 'false' });
    expect(stderr).toContain('no target "cris-softmmu"');
  });

  test.for([
    ['--enable-suond', 2, 'Did you mean --enable-sound?'],
    ['--enable-rust', 2, '--enable-rust is not supported'],
    ['--target-list=arm64-softmmu', 2, 'Did you mean aarch64-softmmu?'],
    ['--target-list=qemu-aarch64', 2, 'Did you mean aarch64-linux-user?'],
    ['--target-list=aarch64', 2, 'Did you mean aarch64-linux-user or aarch64-softmmu?'],
    ['--target-list=x86_64-bsd-user', 1, 'x86_64-bsd-user is not for this host'],
    ['--target-list=arm-softmmu --disable-system', 2, 'which --disable-system turns off'],
    ['--target-list=arm-softmmu --target-list-exclude=i386-softmmu', 2, 'give either --target-list or'],
    ['--static --enable-plugins', 2, 'a static program cannot load plugins'],
    ['--with-devices-arm=minmal', 2, 'Did you mean minimal?'],
    ['--container-engine=dokcer', 2, 'Did you mean docker?'],
    ['--launcher=cache', 1, 'Did you mean ccache?'],
  ])('refuses %s', ([flags, status, message]) => {
    expect(configureTree(flags.split(' '))).toMatchObject({ status, stderr: expect.stringContaining(message) });
  });

  test('--cpu decides the word size, and with it the default for plugins', (context) => {
    if (process.arch !== 'x64') context.skip('needs an x86-64 host');
    // The 32-bit libraries may be absent, so links are made for 64 bits.
    const cc = join(
      scratch({ cc: '#!/bin/sh\ncase " $* " in *" -E "*) exec cc "$@";; esac\nexec cc "$@" -m64\n' }),
      'cc',
    );
    const { seen, output } = configureTree(['--cpu=i686', `--cc=${cc}`]);
    expect(seen.plugins, output).toBe('false');
  });

  test('takes the CPU flags from the script', (context) => {
    if (process.arch !== 'x64') context.skip('needs an x86-64 host');
    const common = edited(TREE['scripts/common.sh'], 'cpu_flags=-m64', "cpu_flags='-m64 -mcx16'");
    expect(configureTree([], { 'scripts/common.sh': common }).compile().join(' ')).toContain('-m64 -mcx16');
  });
});

test('a QEMU from before Meson is refused by name', () => {
  const { status, stderr } = configureProject({ configure: '', 'Makefile.target': '', VERSION: '5.1.0' });
  expect([status, stderr]).toEqual([1, expect.stringContaining('from before Meson')]);
});
