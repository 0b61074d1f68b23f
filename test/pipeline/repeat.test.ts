import { appendFileSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeEach, expect, test } from 'vitest';
import { configureProject, exec, needs, repoRoot, scratch, tsconfigure } from '../support/index.ts';
import { builtNumber, numberedProject, snapshot } from './project.ts';

beforeEach((context) => needs(context, 'cc', 'ninja'));

test('one job or eight, with an empty cache or a filled one, write the same files and say the same', () => {
  const build = join(scratch(), 'build');
  const run = (jobs, cache) => {
    rmSync(build, { recursive: true, force: true });
    const args = [`--source-path=${join(repoRoot, 'examples/pocket')}`, `--build-dir=${build}`, `--jobs=${jobs}`];
    const { status, output } = tsconfigure(args, { env: { TSCONFIGURE_CACHE_DIR: cache } });
    expect(status, output).toBe(0);
    return { output, files: snapshot(build) };
  };
  const cache = scratch();
  const alone = run(1, scratch());
  expect(run(8, cache)).toEqual(alone);
  expect(run(8, cache)).toEqual(alone);
});

test('Ninja configures again once after a change, with the flags that were added since', () => {
  const { source, build } = numberedProject();
  expect(tsconfigure(['regenerate', build, '-Dn=4']).status).toBe(0);
  expect(builtNumber(build)).toBe(4);
  appendFileSync(join(source, 'meson.build'), "message('again')\n");
  const { stdout } = exec(['ninja', '-C', build]);
  expect(stdout.match(/Message: again/g)).toHaveLength(1);
  expect(stdout).toContain('no work to do');

  appendFileSync(join(source, 'meson.build'), '\n');
  expect(tsconfigure(['regenerate'], { cwd: build }).status).toBe(0);
  expect(exec(['ninja', '-C', build]).stdout).not.toContain('Message');
  expect(builtNumber(build)).toBe(4);
});

test.for(['build.ninja', 'reconfigure'])('after "ninja %s", Ninja takes the configuration for current', (target) => {
  const { source, build } = numberedProject();
  builtNumber(build);
  appendFileSync(join(source, 'meson.build'), "message('again')\n");
  expect(exec(['ninja', '-C', build, target]).stdout).toContain('Message: again');
  expect(exec(['ninja', '-C', build]).stdout).not.toContain('Message');
});

test('configuring again says once that the config file is gone', () => {
  const files = { 'meson.build': "project('p')\n", 'tsconfigure.config.json': '{}' };
  const { source, build } = configureProject(files);
  expect(tsconfigure(['regenerate', build]).stderr).toBe('');
  rmSync(join(source, 'tsconfigure.config.json'));
  const { status, output } = exec(['ninja', '-C', build]);
  expect(status).toBe(0);
  expect(output).toContain('tsconfigure.config.json is gone, so its settings are left out');
  expect(tsconfigure(['regenerate', build]).stderr).toBe('');
});

test('a stored file may be edited, and is blamed if that breaks a command', () => {
  const { build } = numberedProject();
  const path = join(build, 'meson-private/tsconfigure-invocation.json');
  const regenerateWith = (edit) => {
    writeFileSync(path, JSON.stringify(edit(JSON.parse(readFileSync(path, 'utf8')))));
    return tsconfigure(['regenerate', build]);
  };
  // The first release wrote no digest.
  expect(regenerateWith(({ version, data }) => ({ version, data })).status).toBe(0);
  expect(regenerateWith((old) => ({ ...old, data: { ...old.data, args: ['-Dn=7'] } })).status).toBe(0);
  expect(builtNumber(build)).toBe(7);
  const { status, stderr } = regenerateWith((old) => ({ ...old, data: { ...old.data, args: 7 } }));
  expect(status).toBe(1);
  expect(stderr).toContain('tsconfigure-invocation.json is damaged');
  expect(builtNumber(build)).toBe(7);
});

test("configuring again uses the first run's compiler variables", () => {
  const files = { 'meson.build': "project('p', 'c')\nmessage(get_option('c_args'), get_option('c_link_args'))\n" };
  const first = configureProject(files, [], { env: { CFLAGS: '-DFIRST', LDFLAGS: undefined } });
  const again = tsconfigure(['regenerate', first.build], { env: { CFLAGS: '-DSECOND', LDFLAGS: '-lm' } });
  expect(again.stdout).toContain("Message: ['-DFIRST']");
  expect(again.stdout).not.toMatch(/SECOND|-lm/);
});

test('--profile writes a Chrome trace', () => {
  const profile = join(scratch(), 'trace.json');
  configureProject({ 'meson.build': "project('p', 'c')" }, [`--profile=${profile}`, '--no-cache']);
  const spans = JSON.parse(readFileSync(profile, 'utf8')).traceEvents.filter(({ ph }) => ph === 'X');
  expect(spans.map(({ name }) => name)).toEqual(expect.arrayContaining(['evaluate', 'write the build files']));
  expect(new Set(spans.map(({ tid }) => tid)).size).toBeGreaterThan(1);
});

test('a wrong command line exits with 2, and --version with 0', () => {
  expect(tsconfigure(['bild'])).toMatchObject({ status: 2, stderr: expect.stringContaining('build') });
  const { version } = JSON.parse(readFileSync(join(repoRoot, 'package.json'), 'utf8'));
  for (const flag of ['--version', '-V'])
    expect(tsconfigure([flag])).toMatchObject({ status: 0, stdout: `${version}\n` });
});

test('an edit made while configure runs is not missed', () => {
  const { build, stdout } = configureProject({
    'value.mak': 'V=old',
    'edit.js': "setTimeout(() => require('fs').writeFileSync(process.argv[2], 'V=new'), 20)",
    'meson.build': `project('p')
value = import('keyval').load('value.mak')['V']
message(value)
if value == 'old'
  run_command('${process.execPath}', files('edit.js'), files('value.mak'), check: true)
endif`,
  });
  expect(stdout).toContain('Message: old');
  expect(exec(['ninja', '-C', build]).stdout).toContain('Message: new');
});
