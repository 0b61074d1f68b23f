import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { configureProject, tsconfigure } from '../../support/index.ts';

const configure = (body, files = {}) => configureProject({ 'meson.build': `project('p')\n${body}`, ...files });

test('loops, jumps, subdirectories, disablers and the newer methods', () => {
  const { status, output } = configure(
    `seen = []
foreach i : range(1, 10, 2)
  if i == 3
    continue
  elif i == 7
    break
  endif
  foreach key, value : {'b': 1, 'a': 2}
    seen += f'@i@@key@@value@'
  endforeach
endforeach
message(seen)
subdir('sub')
message(from_sub, is_variable('late'))
off = disabler()
if off.anything()
  error('a disabled branch ran')
else
  error('a disabled else ran')
endif
message(is_disabler(files([off])), [1, [2, [3]]].flatten(), [1, 2, 3, 4].slice(step: -2), 7.to_string(fill: 3))
first = configuration_data()
second = first
second.set('X', 1)
message(first.has('X'), 'a\\nb\\n'.splitlines(), {'b': 1, 'a': 2}.values())
`,
    { 'sub/meson.build': "from_sub = 'here'\nif true\n  subdir_done()\nendif\nlate = 1\n" },
  );
  expect(status, output).toBe(0);
  expect(output.match(/(?<=^Message: ).*/gm)).toEqual([
    "['1b1', '1a2', '5b1', '5a2']",
    'here false',
    'true [1, 2, 3] [4, 2] 007',
    "false ['a', 'b'] [2, 1]",
  ]);
});

test('a call that waits does not repeat the calls before it', () => {
  const { output } = configure(`log = configuration_data()
count = [run_command('${process.execPath}', '-e', 'fs.appendFileSync("runs", "x")', check: true).returncode(),
  run_command('${process.execPath}', '-p', 'fs.readFileSync("runs", "utf8")', check: true).stdout().strip()]
message(count)`);
  expect(output).toContain("Message: [0, 'x']");
});

test.each([
  ['x = (1 +', /meson.build:2:9: error: expected a value/],
  ['colour = 1\nmessage(color)', /meson.build:3:9: error: there is no variable color.*colour/s],
  ["mesage('x')", /there is no function mesage\(\).*message/s],
  ["subdir('a', iff_found: [])", /no keyword argument iff_found.*if_found/s],
  ["x = 'a'.split(1)", /separator must be str, not int 1/],
  ["if 'text'\nendif", /a condition must be a bool, not str/],
  ["import('qt5').has_tools()", /does not have Meson's qt5 module/],
  ["s = 'xx'\nforeach i : range(99)\n  s += s\nendforeach", /meson.build:4:3: .*the limit is/],
  ['a = []\nforeach i : range(99999)\n  a = [a]\nendforeach\nmessage(a)', /meson.build:\d+:\d+: .*nested/],
])('%j fails with its place and no stack trace', (body, message) => {
  const { status, stderr } = configure(body);
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/^\s+at |internal error/m);
  expect(status).toBe(1);
});

test('a cycle of subdirectories is refused', () => {
  const { source, build } = configure("subdir('a')", { 'a/meson.build': "subdir('again')" });
  symlinkSync('.', join(source, 'a/again'));
  const { status, stderr } = tsconfigure([`--source-path=${source}`, `--build-dir=${build}`]);
  expect(stderr).toContain('has been entered before');
  expect(status).toBe(1);
});

test('a feature newer than meson_version gets a warning, unless the code checks for it', () => {
  const { stderr } = configureProject({
    'meson.build': `project('p', meson_version: '>=0.50')
a = 'a'.replace('a', 'b')
if meson.version().version_compare('>=1.2.0')
  b = 'a'.splitlines()
endif
`,
  });
  expect(stderr).toMatch(/meson.build:2:5: warning: .*str\.replace\(\).*0\.58/);
  expect(stderr).not.toContain('splitlines');
});

test('one run names what is missing, also behind something else that is missing, and nothing that only follows', () => {
  const { stderr } = configure(`first = find_program('absent-first')
if first.found()
  find_program('absent-second')
else
  find_program('absent-fallback')
endif
assert(first.version() == '1', 'follows from the first')
find_program('absent-third')`);
  expect(stderr.match(/(?<=error: .*)absent-\w+|follows from/g)).toEqual([
    'absent-first',
    'absent-second',
    'absent-third',
  ]);
});
