import { existsSync, readlinkSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { exec, needs, scratch, tsconfigure, writeTree } from '../support/index.ts';
import { commandsOf, configured, MAIN, ninja, PLAIN } from './support.ts';

const output = (build, program) => exec([join(build, program)]).output;
const printing = (declarations, format, values) =>
  `#include <stdio.h>\n${declarations}\nint main(void) { printf("${format}", ${values}); return 0; }\n`;

test('libraries of every kind link and run from the build directory', (context) => {
  needs(context, 'gcc', 'g++', 'ninja', 'nm');
  const { build, source } = configured({
    'meson.build': `project('p', 'c', 'cpp')
      subdir('lib')
      executable('app', 'main.c', link_with: [shared, both.get_static_lib(), mixed], build_subdir: 'bin')
      host = executable('host', 'main.c', link_with: [shared, both, mixed], export_dynamic: true)
      shared_module('plugin', 'lib/two.c', link_with: host)`,
    'lib/meson.build': `shared = shared_library('one', 'one.c', version: '1.2.3')
      both = both_libraries('two', 'two.c')
      mixed = static_library('three', 'three.cpp', 'marker.S', prelink: true)`,
    'lib/one.c': 'int one(void) { return 1; }\n',
    'lib/two.c': 'int two(void) { return 2; }\n',
    'lib/three.cpp': 'extern "C" int three() { int *p = new int(3); return *p; }\n',
    'lib/marker.S': '#define NOTHING\n.section .note.GNU-stack,"",%progbits\n',
    'main.c': printing('int one(void), two(void), three(void);', '%d%d%d', 'one(), two(), three()'),
  });
  ninja(build);
  expect([output(build, 'bin/app'), output(build, 'host')]).toEqual(['123', '123']);
  expect(['libone.so', 'libone.so.1'].map((name) => readlinkSync(join(build, 'lib', name)))).toEqual([
    'libone.so.1',
    'libone.so.1.2.3',
  ]);
  expect(existsSync(join(build, 'lib/libtwo.a.p'))).toBe(false);
  expect(ninja(build)).toContain('no work to do');

  // The interface stays, so the library's users are not linked again.
  writeTree(source, { 'lib/one.c': 'int one(void) { return 7; }\n' });
  expect(ninja(build)).not.toContain('Linking target host');
  expect(output(build, 'host')).toBe('723');
  writeTree(source, { 'lib/one.c': 'int one(void) { return 7; }\nint more(void) { return 0; }\n' });
  expect(ninja(build)).toContain('Linking target host');
});

test('generated sources, captured output, precompiled headers and unity files', (context) => {
  needs(context, 'gcc', 'ninja');
  const { build, read } = configured({
    'meson.build': `project('p', 'c', version: '4.5')
      cc = meson.get_compiler('c')
      tool = executable('tool', 'tool.c', native: true)
      copy = generator(find_program('cp'), output: '@BASENAME@', arguments: ['@EXTRA_ARGS@', '@INPUT@', '@OUTPUT@'])
      chained = copy.process(copy.process('first.c.in.in'), extra_args: '-p')
      nested = copy.process('data/deep/nested.h.in', preserve_path_from: meson.current_source_dir() / 'data')
      env = environment()
      env.append('WORDS', 'b', 'c', separator: '+')
      said = custom_target(output: 'said.h', command: [tool, 'two\\nlines'], env: env, capture: true)
      fed = custom_target(input: 'fed.txt', output: '@BASENAME@.h', command: 'cat', feed: true, capture: true)
      tag = vcs_tag(input: 'tag.h.in', output: 'tag.h', command: ['no-such-program'])
      subdir('data')
      second = cc.preprocess('second.in', output: '@BASENAME@.c', compile_args: '-DVALUE=2')
      executable('app', 'main.c', chained, nested, said, fed[0], tag, second, c_pch: 'pch/all.h',
        c_args: ['-DBREAK=2', '-I/a\\nb'], override_options: ['unity=on', 'unity_size=2'])
      folder = custom_target(output: 'folder', command: ['mkdir', '-p', '@OUTPUT@/inside'], build_by_default: true)
      run_target('where', command: ['sh', '-c', 'echo "[$MESON_SOURCE_ROOT]"'], depends: folder)`,
    'tool.c': `#include <stdlib.h>\n#include <string.h>\n#include <stdio.h>
      int main(int argc, char **argv) { printf("#define SAID \\"%s %zu\\"\\n", getenv("WORDS"), strlen(argv[argc - 1])); }\n`,
    'first.c.in.in': 'int first(void) { return 1; }\n',
    'second.in': 'int second(void) { return VALUE; }\n',
    'data/deep/nested.h.in': '#define NESTED 3\n',
    'data/meson.build':
      "assert(cc.preprocess('../second.in')[0].full_path().endswith('data/preprocessor_0.p/second.in.i'))",
    'fed.txt': '#define FED 4\n',
    'tag.h.in': '#define TAG "@VCS_TAG@"\n',
    'pch/all.h': '#define EVERYWHERE 5\n',
    'main.c': printing(
      '#include "deep/nested.h"\n#include "said.h"\n#include "fed.h"\n#include "tag.h"\nint first(void), second(void);',
      '%d%d%d%d%d %d %s %s',
      'first(), second(), NESTED, FED, EVERYWHERE, BREAK, SAID, TAG',
    ),
  });
  ninja(build, [], { WORDS: 'a' });
  expect(output(build, 'app')).toBe('12345 2 a+b+c 9 4.5');
  expect(read('preprocessor_0.p/second.c')).toContain('return 2');
  expect(read('app.p/app-unity1.c')).toBe('#include "../../source/main.c"\n');
  expect(ninja(build)).not.toContain('Compiling');
  expect(ninja(build, ['-t', 'missingdeps'])).toContain('No missing dependencies');
  expect(ninja(build, ['where'])).toContain('/source]');
  ninja(build, ['clean']);
  expect(['folder', 'app', 'said.h'].filter((name) => existsSync(join(build, name)))).toEqual([]);
});

test('a failed command leaves no captured file', (context) => {
  needs(context, 'ninja');
  const { build } = configured({
    'meson.build': `project('p')
      custom_target(output: 'out', command: ['sh', '-c', 'echo half; echo why >&2; exit 3'], capture: true)`,
  });
  const { status, stdout } = exec(['ninja', '-C', build, 'out']);
  expect([status, existsSync(join(build, 'out'))]).toEqual([1, false]);
  expect(stdout).toMatch(/^why$/m);
});

test('Ninja configures again once, also when an input is gone, and compiles only what changed', (context) => {
  needs(context, 'gcc', 'ninja');
  const top = (flag) => `project('p', 'c')
    executable('a', 'main.c')
    executable('b', 'main.c', c_args: '${flag}')
    if import('fs').exists('extra/meson.build')
      subdir('extra')
    endif`;
  const { build, source } = configured({ 'meson.build': top('-DOLD'), 'extra/meson.build': '', 'main.c': MAIN });
  const steps = () => ninja(build).match(/Regenerating|Compiling C object \S+|no work/g);
  steps();
  const before = statSync(join(build, 'a')).mtimeMs;
  writeTree(source, { 'meson.build': top('-DNEW') });
  expect(steps()).toEqual(['Regenerating', 'Compiling C object b.p/main.c.o']);
  rmSync(join(source, 'extra'), { recursive: true });
  expect(steps()).toEqual(['Regenerating', 'no work']);
  expect(steps()).toEqual(['no work']);
  expect(statSync(join(build, 'a')).mtimeMs).toBe(before);
});

test('paths with a space, colon, dollar, quote or non-ASCII letter build', (context) => {
  needs(context, 'gcc', 'ninja');
  const source = join(scratch(), 'sö urce:$x');
  const build = join(scratch(), "bü ild:$y'");
  writeTree(source, {
    'meson.build': `project('p', 'c')
      header = custom_target(input: 'a b/$c.in', output: 'ä $.h', command: ['cp', '@INPUT@', '@OUTPUT@'])
      executable('my app', 'a b/m$n.c', header, link_with: shared_library('l i$b', 'a b/l.c'))`,
    'a b/$c.in': 'int value(void);\n',
    'a b/l.c': 'int value(void) { return 8; }\n',
    'a b/m$n.c': printing('#include "ä $.h"', '%d', 'value()'),
  });
  const result = tsconfigure([`--source-path=${source}`, `--build-dir=${build}`], { env: PLAIN });
  expect(result.status, result.output).toBe(0);
  ninja(build);
  expect(output(build, 'my app')).toBe('8');
  expect(ninja(build)).toContain('no work to do');
});

test('commands of over 200 KB go through response files', (context) => {
  needs(context, 'gcc', 'ninja');
  const folder = ['a', 'b', 'c'].map((letter) => letter.repeat(200)).join('/');
  const { build, source } = configured({
    'meson.build': `project('p', 'c')
      objects = []
      macros = []
      foreach n : range(350)
        objects += '${folder}/@0@.o'.format(n)
        macros += '-DM@0@="${'x'.repeat(200)} y"'.format(n)
      endforeach
      executable('app', 'main.c', objects: objects, c_args: macros, link_args: '-Wl,-rpath,/a b\\\\c',
        link_with: static_library('big', objects: objects))
      custom_target(output: 'count', command: ['sh', '-c', 'echo $#', files(objects)], capture: true, build_by_default: true)`,
    'main.c': printing('', '%zu', 'sizeof M349'),
    'empty.c': 'static int unused;\n',
    ...Object.fromEntries(Array.from({ length: 350 }, (_, index) => [`${folder}/${index}.o`, ''])),
  });
  exec(['sh', '-c', `gcc -c empty.c && for o in ${folder}/*.o; do ln -f empty.o $o; done`], { cwd: source });
  expect(commandsOf(build).app.join(' ').length).toBeGreaterThan(200_000);
  ninja(build);
  expect(output(build, 'app')).toBe('203');
  expect(exec(['cat', join(build, 'count')]).stdout).toBe('349\n');
  expect(exec(['readelf', '-d', join(build, 'app')]).stdout).toContain('[/a b\\c]');
});

test('coverage is reported and cleaned', (context) => {
  needs(context, 'gcc', 'ninja', 'gcovr');
  const { build, read } = configured(
    { 'meson.build': "project('p', 'c')\nexecutable('app', 'main.c')", 'main.c': MAIN },
    ['-Db_coverage=true'],
  );
  ninja(build);
  output(build, 'app');
  ninja(build, ['coverage']);
  expect(read('meson-logs/coverage.txt')).toMatch(/main\.c +1 +1 +100%/);
  expect(read('meson-logs/coveragereport/index.html')).toContain('main.c');
  ninja(build, ['clean']);
  expect(existsSync(join(build, 'app.p/main.c.gcda'))).toBe(false);
});

test('a prebuilt library that changes or moves is linked again', (context) => {
  needs(context, 'gcc', 'ninja', 'ar');
  const folder = scratch({ 'first/keep': '', 'second/keep': '' });
  const archive = (name, value) => {
    writeTree(folder, { 'v.c': `int value = ${value};\n` });
    exec(['sh', '-c', `gcc -c v.c && ar rcs ${name}/libv.a v.o`], { cwd: folder });
  };
  archive('first', 1);
  const { build } = configured({
    'meson.build': `project('p', 'c')
      executable('app', 'main.c', link_args: ['-L${folder}/first', '-L${folder}/second', '-lv'])`,
    'main.c': printing('extern int value;', '%d', 'value'),
  });
  const built = () => ninja(build) && output(build, 'app');
  expect(built()).toBe('1');
  archive('first', 2);
  expect(built()).toBe('2');
  rmSync(join(folder, 'first/libv.a'));
  archive('second', 3);
  expect(built()).toBe('3');
});

test('a step removes a stale file, and passes on the exit status', () => {
  const cwd = scratch({ stale: '' });
  const { status } = tsconfigure(
    ['internal', 'run', '--remove', 'stale', '--', process.execPath, '-e', 'process.exit(5)'],
    { cwd },
  );
  expect([status, existsSync(join(cwd, 'stale'))]).toEqual([5, false]);
});

test('vcs_tag() asks git at each build', (context) => {
  needs(context, 'ninja', 'git');
  const { build, source, read } = configured({
    'meson.build': "project('p')\nvcs_tag(input: 'in', output: 'out', fallback: 'none')",
    in: '<@VCS_TAG@>',
  });
  ninja(build);
  expect(read('out')).toBe('<none>');
  const git = (...args) =>
    exec(['git', '-c', 'user.name=t', '-c', 'user.email=t@example.org', ...args], { cwd: source });
  for (const args of [['init'], ['commit', '--allow-empty', '-m', 'm'], ['tag', '-a', '-m', 'm', 'v$&']]) git(...args);
  ninja(build);
  expect(read('out')).toBe('<v$&>');
});

test('Objective-C, a chosen link language, and a precompiled header with Clang', (context) => {
  needs(context, 'clang', 'clang++', 'ninja');
  const { build } = configured(
    {
      'meson.build': `project('p', 'c', 'cpp', 'objc')
        lib = static_library('l', 'one.m', 'two.cpp', objc_args: '-DONE=1', cpp_pch: 'pch/all.hh')
        executable('app', 'main.c', link_with: lib)
        executable('plain', 'main.c', link_with: lib, link_language: 'c')`,
      'one.m': '#ifdef __OBJC__\nint one(void) { return ONE; }\n#endif\n',
      'two.cpp': 'extern "C" int two() { return TWO; }\n',
      'pch/all.hh': '#define TWO 2\n',
      'main.c': printing('int one(void), two(void);', '%d%d', 'one(), two()'),
    },
    [],
    { CC: 'clang', CXX: 'clang++', OBJC: 'clang' },
  );
  ninja(build);
  const commands = commandsOf(build);
  expect([commands.app[0], commands.plain[0], output(build, 'app'), output(build, 'plain')]).toEqual([
    'clang++',
    'clang',
    '12',
    '12',
  ]);
});

test('a machine file replaces the standard library with a subproject', (context) => {
  needs(context, 'gcc', 'ninja');
  const folder = scratch({ file: "[properties]\nc_stdlib = ['tiny', 'tiny_dep']\n" });
  const { build } = configured(
    {
      'meson.build': "project('p', 'c')\nexecutable('app', 'main.c')",
      'main.c': MAIN,
      'subprojects/tiny/meson.build':
        "project('tiny', 'c')\ntiny_dep = declare_dependency(link_with: static_library('c', 'c.c'))",
      'subprojects/tiny/c.c': '',
    },
    [`--native-file=${folder}/file`],
  );
  const commands = commandsOf(build);
  expect(commands['app.p/main.c.o']).toContain('-nostdinc');
  expect(commands.app).toEqual(expect.arrayContaining(['-nostdlib', 'subprojects/tiny/libc.a']));
});
