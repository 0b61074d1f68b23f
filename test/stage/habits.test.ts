/** What people are used to from a directory that QEMU's own script configures. */
import { existsSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { exec, needs, scratch, tsconfigure, writeTree } from '../support/index.ts';
import { assignments, configureTree, edited, QUIET, STYLES, TREE } from './tree.ts';

describe('pyvenv/bin', () => {
  const TOOL = 'import sys\nclass Tool:\n  def start():\n    print(__name__, *sys.argv[1:])\n    return 3\n';
  const FILES = {
    'pythondeps.toml': edited(
      TREE['pythondeps.toml'],
      '[docs]',
      '"qemu.wire" = { accepted = ">=1" }\nother = { path = "other/" }\n[docs]',
    ),
    'python/qemu/own.py': TOOL,
    'python/setup.cfg': `[options.entry_points]
console_scripts =
    own-tool = qemu.own:Tool.start [extra]
    # retired = qemu.own:Tool.start
plugins =
    no-program = qemu.own:Tool.start
`,
    'other/other.py': TOOL,
    'other/pyproject.toml': '[project.scripts]\n"other-tool" = "other:Tool.start"\n',
  };

  function wheel() {
    const root = scratch({
      'qemu/wire/__init__.py': TOOL,
      'qemu_wire-1.dist-info/entry_points.txt': '[console_scripts]\nwire-tool = qemu.wire:Tool.start\n',
    });
    // Like a real one, it has no entries for its directories.
    const zip = 'import sys, zipfile\nwith zipfile.ZipFile("w", "w") as z:\n  for name in sys.argv[1:]: z.write(name)';
    exec(['python3', '-c', zip, 'qemu/wire/__init__.py', 'qemu_wire-1.dist-info/entry_points.txt'], { cwd: root });
    return { 'python/wheels/qemu_wire-1-py3-none-any.whl': readFileSync(join(root, 'w')) };
  }

  test.for(['build', 'my "build"'])("has the programs of the tree's packages, in %s", (name, context) => {
    needs(context, 'python3');
    const build = join(scratch(), name);
    expect(configureTree([`--build-dir=${build}`], { ...FILES, ...wheel() }).status).toBe(0);
    const bin = (program) => join(build, 'pyvenv/bin', program);
    const modules = { 'own-tool': 'qemu.own', 'wire-tool': 'qemu.wire', 'other-tool': 'other' };
    for (const [program, module] of Object.entries(modules)) {
      expect(exec([bin(program), '-x'])).toMatchObject({ status: 3, output: `${module} -x\n` });
    }
    expect(['retired', 'no-program'].map(bin).filter(existsSync)).toEqual([]);
    const PYTHONPATH = scratch({ 'qemu/more.py': '' });
    expect(exec([bin('python3'), '-c', 'import qemu.more, qemu.wire'], { env: { PYTHONPATH } }).output).toBe('');
  });

  test("has a meson that leaves a command's flags alone, even Node's", () => {
    const { build } = configureTree();
    const command = [join(build, 'pyvenv/bin/meson'), 'devenv', '-C', build, 'echo', '--env-file', 'absent'];
    expect(exec(command).output).toBe('--env-file absent\n');
  });
});

describe("regenerate, after the tree's own script", () => {
  function directory(tree, ending) {
    const flags = QUIET.map((flag) => `'${flag}'`).join(' ');
    const status = `#!/bin/sh\nunset CC\nCFLAGS='-DSAVED'\nexport CFLAGS\nexec '../configure' ${flags} ${ending} "$@"\n`;
    const source = scratch({ ...tree, 'build/config.status': status, 'build/auto-created-by-configure': '' });
    return { source, build: join(source, 'build') };
  }

  test.for(STYLES)('takes the flags and variables of its config.status: %s', ([, tree]) => {
    const { source, build } = directory(tree, `'-Dmotto=it'\\''s $x' 'CC=ignored'`);
    const first = tsconfigure(['regenerate'], { cwd: source, env: { CC: 'false', CFLAGS: '-DTODAY' } });
    expect(first.stderr).toContain('"CC=ignored" is left out');
    for (const { stdout } of [first, tsconfigure(['regenerate', build])]) {
      expect(assignments(stdout, 'seen ').motto).toBe("it's $x");
      expect(readFileSync(join(build, 'build.ninja'), 'utf8')).toContain('-DSAVED');
    }
  });

  test('names the options that come out otherwise', () => {
    const { build } = directory(TREE, '');
    const listed = [
      { name: 'colour', value: 'red' },
      { name: 'motto', value: '' },
    ];
    writeTree(build, { 'meson-info/intro-buildoptions.json': JSON.stringify(listed) });
    const { stderr } = tsconfigure(['regenerate'], { cwd: build });
    expect(stderr).toContain('colour was "red", and is now "grey"');
    expect(stderr).not.toContain('motto');
  });

  test('keeps that file when it fails, and starts nothing that another one names', () => {
    const { build } = directory(TREE, '');
    writeTree(build, { 'build.ninja': '' });
    const status = readFileSync(join(build, 'config.status'), 'utf8');
    expect(tsconfigure(['regenerate', build, '-Dcolour=blue']).stderr).toContain(
      'error: option "colour" cannot be "blue"',
    );
    expect(readFileSync(join(build, 'config.status'), 'utf8')).toBe(status);
    expect(tsconfigure(['regenerate', build, '-Dcolour=red']).status).toBe(0);

    const foreign = scratch({ 'config.status': 'echo >made; /bin/mkdir more; make\n' });
    expect(tsconfigure(['regenerate', foreign]).stderr).toContain('is not a build directory');
    expect(['made', 'more'].filter((name) => existsSync(join(foreign, name)))).toEqual([]);
    expect(tsconfigure(['regenerate', scratch({ 'config.status': "\nexec 'x\n" })]).stderr).toContain(
      'config.status:2',
    );
  });
});

test("a script's flag may replace a value that is not valid", () => {
  expect(configureTree(['-Dcolour=blue', '-Dcolour=red']).seen.colour).toBe('red');
  expect(configureTree(['--with-git-submodules=bad', '--with-git-submodules=ignore']).stderr).not.toContain('bad');
});

describe('a build/ that is a link', () => {
  test('gets the GNUmakefile that sends make there', () => {
    const [source, disk] = [scratch(TREE), scratch({ 'lost+found/x': '' })];
    symlinkSync(disk, join(source, 'build'));
    expect(tsconfigure(QUIET, { cwd: source }).status).toBe(0);
    expect([join(source, 'GNUmakefile'), join(disk, 'build.ninja')].map(existsSync)).toEqual([true, true]);
  });

  test('to nothing is named', () => {
    const source = scratch(TREE);
    symlinkSync('absent', join(source, 'build'));
    expect(tsconfigure(QUIET, { cwd: source }).stderr).toContain('is a link to absent, which does not exist');
  });
});
