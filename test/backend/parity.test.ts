// Details of build.ninja and its surroundings, against Meson.
import { existsSync, readdirSync, readFileSync, symlinkSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeEach, describe, expect, test } from 'vitest';
import { configureProject, exec, needs, scratch, tsconfigure } from '../support/index.ts';

const MAIN = 'int main(void) { return 0; }\n';

beforeEach((context) => needs(context, 'cc', 'ninja'));

function byBoth(files) {
  const { source, build } = configureProject(files);
  const reference = join(source, '../reference');
  expect(exec(['meson', 'setup', reference, source]).status).toBe(0);
  return [build, reference];
}

test('the word && starts a second program where it does under Meson', (context) => {
  needs(context, 'meson');
  const builds = byBoth({
    say: '#!/bin/sh\nlog=$1.said\nshift\necho "V=$V $*" >>$log\necho out\n',
    'in.txt': '',
    'meson.build': `project('p')
say = find_program('say')
kinds = {'plain': {}, 'capture': {'capture': true}, 'feed': {'feed': true, 'input': 'in.txt'},
         'both': {'env': {'V': '1'}, 'capture': true}}
foreach name, keywords : kinds
  custom_target(output: name, command: [say, name, '&&', say, name, '||', 'x&&y', ';'], build_by_default: true, kwargs: keywords)
endforeach
custom_target(output: 'lines', command: [say, 'lines', 'a\\nb', '&&', say, 'lines'], build_by_default: true)
twice = generator(say, output: '@BASENAME@.g', arguments: ['generator', '&&', say.full_path(), 'generator'], capture: true)
custom_target(output: 'g', input: twice.process('in.txt'), command: 'true', build_by_default: true)
`,
  });
  const [ours, theirs] = builds.map((build) => {
    expect(exec(['ninja', '-C', build]).status).toBe(0);
    const names = readdirSync(build).filter((name) => name.endsWith('.said') || name === 'capture');
    return Object.fromEntries(names.map((name) => [name, readFileSync(join(build, name), 'utf8')]));
  });
  expect(ours).toEqual(theirs);
  expect(ours['plain.said']).toBe('V= \nV= || x&&y ;\n');
});

test('variables reach only the program before &&, and with an appended one the word is text', () => {
  const { build } = configureProject({
    say: '#!/bin/sh\necho "V=$V $1" >>said\n',
    'meson.build': `project('p')
say = find_program('say')
run_target('set', command: [say, '&&', say], env: {'V': '1'})
run_target('append', command: [say, '&&', say], env: environment({'V': '2'}, method: 'append'))
`,
  });
  for (const target of ['set', 'append']) exec(['ninja', '-C', build, target]);
  expect(readFileSync(join(build, 'said'), 'utf8')).toBe('V=1 \nV= \nV=2 &&\n');
});

test("sources have Meson's names, in compile_commands.json and in __FILE__", (context) => {
  needs(context, 'meson');
  const builds = byBoth({
    'meson.build': "project('p', 'c')\nsubdir('sub')",
    'sub/meson.build': "executable('m', '../m.c', './a.c', 'deep//../b.c')",
    'm.c': '#include <stdio.h>\nint main(void) { puts(__FILE__); return 0; }\n',
    'sub/a.c': 'int a;\n',
    'sub/b.c': 'int b;\n',
    'sub/deep/keep': '',
  });
  const [ours, theirs] = builds.map((build) => {
    exec(['ninja', '-C', build]);
    const entries = JSON.parse(readFileSync(join(build, 'compile_commands.json'), 'utf8'));
    return [exec([join(build, 'sub/m')]).stdout, entries.map(({ file, command }) => [file, command.split(' ').at(-1)])];
  });
  expect(ours).toEqual(theirs);
  expect(ours[0]).toBe('../source/m.c\n');
});

test.for(['inside', 'outside'])('a library behind LINK/.. %s the source tree is found', (where, context) => {
  needs(context, 'pkg-config');
  const source = scratch({
    'meson.build': "project('p', 'c')\nexecutable('m', 'm.c', dependencies: dependency('f'))",
    'm.c': 'int f(void);\nint main(void) { return f(); }\n',
  });
  const root = where === 'inside' ? source : scratch();
  const real = scratch({ 'lib/keep': '' });
  symlinkSync(join(real, 'lib'), join(root, 'link'));
  const input = 'int f(void) { return 0; }';
  exec(['cc', '-xc', '-', '-shared', '-fPIC', '-Wl,-soname,libf.so', '-o', join(real, 'lib/libf.so')], { input });
  const env = {
    PKG_CONFIG_PATH: scratch({ 'f.pc': `Name: f\nDescription: f\nVersion: 1\nLibs: -L${root}/link/../lib -lf\n` }),
  };
  const build = scratch();
  tsconfigure([`--source-path=${source}`, `--build-dir=${build}`], { env });
  exec(['ninja', '-C', build]);
  expect(exec([join(build, 'm')]).status).toBe(0);
  expect(exec(['ninja', '-C', build]).stdout).toContain('no work to do');
});

describe('outputs that have lost their rule', () => {
  function built() {
    const { build } = configureProject({
      'm.c': MAIN,
      'meson_options.txt': "option('step', type: 'integer', value: 0)",
      'meson.build': `project('p', 'c')
executable('stays', 'm.c')
if get_option('step') == 0
  executable('tool', 'm.c')
  foreach name : ['plain', 'mine', 'configured']
    custom_target(output: name, command: ['echo', 'text'], capture: true, build_by_default: true)
  endforeach
else
  configure_file(output: 'configured', command: ['echo', 'text'], capture: true)
endif
assert(get_option('step') < 2)
`,
    });
    expect(exec(['ninja', '-C', build]).status).toBe(0);
    const names = ['stays', 'tool', 'tool.p/m.c.o', 'plain', 'mine', 'configured'];
    return { build, names, present: () => names.filter((name) => existsSync(join(build, name))) };
  }

  test("are removed, but for what is now the user's or the configuration's", () => {
    const { build, present } = built();
    writeFileSync(join(build, 'mine'), 'notes');
    utimesSync(join(build, 'mine'), new Date(), new Date(Date.now() + 1000));
    expect(tsconfigure(['regenerate', build, '-Dstep=1']).status).toBe(0);
    expect(present()).toEqual(['stays', 'mine', 'configured']);
  });

  test('stay after a run that fails', () => {
    const { build, names, present } = built();
    expect(tsconfigure(['regenerate', build, '-Dstep=2']).status).toBe(1);
    expect(present()).toEqual(names);
  });
});
