/**
 * One lookup of each kind, many with names and values that read like answers. test/fixtures/record-format-1.json was
 * written from these very files, so they must not change.
 */
const FEATURES = ['word', 'absent', 'wide', 'named', 'usable', 'spare', 'script', 'nameless', 'pair'];

export const LOOKUPS_PROJECT = {
  'meson_options.txt': FEATURES.map((name) => `option('${name}', type: 'feature', value: 'auto')\n`).join(''),
  'meson.build': `project('lookups', 'c')
cc = meson.get_compiler('c')
data = configuration_data()
lost = cc.has_header('lost.h')
stdio = cc.has_header('stdio.h')
data.set('WORD', get_option('word').require(cc.has_define('WORD', prefix: '#define WORD no') and lost).allowed())
data.set('ABSENT', get_option('absent').require(cc.has_define('ABSENT') and stdio).allowed())
data.set('WIDE', get_option('wide').require(cc.sizeof('char') == 1 and lost).allowed())
data.set('NAMED', get_option('named').require(cc.compiles('#error refused', name: 'answer: yes')).allowed())
data.set('USABLE', cc.check_header('unusable.h', required: get_option('usable')))
data.set('SPARE', get_option('spare').require(not cc.compiles('int x;', name: 'old: no threads')).allowed())
data.set('SCRIPT', get_option('script').require(run_command('refuse', 'a: yes', check: false).returncode() == 0).allowed())
data.set('NAMELESS', get_option('nameless').require(cc.compiles('#error refused')).allowed())
data.set('PAIR', get_option('pair').require(stdio and dependency('pair').found()).allowed())
data.set('TOOL', find_program('lost:tool', 'other-tool', required: false).found())
data.set('REFUSE', find_program('refuse').found())
data.set('PYTHON', import('python').find_installation('lost-python', required: false).found())
data.set('MATHS', cc.find_library('m').found())
data.set('LOST_PACKAGE', dependency('lost-package', required: false).found())
data.set('CHILD', subproject('child', required: false).found())
data.set('LANGUAGE', add_languages('c', native: false))
data.set('SYMBOL', cc.has_header_symbol('stdio.h', 'EOF'))
data.set('FUNCTION', cc.has_function('puts'))
data.set('ATTRIBUTE', cc.has_function_attribute('noreturn'))
data.set('TYPE', cc.has_type('int'))
data.set('MEMBER', cc.has_member('struct s', 'a', prefix: 'struct s { int a; };'))
data.set('FLAG', cc.has_multi_arguments('-Wall', '-Wextra'))
data.set('CHOICE', cc.get_define('CHOICE', prefix: '#define CHOICE a ? "b": no') == '' or stdio)
data.set('EMPTY', cc.has_define('EMPTY', prefix: '#define EMPTY'))
data.set('MINUS_ONE', cc.compute_int('-1'))
data.set('NO_SIZE', cc.sizeof('struct lost'))
data.set('EXITS', cc.run('int main(void) { return 3; }', name: 'three').returncode())
data.set('BROKEN', cc.run('#error refused').compiled())
data.set('FILE', import('fs').exists('refuse'))
configure_file(output: 'config.h', configuration: data)
`,
  refuse: '#!/bin/sh\necho "not today" >&2\nexit 2\n',
  'packages/pair.pc': 'Name: pair\nDescription: pair\nVersion: 2.0\n',
};
