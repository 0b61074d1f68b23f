// No text of a user's is obeyed by a CI service.
import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { configureProject, needs, scratch, tsconfigure } from '../support/index.ts';

const TEXT = 'a\n::error::x\n \t::warning::x\r::debug::x\n\u200b::notice::x\nb ##[error]x';
const onGitHub = () => ({ GITHUB_ACTIONS: 'true', GITHUB_STEP_SUMMARY: join(scratch(), 'summary') });

/** The lines that GitHub's runner would obey, but for our own annotations. */
const obeyed = (output) =>
  output
    .split(/[\r\n]/)
    .filter((line) => (/^[\s\u200b]*::/.test(line) && !/^::\w+ title=tsconfigure/.test(line)) || line.includes('##['));

const PROJECT = {
  'meson_options.txt': "option('v', type: 'string')\n",
  'meson.build': `project('p')
message(get_option('v'))
warning(get_option('v'))
summary('v', get_option('v'))
say = find_program('say')
custom_target(output: 'o', command: say, build_by_default: true)
custom_target(output: 'c', command: say, build_by_default: true, console: true)
test('##[error]name', say, should_fail: true)
meson.add_install_script(say)
`,
  say: `#!/bin/sh\necho '${TEXT}'\necho '${TEXT}' >&2\n`,
};

test('on GitHub, whichever command prints it', (context) => {
  needs(context, 'ninja');
  const env = onGitHub();
  const { build, output } = configureProject(PROJECT, [`-Dv=${TEXT}`], { env });
  expect(obeyed(output)).toEqual([]);
  expect(output).toContain('\n\\::error::x\n');
  expect(output).toMatch(/^::warning title=tsconfigure.*::a%0A::error::x/m);
  for (const command of ['build', 'test', 'test -v', 'install', 'print v', 'options', 'options --json']) {
    const { output } = tsconfigure(command.split(' '), { cwd: build, env });
    expect(output).toContain('error::x');
    expect([command, obeyed(output)]).toEqual([command, []]);
  }
});

test('JSON keeps its values', () => {
  const { stdout } = configureProject(PROJECT, [`-Dv=${TEXT}`, '--json'], { env: onGitHub() });
  expect(obeyed(stdout)).toEqual([]);
  expect(JSON.stringify(JSON.parse(stdout).options)).toContain(JSON.stringify(TEXT));
});

test("so does Meson's introspection", () => {
  const { build } = configureProject(PROJECT, [`-Dv=${TEXT}`]);
  const { stdout } = tsconfigure(['meson', 'introspect', '--buildoptions', build], { env: onGitHub() });
  expect(obeyed(stdout)).toEqual([]);
  expect(JSON.parse(stdout).find(({ name }) => name === 'v').value).toBe(TEXT);
});

test('the annotations of a run that Ninja starts get through', (context) => {
  needs(context, 'ninja');
  const { source, build } = configureProject({ 'meson.build': "project('p')\n" });
  appendFileSync(join(source, 'meson.build'), "error('mine')\n");
  const { output } = tsconfigure(['build', '-C', build], { env: onGitHub() });
  expect(output).toMatch(/^::error title=tsconfigure.*mine/m);
});

test.each([
  ['GITLAB_CI', 'section_start:1:x', 'section_start\\:1:x'],
  ['TF_BUILD', '##vso[task.complete]', '##vso\\[task.complete]'],
  ['TEAMCITY_VERSION', '##teamcity[buildStop]', '##teamcity\\[buildStop]'],
  ['NO_SERVICE', '##[error]', '##[error]'],
])('with %s, %s is printed as %s', (variable, text, printed) => {
  const files = { 'meson.build': `project('p')\nmessage('${text}')` };
  expect(configureProject(files, [], { env: { [variable]: 'true' } }).stdout).toContain(printed);
});
