// What Meson accepts in a call is accepted here, and means the same.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { compareVersions } from '../../../src/meson/interpreter/version.ts';
import { configureProject, exec, needs, scratch } from '../../support/index.ts';

const CALLS = readFileSync(new URL('calls.txt', import.meta.url), 'utf8')
  .split('\n')
  .filter((line) => line && !line.startsWith('#'))
  .map((line) => {
    const [release, rest] = line.split(' | ');
    const [code, outcome = 'accepted'] = rest.split(' => ');
    return { release, code, outcome };
  });

const SOURCE = 'int main(void) { return 0; }\n';

const PREAMBLE = `cc = meson.get_compiler('c')
sh = find_program('sh')
sets = import('sourceset')
v = 'accepted'`;

/** Each call has an optional subproject of its own, so that one that fails does not hide the rest. */
function projectOf(calls) {
  const files = {
    'meson.build': `project('calls', 'c')
foreach index : range(${calls.length})
  sub = subproject(index.to_string(), required: false)
  message('outcome', index, sub.found() ? '@0@'.format(sub.get_variable('v')) : 'refused')
endforeach
`,
    'subprojects/shared/meson.build': "project('shared')\n",
    'subprojects/shared/a.c': SOURCE,
  };
  for (const [index, { code }] of calls.entries()) {
    const root = `subprojects/${index}`;
    files[`${root}/meson.build`] = `project('p${index}', 'c')\n${PREAMBLE}\n${code.replaceAll(' ;; ', '\n')}\n`;
    files[`${root}/a.c`] = SOURCE;
    files[`${root}/dir/meson.build`] = "v = 'entered'\n";
    files[`${root}/subprojects/meson.build`] = "v = 'entered'\n";
  }
  return files;
}

function expectOutcomes(calls, { status, stdout, output }) {
  const outcomes = [...stdout.matchAll(/^Message: outcome \d+ (.*)$/gm)].map((match) => match[1]);
  expect(status, output.slice(-2000)).toBe(0);
  expect(calls.map(({ code }, index) => `${code} => ${outcomes[index]}`)).toEqual(
    calls.map(({ code, outcome }) => `${code} => ${outcome}`),
  );
}

test('each call has the outcome that the table gives', (context) => {
  needs(context, 'cc', 'python3');
  expectOutcomes(CALLS, configureProject(projectOf(CALLS)));
});

test('Meson agrees with the table', (context) => {
  needs(context, 'cc', 'meson', 'ninja');
  const version = exec(['meson', '--version']).stdout.trim();
  const calls = CALLS.filter(({ release }) => compareVersions(version, release) >= 0);
  expect(calls.length).toBeGreaterThan(CALLS.length / 2);
  expectOutcomes(calls, exec(['meson', 'setup', join(scratch(), 'build'), scratch(projectOf(calls))]));
});

function configure(body, files = {}) {
  return configureProject({ 'meson.build': `project('p', 'c')\n${body}\n`, 'a.c': SOURCE, ...files });
}

const introspected = ({ build }, what) =>
  JSON.parse(readFileSync(join(build, `meson-info/intro-${what}.json`), 'utf8'));

test('a value that Meson only lets pass counts as it does there, with a warning', (context) => {
  needs(context, 'cc');
  const result = configure(`executable('on', 'a.c', install: 'false', install_tag: ['extra'])
executable('off', 'a.c', install: 0)
test('t', find_program('sh'), timeout: true)`);
  expect(result.status, result.output).toBe(0);
  expect(result.stderr).toContain("install must be bool, not str 'false'; it counts as true");
  expect(Object.values(introspected(result, 'install_plan').targets)).toMatchObject([
    { destination: '{bindir}/on', tag: 'extra' },
  ]);
  expect(introspected(result, 'tests')[0].timeout).toBe(1);
});

test('get_id() is the id of introspection', (context) => {
  needs(context, 'cc');
  const result = configure("message(executable('e', 'a.c').get_id())");
  expect(result.stdout).toContain(`Message: ${introspected(result, 'targets')[0].id}\n`);
});

test('a custom target may name a file of the build directory that another makes', (context) => {
  needs(context, 'cc', 'ninja');
  const result = configure(`first = custom_target(output: 'first', command: ['echo', 'made'], capture: true)
custom_target(input: first.full_path(), output: 'second', command: ['cp', '@INPUT@', '@OUTPUT@'])`);
  expect(result.stderr).toContain('first does not exist yet');
  for (const name of ['first', 'second']) expect(exec(['ninja', '-C', result.build, name]).status).toBe(0);
  expect(readFileSync(join(result.build, 'second'), 'utf8')).toBe('made\n');
});

test("only the main project's subproject_dir keeps a subproject from its own files", (context) => {
  needs(context, 'cc');
  const { status, output } = configure("subproject('s')", {
    'subprojects/s/meson.build': "project('s', subproject_dir: 'vendor')\nfiles('vendor/a.c')\n",
    'subprojects/s/vendor/a.c': SOURCE,
  });
  expect(status, output).toBe(0);
});

test.for([
  ['error()', 'error() was called without a message'],
  ["option('a', type: 'string')", 'only in meson.options'],
  ["jar('j', 'A.java', main_class: 'A')", 'tsconfigure does not build Java'],
  ["build_target('j', target_type: 'jar')", 'tsconfigure does not build Java'],
  ["import('cmake').subproject('s')", "does not have Meson's cmake module, so cmake.subproject() cannot be used"],
  ["executable('e', structured_sources('a.c'))", 'structured sources are only for Rust'],
  ["executable('e', 'a.c', install: true, install_tag: ['a', 'b'])", 'install_tag has 2 entries'],
])('%s is refused by name', ([body, message], context) => {
  needs(context, 'cc');
  const { status, stderr } = configure(body);
  expect(status).toBe(1);
  expect(stderr).toContain(message);
  expect(stderr).toContain('meson.build:2');
});
