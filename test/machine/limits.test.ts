// The limits of docs/reliability.md, and the growth of values below them.
import { describe, expect, test } from 'vitest';
import { cli, configureProject, exec, needs, scratch, tsconfigure } from '../support/index.ts';

const project = (text) => ({
  'meson_options.txt': "option('f', type: 'feature')\n",
  'meson.build': `project('p')\n${text}\n`,
});
const nest = (count, open, core, close) => open.repeat(count) + core + close.repeat(count);

test.each([
  ['calls', 2000, (count) => `x = 'a'${'.strip()'.repeat(count)}`],
  ['indexes', 2000, (count) => `x = 'a'${'[0]'.repeat(count)}`],
  ['sums', 2000, (count) => `x = 1${' + 1'.repeat(count)}`],
  [
    'conditions',
    2000,
    (count) =>
      `t = true\nif get_option('f').auto()${' and t'.repeat(count)}\nconfigure_file(output: 'c.h', configuration: {'HAVE': true})\nendif`,
  ],
  ['features', 2000, (count) => `x = get_option('f')${'.require(true)'.repeat(count)}\nsummary('f', x)`],
  ['brackets', 200, (count) => `x = ${nest(count, '[', '1', ']')}`],
  ['arguments', 200, (count) => `x = ${nest(count, "'' + join_paths(", "'a'", ')')}`],
  ['blocks', 200, (count) => nest(count, 'if true\n', 'x = 1\n', 'endif\n')],
])('%s: %i pass, and one more is refused with that number', (_kind, limit, text) => {
  const { build, stderr } = configureProject(project(text(limit)), ['--json']);
  expect(stderr).not.toContain('error');
  expect(tsconfigure(['why', 'f', '-C', build]).stderr).toBe('');
  expect(configureProject(project(text(limit + 1))).stderr).toContain(`more than ${limit}`);
});

test('subdir() goes 100 deep', () => {
  const tree = (depth) => ({
    ...Object.fromEntries(Array.from({ length: depth }, (_, at) => [`${'d/'.repeat(at)}meson.build`, "subdir('d')"])),
    'meson.build': "project('p')\nsubdir('d')",
    [`${'d/'.repeat(depth)}meson.build`]: '',
  });
  expect(configureProject(tree(100)).status).toBe(0);
  expect(configureProject(tree(101)).stderr).toContain('more than 100 deep');
});

test.each([
  ['x + x', "'a'", 33_554_432],
  ['x / x', "'a'", 33_554_432],
  ["f'@x@@x@'", "'a'", 33_554_432],
  ['x * x', '3', 2_097_152],
])('%s in a loop meets a limit', (next, first, limit) => {
  const text = `x = ${first}\nforeach i : range(40)\nx = ${next}\nendforeach`;
  expect(configureProject(project(text)).stderr).toContain(`the limit is ${limit}`);
});

test('any number of elif branches is fine', () => {
  const text = `if false\n${'elif false\n'.repeat(10_000)}else\nmessage('last')\nendif`;
  expect(configureProject(project(text)).stdout).toContain('last');
});

describe('+=', () => {
  // Copying at each round would take many minutes, or gigabytes.
  test('takes linear time and memory', () => {
    const source = scratch(
      project(`a = []\nd = {}\ns = ''
foreach i : range(50000)
  if i.to_string() not in d and a.length() == i
    a += [i]
    d += {i.to_string(): a[-1]}
  endif
  s += '0123456789'
endforeach
message(a.length(), d['49999'], s.split('9').length())`),
    );
    const command = [process.execPath, '--max-old-space-size=512', cli, `--build-dir=${scratch()}`];
    expect(exec(command, { cwd: source }).stdout).toContain('50000 49999 50001');
  });

  test('is as cheap when it is written out, and as careful', () => {
    const { stdout } = configureProject(
      project(`a = []\nd = {}\ns = ''
foreach i : range(50000)
  a = a + [i]
  d = d + {i.to_string(): i}
  s = s + 'x'
  if i == 1
    early = [a, d]
    a = a + [a]
  endif
endforeach
message(early, a[2], a.length(), d['49999'], s.split('x').length())`),
    );
    expect(stdout).toContain("[[0, 1], {'0' : 0, '1' : 1}] [0, 1] 50001 49999 50001");
  });

  test('changes no other holder of the value, as in Meson', (context) => {
    needs(context, 'meson', 'cc');
    const files = project(`add_languages('c')
cc = meson.get_compiler('c')
a = []
d = {}
kept = []
foreach i : range(3)
  a += i
  d += {f'k@i@': i}
  a += i
  d += {'k0': i}
  if i == 0
    kept += [a, d]
  elif i == 1
    kept += [get_variable('a'), get_variable('d'), true ? a : []]
  endif
  a += cc.has_header(f'absent@i@.h')
  a += 'after'
endforeach
b = a
a += [a]
a += a
foreach item : b
  b += item
endforeach
message('R', a, b, d, kept)`);
    const { source, stdout } = configureProject(files);
    const said = (text) => /Message: R .*/.exec(text)[0];
    expect(said(stdout)).toBe(said(exec(['meson', 'setup', scratch(), source]).stdout));
  });
});
