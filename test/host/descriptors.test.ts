import { existsSync, readFileSync } from 'node:fs';
import { beforeEach, expect, test } from 'vitest';
import { cli, exec, needs, scratch } from '../support/index.ts';

beforeEach((context) => {
  needs(context, 'bash', 'cc', 'ninja');
  context.skip(!existsSync('/proc/self/fd'), 'needs /proc');
});

/** Runs a script in which `tsconfigure` is the real command. */
function shell(cwd, script) {
  const env = { NODE: process.execPath, CLI: cli };
  const result = exec(['bash', '-ec', `tsconfigure() { "$NODE" "$CLI" "$@"; }\n${script}`], { cwd, env });
  expect(result.status, result.output).toBe(0);
}

const read = (cwd, name) => readFileSync(`${cwd}/${name}`, 'utf8');

test('compilers, pkg-config, run_command() and Ninja can write to what the caller opened', (context) => {
  needs(context, 'pkg-config');
  const cwd = scratch({
    'meson.build': `project('p', 'c')
      dependency('absent', required: false)
      run_command('bash', '-c', 'echo command >&3; echo high >&40', check: true)
      executable('p', 'p.c')`,
    'p.c': 'int main(void) { return 0; }',
    cc: '#!/bin/bash\necho compiler >&7 || exit 1\nexec cc "$@"\n',
    pc: '#!/bin/bash\necho packages >&12\nexec pkg-config "$@"\n',
  });
  shell(cwd, 'CC=./cc PKG_CONFIG=./pc tsconfigure meson setup b 3>>log 7>>log 12>>log 40>>log');
  expect(new Set(read(cwd, 'log').trim().split('\n'))).toEqual(new Set(['compiler', 'packages', 'command', 'high']));
  shell(cwd, 'tsconfigure build -C b 7>built');
  expect(read(cwd, 'built')).toContain('compiler');
});

/** Both ends of a new pipe, as a jobserver has them. */
const pipeAt = (reader, writer) => `exec ${reader}< <(:); exec ${writer}>/proc/self/fd/${reader}`;

test.for([
  'true',
  'exec 3</dev/null 5>file 16>file 17>file',
  'exec 4< <(:) 9> >(cat)',
  ...[3, 4, 5, 6, 8, 11, 13].map((reader) => pipeAt(reader, reader + 1)),
  `${pipeAt(4, 9)}; ${pipeAt(5, 6)}`,
])("after `%s`, a child has the descriptors that it has under a shell, and none of Node's", (opening) => {
  const cwd = scratch({
    'meson.build': "project('p')\nrun_command('list', 'ours', check: true)",
    list: '#!/bin/bash\nexec >"$1"\nfor n in {3..60}; do readlink /proc/$$/fd/$n && echo $n; done\nexit 0\n',
  });
  shell(cwd, `${opening}\n./list theirs\ntsconfigure meson setup b`);
  expect(read(cwd, 'ours')).toBe(read(cwd, 'theirs'));
});

test("make's jobserver reaches the commands of a build", (context) => {
  needs(context, 'make');
  const cwd = scratch({
    Makefile: 'all:\n\t+"$$NODE" "$$CLI" build -C b\n',
    'inner.mk': 'all:\n\t@echo "$(MAKEFLAGS)"\n',
    'meson.build': `project('p')
      custom_target(output: 'flags', capture: true, build_by_default: true, command: ['make', '-f', files('inner.mk')])`,
  });
  shell(cwd, 'tsconfigure meson setup b; make -j3');
  expect(read(cwd, 'b/flags')).toMatch(/-j3 .*--jobserver-auth/);
});
