import { expect, test } from 'vitest';
import { needs } from '../support/index.ts';
import { ask, configured, likeMeson, refused } from './oracle.ts';

const HEAD = `project('p', 'c', default_options: ['c_std=gnu99'])
cc = meson.get_compiler('c')
inc = include_directories('inc')
flagged = declare_dependency(dependencies: declare_dependency(compile_args: '-DNESTED=7', include_directories: inc))
`;

test('every check answers as Meson does', (context) => {
  needs(context, 'cc', 'meson');
  const expressions = [
    'cc.get_id()',
    'cc.get_linker_id()',
    'cc.version()',
    'cc.get_argument_syntax()',
    'cc.symbols_have_underscore_prefix()',
    "cc.has_header('own.h')",
    "cc.has_header('own.h', include_directories: inc)",
    "[cc.has_header('broken.h', include_directories: inc), cc.check_header('broken.h', include_directories: inc)]",
    "cc.has_header('stdio.h', required: get_option('off'))",
    "[cc.has_header_symbol('stdio.h', 'EOF'), cc.has_header_symbol('stdio.h', 'FILE'), cc.has_header_symbol('stdio.h', 'sin')]",
    "[cc.has_function('puts'), cc.has_function('no_such_function'), cc.has_function('sin')]",
    "cc.has_function('sin', dependencies: cc.find_library('m'))",
    "[cc.has_type('size_t'), cc.has_type('size_t', prefix: ['#include <stdio.h>', '#include <stddef.h>'])]",
    "cc.has_member('struct pair', 'left', prefix: '#include <own.h>', include_directories: inc)",
    "cc.has_members('struct pair', 'left', 'middle', prefix: '#include <own.h>', include_directories: inc)",
    "[cc.sizeof('short'), cc.sizeof('ssize_t'), cc.sizeof('struct nothing'), cc.alignment('double')]",
    "[cc.compute_int('twice(4)', prefix: 'int twice(int n) { return 2 * n; }'), cc.compute_int('nothing')]",
    "cc.compute_int('-6 * NESTED', dependencies: flagged)",
    "[cc.get_define('NESTED', dependencies: flagged), cc.get_define('NESTED')]",
    "[cc.get_define('__STDC_VERSION__'), cc.get_define('FROM_OPTION')]",
    "cc.get_define('__STDC_VERSION__', no_builtin_args: true)",
    "cc.get_define('JOINED', prefix: '#include <own.h>', include_directories: inc)",
    "[cc.compiles('int x = 1;'), cc.compiles('int x = Y;'), cc.compiles('int x = Y;', args: '-DY=1')]",
    "[cc.links('int x;'), cc.links(files('three.c'))]",
    "[cc.run(files('three.c')).returncode(), cc.run(files('three.c')).stdout(), cc.run('?').compiled()]",
    "cc.get_supported_arguments('-Wall', ['-Wno-such-warning', '-fno-common'], '-fno-such-flag')",
    "[cc.first_supported_argument('-fno-such-flag', '-O1', '-O2'), cc.first_supported_argument('-fno-such-flag')]",
    "[cc.has_argument('-Wformat'), cc.has_multi_arguments('-Wformat', '-Werror=format-security')]",
    "cc.get_supported_link_arguments('-Wl,--no-such-flag', '-Wl,-z,now', '-Wl,-z,nonsense')",
    "[cc.has_link_argument('-Wl,--as-needed'), cc.first_supported_link_argument('-Wl,--no-such-flag', '-pie')]",
    "cc.get_supported_function_attributes('malloc', 'dllexport', 'visibility:hidden')",
    "[cc.find_library('m').type_name(), cc.find_library('no-such', required: false).found()]",
    "cc.find_library('m', has_headers: 'no-such.h', required: false).found()",
    "cc.find_library('m', has_headers: 'own.h', header_include_directories: inc).found()",
    "is_disabler(cc.find_library('m', required: get_option('off'), disabler: true))",
  ];
  const { answers } = likeMeson(
    {
      'meson.build': HEAD + ask(expressions),
      'meson_options.txt': "option('off', type: 'feature', value: 'disabled')",
      'inc/own.h': 'struct pair { int left, right; };\n#define JOINED "a" "b"\n',
      'inc/broken.h': 'this is not C\n',
      'three.c': '#include <stdio.h>\nint main(void) { printf("said"); return 3; }\n',
    },
    ['-Dc_args=-DFROM_OPTION=yes'],
  );
  expect(Object.keys(answers)).toHaveLength(expressions.length);
});

test('the keywords and methods of later releases', (context) => {
  needs(context, 'cc');
  const { answers, output } = configured({
    'meson.build': `${HEAD}${ask([
      "[cc.has_define('EMPTY', args: '-DEMPTY='), cc.has_define('EMPTY')]",
      "[cc.compiles('#warning x'), cc.compiles('#warning x', werror: true)]",
      "cc.has_header('own.h', include_directories: 'inc') and cc.has_header('own.h', dependencies: flagged)",
      "cc.get_supported_arguments('-fno-such-flag', checked: 'warn')",
    ])}`,
    'inc/own.h': '',
  });
  expect(Object.values(answers)).toEqual(['[true, false]', '[true, false]', 'true', '[]']);
  expect(output).toContain('does not support "-fno-such-flag"');
});

test("every required check that fails is named in one run, in the compiler's own words", (context) => {
  needs(context, 'cc');
  const output = refused(
    "cc.check_header('first-missing.h', required: true)\ncc.find_library('second-missing')\ncc.find_library('m', has_headers: 'third-missing.h')",
  );
  expect(output).toMatch(/meson.build:3/);
  expect(output).toMatch(/first-missing.h.*(No such file|not found)/);
  expect(output).toContain('the library "second-missing" was not found');
  expect(output).toContain('the header "third-missing.h" was not found');
});

test.for([
  ["meson.get_compiler('cpp')", 'no compiler for the language "cpp"'],
  ["cc.find_library('m', dirs: 'lib')", 'takes absolute paths'],
  ["cc.has_function_attribute('maloc')", 'malloc'],
  ["cc.get_supported_arguments('-fno-such-flag', checked: 'require')", 'does not support'],
  ["cc.run('int main(void) { return 4; }', name: 'four', required: true)", '"four" could not be run: it exits with 4'],
  ["cc.links('', dependencies: declare_dependency(sources: 'meson.build'))", 'only external dependencies'],
])('refuses %s', ([body, message], context) => {
  needs(context, 'cc');
  expect(refused(body)).toContain(message);
});
