import { expect, test } from 'vitest';
import { installCommand, thisPackageHost } from '../../src/explain/requirements.ts';
import { configureProject } from '../support/index.ts';
import { NO_PACKAGES } from './project.ts';

const START = `project('p', 'c')
cc = meson.get_compiler('c')
idle = cc.compiles('#error idle words')
`;
const FAILING = "cc.compiles('#error deciding words')";

function refusal(body, args = []) {
  const files = { 'meson.build': START + body, 'meson_options.txt': "option('x', type: 'feature', value: 'enabled')" };
  const { status, stderr } = configureProject(files, args, NO_PACKAGES);
  expect(status).toBe(1);
  return stderr;
}

test.for([
  ['a condition', `if not ${FAILING}\nerror('no')\nendif`],
  ['an assertion', `assert(${FAILING})`],
  ['a feature', `get_option('x').require(${FAILING})`],
  ['variables', `a = ${FAILING}\nb = [a, 1]\nassert(b[0] and idle)`],
  ['a branch not taken', `ok = false\nif ${FAILING}\nok = true\nendif\nassert(ok)`],
  ['an else', `if ${FAILING}\nelse\nerror('no', idle)\nendif`],
  ['a list', `l = []\nif ${FAILING}\nl += 1\nendif\nl += []\nassert(l.length() > 0)`],
  [
    'configuration data',
    `c = configuration_data()\nc.set('HAVE_A', ${FAILING})\nc.set('HAVE_B', idle)\nassert(c.get('HAVE_A'))`,
  ],
  ['a dictionary', `d = {'HAVE_A': ${FAILING}}\nd += {'HAVE_B': idle}\nassert(d['HAVE_A'])`],
  [
    'a key that was never added',
    `d = {'HAVE_B': idle}\nif ${FAILING}\nd += {'HAVE_A': 1}\nendif\nassert('HAVE_A' in d)`,
  ],
  ['the operand that decided', `if idle or not ${FAILING}\nerror('no')\nendif`],
  ['a required search', `dependency('nothing-here', required: not ${FAILING})`],
  ['a later refusal', `dependency('nothing-here')\nok = ${FAILING}\nassert(ok)`],
  [
    'a command',
    `r = run_command('sh', '-c', 'echo deciding $0; exit 3', 'words', check: false)\nassert(r.returncode() == 0)`,
  ],
  [
    'a program that runs',
    `r = cc.run('#include <stdio.h>\\nint main(void) { fputs("deciding " "words", stderr); return 1; }')\nassert(r.returncode() == 0)`,
  ],
])('a refusal quotes the check that decided it, and no other: %s', ([, body]) => {
  const stderr = refusal(body);
  expect(stderr).toMatch(/meson\.build:\d+:\d+: (Test program|Command).*: no.*\n {4}.*deciding words/);
  expect(stderr).not.toContain('idle words');
});

test('a refusal that no check decided quotes none', () => {
  expect(refusal("if idle or get_option('x').enabled()\nerror('no')\nendif")).not.toContain('idle words');
});

test('what the deciding checks lack is in the install command', () => {
  const stderr = refusal(`a = dependency('libiscsi', required: false)
b = cc.compiles('#include <bzlib.h>', args: '-nostdinc') or cc.compiles('#include "lzfse.h"', args: '-nostdinc')
assert(a.found() or b)`);
  expect(stderr).toContain('pkg-config has no package "libiscsi"');
  const needs = [
    { kind: 'pkg-config', name: 'libiscsi' },
    { kind: 'header', name: 'lzfse.h' },
  ];
  for (const need of needs)
    expect(stderr).toContain(installCommand([need], thisPackageHost())?.split(' ').at(-1) ?? '');
});

test('each line of progress names what was asked', () => {
  const { stdout } = configureProject({
    'meson.build': `project('p', 'c')
cc = meson.get_compiler('c')
conf = configuration_data()
main = 'int main(void) { return 0; }'
conf.set('CONFIG_A', cc.links(main))
have_b = true and cc.compiles(main)
table = {'HAVE_C': cc.compiles('#error')}
if cc.compiles(main)
  conf.set10('HAVE_D', true)
endif
foreach name : ['E']
  conf.set('HAVE_' + name, cc.run(main).compiled())
endforeach
message(cc.links(main))
dependency('appleframeworks', modules: ['Cocoa', 'vmnet'], required: false)
dependency('nothing-here', 'nor-here', required: false)
find_program('nothing-here', 'sh')
`,
  });
  expect(stdout.split('\n')).toEqual(
    expect.arrayContaining([
      'Project p',
      'Test program for CONFIG_A (meson.build:5) links: yes',
      'Test program for have_b (meson.build:6) compiles: yes',
      'Test program for HAVE_C (meson.build:7) compiles: no',
      'Test program for HAVE_D (meson.build:8) compiles: yes',
      'Test program for HAVE_E (meson.build:12) runs: yes',
      'Test program at meson.build:14 links: yes',
      'Dependency "appleframeworks" (Cocoa, vmnet): no',
      'Dependency "nothing-here" or "nor-here": no',
      'Program sh: yes',
    ]),
  );
});
