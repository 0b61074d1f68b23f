/** What follows from running a tree's script. */
import { existsSync, lstatSync, readdirSync, readFileSync, readlinkSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { findOnPath } from '../../src/host/path-search.ts';
import { cli, exec, needs, scratch, tsconfigure, writeTree } from '../support/index.ts';
import { assignments, configureTree, edited, OLDER_TREE, pathWith, QUIET, STYLES, TOOLCHAIN, TREE } from './tree.ts';

const recent = (part, replacement, args = [], files = {}, options = {}) =>
  configureTree(args, { configure: edited(TREE.configure, part, replacement), ...files }, options);
const older = (part, replacement, args = []) =>
  configureTree(args, { configure: edited(OLDER_TREE.configure, part, replacement) }, { tree: OLDER_TREE });

/** Adds lines to the recent script, before it writes its results. */
const withLines = (lines, ...rest) => recent('# Results', lines, ...rest);
const lineOf = (text, part) => text.slice(0, text.indexOf(part)).split('\n').length;

/** Each file and link below a folder, as `view` sees it. Links are not followed, and logs are left out. */
function snapshot(root, view = contentOf, folder = '') {
  const entries = readdirSync(join(root, folder), { withFileTypes: true }).flatMap((entry) => {
    const name = join(folder, entry.name);
    if (/^(meson-logs|config\.log)$/.test(name)) return [];
    return entry.isDirectory() ? Object.entries(snapshot(root, view, name)) : [[name, view(join(root, name))]];
  });
  return Object.fromEntries(entries);
}

function contentOf(path) {
  return lstatSync(path).isSymbolicLink() ? `-> ${readlinkSync(path)}` : readFileSync(path, 'utf8');
}

test.for(STYLES)("the %s script's files are those that dash and Meson make", ([style, tree], context) => {
  needs(context, 'dash', 'meson', 'ninja');
  const flags = ['--disable-sound', '--with-colour=red', '--prefix=/opt/x', '--extra-cflags=-DA -DB=2'];
  if (style === 'recent') flags.push('--with-devices-arm=minimal', '--cross-cc-m68k=cc', "--with-motto=it's so");
  flags.push(`--ninja=${findOnPath('ninja', process.env)}`);
  const env = { LDFLAGS: '-Wl,-O1' };
  const { source, build, seen, output } = configureTree(flags, { 'tests/tcg/Makefile.target': '' }, { tree, env });
  // Meson's own files, and those that must lead to tsconfigure, differ.
  const made = () =>
    Object.entries(snapshot(build))
      .filter(([name]) => !/^(meson-|pyvenv|\.|build\.ninja|compile_commands|config\.status|config-host\.h)/.test(name))
      .map(([name, text]) => [name, text.replace(/^MESON=.*/m, '')]);
  const ours = made();
  expect(Object.fromEntries(ours), output).toHaveProperty(['config-host.mak']);

  rmSync(build, { recursive: true });
  writeTree(build, { '.keep': '' });
  const real = exec(['dash', join(source, 'configure'), ...QUIET, ...flags], { cwd: build, env });
  expect(real.status, real.output).toBe(0);
  expect(ours).toEqual(made());
  // Older Mesons print a boolean otherwise, and the system's does not run in the virtual environment.
  const lowered = real.stdout.replace(/=(True|False)$/gm, (text) => text.toLowerCase());
  expect(seen).toEqual({ ...assignments(lowered, 'seen '), python: seen.python });
});

describe('an edit of the script', () => {
  test('that quotes a word otherwise changes nothing', () => {
    const { seen } = recent('hand_over -Dplugins=true', `hand_over '-Dplu'"gins"=tr\\ue`);
    expect(seen.plugins).toBe('true');
  });

  test('that no longer passes an option leaves it at its default', () => {
    const { seen } = older('-Dsound=$sound ', '', ['--disable-sound']);
    expect(seen.sound).toBe('auto');
  });

  test('that links a check with one more library, which is absent, fails that check', () => {
    const edit = ["}' -lm;", "}' -lm -lnot-a-library;"];
    expect(older(...edit).mak()).not.toHaveProperty('CONFIG_MATHS');
    expect(older(...edit, ['--enable-maths'])).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/maths needs its library[\s\S]*not-a-library/),
    });
  });

  test('that gives the target list a default is followed', () => {
    expect(recent(' wanted= ', ' wanted=i386-softmmu ').mak().TARGET_DIRS).toBe('i386-softmmu');
  });

  test('that mentions pyvenv in a comment makes no virtual environment', () => {
    const { build, mak } = older('help=no', '# Later versions run mkvenv.py create pyvenv.\nhelp=no');
    expect([mak().PYTHON, existsSync(join(build, 'pyvenv/pyvenv.cfg'))]).toEqual(['/usr/bin/python3 -B', false]);
  });

  test('that tries fewer flags gets fewer', () => {
    const words = older(' -Wshadow ', ' ').compile();
    expect(['-Wundef', '-Wshadow', '-Wvla'].filter((flag) => words.includes(flag))).toEqual(['-Wundef', '-Wvla']);
  });

  test('that exports a variable reaches pkg-config, for the script and for Meson, and the commands of meson.build', (context) => {
    needs(context, 'pkg-config');
    const lines = `export PKG_CONFIG_PATH=$top/pc GREETING='good day'
      hand_over "-Dmotto=$($pkg_config --modversion own)"`;
    const { seen, output } = withLines(lines, [], {
      'pc/own.pc': 'Name: own\nDescription: own\nVersion: 4.2\n',
      'meson.build': `${TREE['meson.build']}
        message('seen own=' + dependency('own').version())
        message('seen greeting=' + run_command(python, '-c', 'import os; print(os.environ["GREETING"])', check: true).stdout())`,
    });
    expect(seen, output).toMatchObject({ motto: '4.2', own: '4.2', greeting: 'good day' });
  });

  test("gives a fork its own flag, a target's alias and one more file", () => {
    const cases = `--warp=*) warp=$value ;;
      --target-list=phones) wanted=arm-softmmu,aarch64-softmmu ;;
      --help)`;
    const configure = edited(
      edited(TREE.configure, '--help)', cases),
      '# Results',
      'mkdir -p fork && echo "#define WARP $warp" > fork/warp.h',
    );
    const { mak, read, stderr } = configureTree(['--warp=9', '--target-list=phones'], { configure });
    expect([mak().TARGET_DIRS, read('fork/warp.h'), stderr]).toEqual([
      'arm-softmmu aarch64-softmmu',
      '#define WARP 9\n',
      '',
    ]);
    expect(configureTree(['--wrap=9'], { configure })).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('Did you mean --warp?'),
    });
  });
});

test('a flag that tsconfigure takes on every tree is left out where the script lacks it', () => {
  const flags = [
    '--disable-download',
    '--host=any',
    '--container-engine=docker',
    '--extra-objcflags=-g',
    '--enable-sound',
  ];
  const { status, seen, stderr } = configureTree(flags, {}, { tree: OLDER_TREE });
  expect([status, seen.sound]).toEqual([0, 'enabled']);
  expect(stderr.match(/\S+(?= has no effect on this tree)/g)).toEqual(['--extra-objcflags=-g']);
  expect(configureTree(['--enable-cfi'], {}, { tree: OLDER_TREE })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('unknown flag --enable-cfi'),
  });
});

test.for([
  ['before Meson', 'setup() {', 'stop broken'],
  ['after a real program has seen its files', 'setup() {', '"$python" -c pass; stop broken'],
  ['in Meson', 'setup() {', 'hand_over -Dcolour=broken'],
  ['after Meson', 'write_status "$@"', 'stop broken'],
])('a run that fails %s leaves the last configuration whole', ([, place, lines]) => {
  const { source, build } = configureTree();
  const before = snapshot(build);
  const changes = 'echo new > new.txt; echo MORE=y >> config-host.mak; rm Makefile';
  writeTree(source, { configure: edited(TREE.configure, place, `${changes}; ${lines}\n${place}`) });
  const { status, stderr } = exec([join(build, 'config.status'), '--disable-sound']);
  expect([status > 0, stderr]).toEqual([true, expect.stringContaining('broken')]);
  expect(snapshot(build)).toEqual(before);
});

test.for(STYLES)('the %s script, run again and with other --jobs, changes no file and no time', ([, tree]) => {
  const { source, build, stdout } = configureTree(['--jobs=1', '--no-cache'], {}, { tree });
  const withoutTimes = (text) => text.replace(/^Configured .*/m, '');
  const state = () => {
    const all = snapshot(build, (path) => [contentOf(path), lstatSync(path).mtimeMs]);
    // Ninja must find its file newer than all that the run has read.
    return { ...all, 'build.ninja': all['build.ninja'][0] };
  };
  const before = state();
  const again = tsconfigure([`--source-path=${source}`, `--build-dir=${build}`, ...QUIET, '--jobs=8', '--no-cache']);
  expect(withoutTimes(again.stdout)).toBe(withoutTimes(stdout));
  expect(state()).toEqual(before);
});

test('a configure that only starts tsconfigure is configured as a tree without a script', () => {
  const source = scratch({ ...TREE, configure: `#!/bin/sh\nexec "${process.execPath}" "${cli}" "$@"\n` });
  const { stdout, output } = exec(['./configure', '--python=/usr/bin/python3', '--colour=red'], { cwd: source });
  expect(assignments(stdout, 'seen ').colour, output).toBe('red');
  expect(exec(['./configure', '--help'], { cwd: source }).stdout).toContain('--colour=VALUE');
});

test('a construct that the shell refuses is named with its file and line', () => {
  const common = edited(TREE['scripts/common.sh'], 'mkdir config-temp', 'ulimit -n 64');
  const { status, stderr } = configureTree([], { 'scripts/common.sh': common });
  expect([status, stderr]).toEqual([1, expect.stringContaining(`scripts/common.sh:${lineOf(common, 'ulimit')}:`)]);
  expect(stderr).toContain('built-in shell');
});

test('a real program sees the files that the script has written, and the script those of the program', () => {
  const lines = `mkdir made && echo quiet > made/in && ln -s in made/link
    "$python" "$top/shout.py" made/link made/out
    hand_over "-Dmotto=$(cat made/out)"`;
  const shout = 'import sys\nopen(sys.argv[2], "w").write(open(sys.argv[1]).read().upper())\n';
  const { seen, output } = withLines(lines, [], { 'shout.py': shout });
  expect(seen.motto, output).toBe('QUIET');
});

describe.for(STYLES)('the %s script', ([, tree]) => {
  const env = () => ({ PATH: pathWith(TOOLCHAIN) });

  test('needs only the toolchain and Python', () => {
    const { status, mak, output } = configureTree([], {}, { tree, env: env() });
    expect([status, mak().TARGET_DIRS], output).toEqual([0, expect.stringContaining('arm-softmmu')]);
  });

  test('starts no shell and no utility', () => {
    const log = join(scratch(), 'started');
    const hook = `const processes = require('node:child_process');
      for (const name of ['spawn', 'spawnSync', 'execFile', 'execFileSync', 'exec', 'execSync']) {
        const start = processes[name];
        processes[name] = (...args) => (require('node:fs').appendFileSync(${JSON.stringify(log)}, args[0] + '\\n'), start(...args));
      }`;
    const NODE_OPTIONS = `--require ${scratch({ 'hook.cjs': hook })}/hook.cjs`;
    const { status, output } = configureTree(['--no-cache'], {}, { tree, env: { NODE_OPTIONS } });
    expect(status, output).toBe(0);
    const started = new Set(readFileSync(log, 'utf8').match(/[^/\n]+$/gm));
    expect(started).toContain('cc');
    const isExpected = (name) => /^(g?cc|cc1|ar|as|ld|python3|ninja|tsprobe.*)$/.test(name.replace(/.*-/, ''));
    expect([...started].filter((name) => !isExpected(name))).toEqual([]);
  });
});

test('a directory in the formats of release 0.1.0 is regenerated with its flags and variables', () => {
  const [source, build] = [scratch(TREE), scratch()];
  const stored = (data) => JSON.stringify({ version: 1, digest: 'unused', data });
  const causes = { texts: [], places: [], causes: [], skipped: [] };
  const lists = { headers: [], pools: [], declarations: [], buildFiles: [], checks: [], devices: [] };
  const args = [...QUIET, '--disable-sound', '--target-list=arm-softmmu', '--sbindir=/s'];
  const env = { PATH: process.env.PATH, CFLAGS: '-DKEPT' };
  writeTree(build, {
    '.tsconfigure-source': `${source}\n`,
    'build.ninja': '',
    'config-host.mak': 'TARGET_DIRS=arm-softmmu\nSTALE=y\n',
    'meson-private/tsconfigure-consistent': '',
    'meson-private/tsconfigure-leftovers.json': '[]',
    'meson-private/tsconfigure-invocation.json': stored({ args, cwd: build, sourceDir: source, buildDir: build, env }),
    'meson-private/tsconfigure-record.json': stored({ causes, ...lists, deviceFiles: {} }),
  });
  const { stdout, output } = tsconfigure(['regenerate', '.', '--by-ninja'], { cwd: build });
  expect(assignments(stdout, 'seen '), output).toMatchObject({ sound: 'disabled', c_args: "['-DKEPT']" });
  expect(readFileSync(join(build, 'config-host.mak'), 'utf8')).not.toContain('STALE');
  expect(statSync(join(build, 'build.ninja')).size).toBeGreaterThan(0);
});

test("a variable that only a fork's script reads keeps its first value when the directory is configured again", () => {
  const lines = 'hand_over "-Dmotto=${FORK_MOTTO-none} ${fork_tail-none}"';
  const { build, seen } = withLines(lines, [], {}, { env: { FORK_MOTTO: 'first' } });
  expect(seen.motto).toBe('first none');
  const again = tsconfigure(['regenerate', build], { env: { FORK_MOTTO: 'second', fork_tail: 'late' } });
  expect(assignments(again.stdout, 'seen ').motto, again.output).toBe('first none');
  const status = exec([join(build, 'config.status')], { env: { FORK_MOTTO: 'third' } });
  expect(assignments(status.stdout, 'seen ').motto, status.output).toBe('first none');
});

test('a list option may be given as the scripts write it, in triple quotes', () => {
  const { seen, output } = configureTree(['-Dfirmware=["""/a""","""b\\"c""",]']);
  expect(seen.firmware, output).toBe(`['/a', 'b"c']`);
});

test('a name in a flag that the script refuses long after reading it is a wrong command line', () => {
  const lines = `if [ -d "$top" ]; then echo "ERROR: no motto is called 'odd'" >&2; exit 1; fi`;
  expect(withLines(lines, ['--with-motto=even,odd']).status).toBe(2);
  expect(withLines(lines, ['--with-motto=even']).status).toBe(1);
});
