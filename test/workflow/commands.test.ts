import { existsSync, readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { clusterJobs } from '../../src/run/cluster.ts';
import { TREE } from '../stage/tree.ts';
import { configureProject, exec, needs, repoRoot, scratch, tsconfigure, writeTree } from '../support/index.ts';

const MAIN = 'int main(void) { return 0; }\n';

describe('on the example emulator', () => {
  let build: string;
  const run = (...args) => tsconfigure(args, { cwd: build });
  const json = (...args) => JSON.parse(run(...args, '--json').stdout);

  beforeAll(() => {
    build = scratch({ 'tsconfigure.config.yaml': 'features: { docs: false }\n' });
    const configured = run(`--source-path=${repoRoot}/examples/pocket`, '--prefix=/opt/a b');
    expect(configured.status, configured.output).toBe(0);
  });

  test('print reads variables, macros, options and devices', () => {
    expect(run('print-TARGET_DIRS').stdout).toMatch(/^TARGET_DIRS=riscv32-\S+ riscv32-\S+\n$/);
    expect(run('print', 'prefix', 'CONFIG_POCKET_UART', '--target=riscv32-softmmu').stdout).toBe(
      'prefix=/opt/a b\nCONFIG_POCKET_UART=y\n',
    );
    expect(json('print', 'werror')).toEqual({ werror: false });
    expect(run('print', 'CONFIG_POCKET_UART').stderr).toContain('differs between targets');
    expect(run('print', 'TARGET_DIR')).toMatchObject({ status: 1, stderr: expect.stringContaining('TARGET_DIRS?') });
  });

  test('options says who set each', () => {
    const setters = Object.fromEntries(json('options').map(({ name, setBy }) => [name, setBy.kind]));
    expect(setters).toMatchObject({ prefix: 'command line', docs: 'config file', unity: 'default' });
    expect(run('options', 'prefix').stdout).toMatch(/prefix +\/opt\/a b +\/usr\/local +command line: --prefix/);
    expect(run('options', '--changed').stdout).not.toContain('unity');
  });

  test('help and targets name the emulators, from any directory inside the build', () => {
    expect(run('help').stdout).toMatch(/Main targets[\s\S]*pocket-riscv32/);
    expect(tsconfigure(['targets'], { cwd: join(build, 'meson-info') }).stdout).toContain('pocket-riscv32');
    expect(json('targets', '--all').length).toBeGreaterThan(json('targets').length);
    expect(run('help', 'meson', 'test').stdout).toContain('--suite');
  });

  test('completion knows the tree and the build', () => {
    const complete = (line) => run('complete', `tsconfigure ${line}`).stdout.match(/^[^\t\n]+/gm) ?? [];
    expect(complete('uni')).toEqual(['uninstall']);
    expect(complete('--disable-do')).toContain('--disable-docs');
    expect(complete('--target-list=riscv32-softmmu,r')).toEqual(['--target-list=riscv32-softmmu,riscv32-linux-user']);
    expect(complete('-Dbuildtype=rel')).toEqual(['-Dbuildtype=release']);
    expect(complete('build -j 2 pocket-ri')).toEqual(['pocket-riscv32']);
    expect(complete('test --suite un')).toEqual(['unit']);
    expect(complete('meson intro')).toEqual(['introspect']);
    expect(complete('meson test --print')).toEqual(['--print-errorlogs']);
    expect(complete('print-TARGET_D')).toEqual(['print-TARGET_DIRS']);
    expect(complete('build -C meson-i')).toEqual(['meson-info/']);
    expect(complete('build "unclosed')).toEqual([]);
  });

  describe('in each shell', () => {
    const LINE = 'tsconfigure --target-list=riscv32-so';
    const withCommand = () => {
      const bin = scratch({
        tsconfigure: `#!/bin/sh\nexec "${process.execPath}" "${repoRoot}/dist/tsconfigure.cjs" "$@"\n`,
      });
      return { cwd: build, env: { PATH: `${bin}:${process.env.PATH}`, HOME: scratch() } };
    };
    // Types the line and a tab into a real terminal, then lets the shell print what the line became.
    const TYPIST = `import os, pty, sys
pid, terminal = pty.fork()
if pid == 0: os.execvp(sys.argv[2], sys.argv[2:])
seen = b''
for text, answer in zip(sys.argv[1].split('\\n'), [b'ready-2', b'became-2']):
    os.write(terminal, text.encode() + b'\\n')
    while answer not in seen: seen += os.read(terminal, 4096)
print(seen.decode())`;

    test.for([
      ['bash', ['--norc', '-i'], ''],
      ['zsh', ['-f', '-i'], 'bindkey -e; autoload compinit; compinit -u -D; '],
    ])('%s', ([shell, flags, setup], context) => {
      needs(context, shell, 'python3');
      const keys = `${setup}source <(tsconfigure completion ${shell}); echo ready-$((1+1))\n${LINE}\t became-$((1+1))\x01echo `;
      const { stdout } = exec(['python3', '-c', TYPIST, keys, shell, ...flags], withCommand());
      expect(stdout).toContain('tsconfigure --target-list=riscv32-softmmu became-2');
    });

    test('fish', (context) => {
      needs(context, 'fish');
      const script = `tsconfigure completion fish | source; complete -C '${LINE}'`;
      expect(exec(['fish', '--no-config', '-c', script], withCommand()).stdout.trim()).toBe(
        '--target-list=riscv32-softmmu',
      );
    });
  });
});

describe('build', () => {
  let project: ReturnType<typeof configureProject>;
  const run = (...args) => tsconfigure([...args, '-C', project.build]);

  beforeAll(() => {
    project = configureProject(
      {
        'main.c': MAIN,
        'warns.c': 'int main(void) { int unused; return 0; }\n',
        'broken.c': 'nonsense\n',
        'sub/meson.build': "executable('twin', '../main.c')",
        'meson.build': `project('demo', 'c')
subdir('sub')
static_library('twin', 'main.c')
executable('warns', 'warns.c')
executable('broken', 'broken.c')`,
      },
      ['--enable-werror'],
    );
  });

  test("takes Meson's names for targets, and clean undoes it", () => {
    expect(run('build', 'twin').stderr).toContain('sub/twin:executable, ./twin:static_library');
    expect(run('meson', 'compile', 'twin:static_library', 'sub/twin').status).toBe(0);
    const present = () => ['libtwin.a', 'sub/twin'].filter((name) => existsSync(join(project.build, name)));
    expect(run('clean', '-n').stdout).toContain('libtwin.a');
    run('clean', 'sub/twin');
    expect(present()).toEqual(['libtwin.a']);
    run('clean');
    expect(present()).toEqual([]);
  });

  test('points to --disable-werror only when a warning stopped it, and the remedy works', () => {
    expect(run('build', 'broken')).toMatchObject({ status: 1, stderr: '' });
    expect(run('build', 'warns')).toMatchObject({ status: 1, stderr: expect.stringContaining('--disable-werror') });
    tsconfigure(['regenerate', '--disable-werror'], { cwd: project.build });
    expect(run('build', 'warns').status).toBe(0);
  });

  test('outside a build directory, says so', () => {
    expect(tsconfigure(['build'], { cwd: scratch() }).stderr).toContain('is not a build directory');
  });

  test('finds the directory of a preset', () => {
    const config = { presets: { mine: { buildDir: project.build } } };
    const cwd = scratch({ 'tsconfigure.config.json': JSON.stringify(config) });
    expect(tsconfigure(['targets', '--preset=mine'], { cwd }).stdout).toContain('warns');
  });

  test('sizes the jobs to the cluster', async () => {
    const bin = scratch({
      distcc: '#!/bin/sh\necho $SLOTS\n',
      sccache: '#!/bin/sh\necho \'{"SchedulerStatus":["x",{"num_servers":2,"num_cpus":4096}]}\'\n',
    });
    const jobs = (launchers, env) => clusterJobs(launchers, { PATH: bin, ...env });
    expect(await jobs(['ccache', `${bin}/distcc`], { SLOTS: '2048' })).toBe(2048);
    expect(await jobs(['ccache'], { SLOTS: '2048', CCACHE_PREFIX: 'distcc' })).toBe(2048);
    expect(await jobs(['distcc'], { SLOTS: '1' })).toBeUndefined();
    expect(await jobs(['sccache'])).toBe(4096);
    expect(await jobs(['icecc'])).toBe(4 * availableParallelism());
    expect(await jobs(['ccache'])).toBeUndefined();
  });
});

describe('meson', () => {
  const FILES = {
    'meson.options': "option('colour', type: 'combo', choices: ['red', 'blue'])",
    'lib/meson.build': "if true\n  dependency('absent', version: '>=2', required: false)\nendif",
    'meson.build': `project('demo', version: '1.5', default_options: ['warning_level=3'])
subdir('lib')
if get_option('colour') == 'blue'
  warning('blue is new')
endif`,
  };
  const valuesOf = ({ stdout }) => Object.fromEntries(JSON.parse(stdout).map(({ name, value }) => [name, value]));

  test('setup and configure keep earlier options', () => {
    const source = scratch(FILES);
    const meson = (...args) => tsconfigure(['meson', ...args], { cwd: source });
    const values = () => valuesOf(meson('introspect', 'out', '--buildoptions'));
    expect(meson('setup', 'out', '--buildtype', 'release', '--werror', '-D', 'colour=blue').status).toBe(0);
    expect(meson('setup', 'out').stdout).toContain('configured already');
    expect(meson('configure', 'out', '--prefix=/opt').status).toBe(0);
    expect(values()).toMatchObject({ optimization: '3', werror: true, colour: 'blue', prefix: '/opt' });
    expect(meson('setup', 'out', '--reconfigure', '--fatal-meson-warnings').stderr).toContain('error: blue is new');
    expect(meson('configure', 'out', '-Dcolour=green').status).toBe(1);
    expect(meson('configure', 'out', '-Ucolour').status).toBe(0);
    writeTree(source, { 'out/stray': '' });
    // From the build directory, as QEMU's Makefile does.
    expect(tsconfigure(['meson', 'setup', '--wipe', source], { cwd: join(source, 'out') }).status).toBe(0);
    expect(existsSync(join(source, 'out/stray'))).toBe(false);
    expect(values()).toMatchObject({ colour: 'red', prefix: '/opt' });
    expect(Object.keys(JSON.parse(meson('introspect', 'out', '--tests', '--targets').stdout))).toEqual([
      'targets',
      'tests',
    ]);
    expect(JSON.parse(meson('introspect', 'out', '-ai').stdout).projectinfo.version).toBe('1.5');
  });

  test('introspect gives a makefile what it needs to build and run a test', () => {
    const { build } = configureProject({
      'main.c': MAIN,
      'plugins/meson.build': "plugin = shared_module('plugin', '../main.c')",
      'meson.build': `project('demo', 'c')
subdir('plugins')
test('load', executable('load', 'main.c'), depends: plugin, suite: 'unit')`,
    });
    const { stdout } = tsconfigure(['meson', 'introspect', '--targets', '--tests', '--benchmarks'], { cwd: build });
    const { targets, tests, benchmarks } = JSON.parse(stdout);
    const files = tests[0].depends.flatMap((id) => targets.find((target) => target.id === id).filename);
    expect(files).toEqual([`${build}/load`, `${build}/plugins/libplugin.so`]);
    expect(tests).toMatchObject([
      { cmd: [`${build}/load`], suite: ['demo:unit'], env: { LD_LIBRARY_PATH: `${build}/plugins` } },
    ]);
    expect(benchmarks).toEqual([]);
  });

  test('--wipe leaves alone a directory that is not ours', () => {
    const directory = scratch({ precious: '' });
    expect(tsconfigure(['meson', 'setup', '--wipe', directory, scratch(FILES)]).status).toBe(1);
    expect(existsSync(join(directory, 'precious'))).toBe(true);
  });

  test('introspect reads a source tree without configuring it', () => {
    const file = join(scratch(FILES), 'meson.build');
    const introspect = (section) => tsconfigure(['meson', 'introspect', section, file]);
    expect(valuesOf(introspect('--buildoptions'))).toMatchObject({ colour: 'red', warning_level: '3' });
    expect(JSON.parse(introspect('--projectinfo').stdout)).toMatchObject({ descriptive_name: 'demo', version: '1.5' });
    expect(JSON.parse(introspect('--scan-dependencies').stdout)).toEqual([
      { name: 'absent', required: false, version: ['>=2'], has_fallback: false, conditional: true },
    ]);
    expect(introspect('--tests').status).toBe(2);
  });

  test("introspect describes built-in options in the words of the tree's own table of flags", () => {
    const source = scratch({
      ...FILES,
      'scripts/meson-buildoptions.sh': TREE['scripts/meson-buildoptions.sh'],
    });
    const options = JSON.parse(tsconfigure(['meson', 'introspect', '--buildoptions', `${source}/meson.build`]).stdout);
    expect(options).toContainEqual(expect.objectContaining({ name: 'bindir', description: 'Where tools go' }));
  });

  test('names what it lacks, and makes no directory of a mistyped command', () => {
    const cwd = scratch(FILES);
    expect(tsconfigure(['meson', '--version']).stdout).toBe('1.10.0\n');
    expect(tsconfigure(['meson', 'dist'], { cwd }).stderr).toContain('does not have "meson dist"');
    expect(tsconfigure(['meson', 'complie'], { cwd }).stderr).toContain('Did you mean compile?');
  });
});

test('the command reference names every command, and every flag of those that it describes', () => {
  const page = readFileSync(join(repoRoot, 'docs/commands.md'), 'utf8');
  for (const { name } of JSON.parse(tsconfigure(['help', '--json']).stdout).commands)
    expect(page).toContain(`\`${name}\``);
  for (const name of ['build', 'clean', 'test', 'install', 'targets', 'options', 'print']) {
    for (const flag of tsconfigure(['help', name]).stdout.match(/--[a-z-]+/g)) expect(page).toContain(flag);
  }
});
