import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { Inputs } from '../../src/host/inputs.ts';
import { readOptionDeclarations } from '../../src/meson/options/option-file.ts';
import { needs, scratch } from '../support/index.ts';
import { accepted, acceptedByMeson, project, refused } from './support.ts';

const OPTIONS = `
option('text', type: 'string', value: 'a' + 'b')
option('count', type: 'integer', value: 3, min: -1, max: 9)
option('flag', type: 'boolean')
option('mode', type: 'combo', choices: ['one', 'two'])
option('list', type: 'array', choices: ['x', 'y', 'z'])
option('gui', type: 'feature')
option('old', type: 'combo', choices: ['one', 'two'], deprecated: 'mode')
option('tls', type: 'feature', value: 'disabled', deprecated: {'true': 'enabled'})
`;

test('options of each type take their defaults and the values of the command line, as in Meson', (context) => {
  needs(context, 'meson');
  const args = ['-Dcount=-1', '-Dlist=z,x', '-Dold=two', '-Dtls=true', '-Dprefix=/usr', '-Dbindir=/usr/games'];
  const result = accepted(
    {
      'meson_options.txt': OPTIONS,
      'meson.build': `project('p', default_options: ['buildtype=release', 'count=5', 'auto_features=disabled'])
        foreach name, value : {'text': 'ab', 'count': -1, 'flag': true, 'mode': 'two', 'list': ['z', 'x'],
            'optimization': '3', 'debug': false, 'sysconfdir': '/etc', 'bindir': 'games'}
          assert(get_option(name) == value, name)
        endforeach
        assert(get_option('gui').disabled() and get_option('tls').enabled())`,
    },
    args,
  );
  expect(result.output).toContain('option "old" is replaced by "mode"');
  acceptedByMeson(result, args);
});

test('feature objects follow their conditions', () => {
  const options = { 'meson.options': OPTIONS };
  accepted(
    project(
      `gui = get_option('gui')
      assert(gui.auto() and gui.allowed())
      assert(gui.require(false).disabled() and gui.require(true).auto())
      assert(gui.enable_if(true).enabled() and gui.disable_if(true).disabled())
      assert(gui.enable_auto_if(true).enabled() and gui.disable_auto_if(true).enable_auto_if(true).disabled())
      assert(not find_program('sh', required: get_option('tls')).found())`,
      options,
    ),
  );
  const needy = project(`get_option('gui').require(false, error_message: 'no display')`, options);
  refused(needy, /meson.build:2.*gui cannot be enabled: no display|gui cannot be enabled: no display/s, [
    '-Dgui=enabled',
  ]);
});

test('a subproject gets its options from the user, then its caller, then its parent, then itself', () => {
  const names = ['own', 'parent', 'caller', 'user'];
  const defaults = (from, prefix = '') =>
    JSON.stringify(names.slice(names.indexOf(from)).map((it) => `${prefix}${it}=${from}`)).replaceAll('"', "'");
  accepted(
    {
      'meson.options': `option('shared', type: 'string', value: 'main')`,
      'meson.build': `project('p', default_options: ${defaults('parent', 'sub:')})
        subproject('sub', default_options: ${defaults('caller')} + ['werror=true'])
        assert(not get_option('werror'))`,
      'subprojects/sub/meson.options': `${names.map((it) => `option('${it}', type: 'string')`).join('\n')}
        option('shared', type: 'string', value: 'sub', yield: true)`,
      'subprojects/sub/meson.build': `project('sub', default_options: ${defaults('own')})
        foreach name : ['own', 'parent', 'caller', 'user']
          assert(get_option(name) == name, name + ' is ' + get_option(name))
        endforeach
        assert(get_option('shared') == 'main' and get_option('werror'))`,
    },
    ['-Dsub:user=user'],
  );
});

test('a wrong setting is refused with what the option takes', () => {
  const files = project('', { 'meson.options': OPTIONS });
  refused(files, /at most 9/, ['-Dcount=10']);
  refused(files, /Did you mean (-D)?mode/, ['-Dmoed=one']);
  refused(project(`get_option('sub:x')`), /cannot read the options of another/);
});

describe('option files', () => {
  const read = (files) => readOptionDeclarations(scratch(files), new Inputs());

  test.for([
    [`x = 1`, /only calls to option/],
    [`option('a b', type: 'string')`, /cannot name an option/],
    [`option('b_x', type: 'string')`, /reserved/],
    [`option('prefix', type: 'string')`, /reserved/],
    [`option('a')`, /needs the keyword argument type/],
    [`option('a', type: 'combo')`, /needs choices/],
    [`option('a', type: 'combo', choices: ['b'], value: 'c')`, /one of b/],
    [`option('a', type: 'string', min: 1)`, /no keyword argument min/],
    [`option('a', type: 'boolean', value: 1)`, /must be bool/],
    [`option('a', type: 'string', value: f())`, /cannot be called/],
  ])('%s is refused at its line', ([text, message]) => {
    const place = expect.objectContaining({ line: 2 });
    const diagnostic = expect.objectContaining({ message: expect.stringMatching(message), place });
    expect(() => read({ 'meson.options': `\n${text}` })).toThrow(expect.objectContaining({ diagnostic }));
  });

  test('two files that differ are ambiguous', () => {
    expect(() => read({ 'meson.options': '', 'meson_options.txt': '#' })).toThrow(/both/);
  });
});

describe('machine files', () => {
  const cross = (files, ...names) => names.map((name) => `--cross-file=${join(scratch(files), name)}`);
  const MACHINE = `[host_machine]\nsystem = 'none'\ncpu_family = 'avr'\ncpu = 'atmega'\nendian = 'big'\n`;

  test('layers share constants, and describe the machines, programs and options', (context) => {
    needs(context, 'meson');
    const args = cross(
      {
        base: `[constants]\nroot = '/opt'\nflags = ['-a']\n${MACHINE}
[properties]\nsdk = root / 'sdk'\nall = flags + ['-b',\n  sdk]\nwindows = 'C:\\new'
[binaries]\nflasher = ['/bin/sh', '-e']\n[built-in options]\nwerror = true\n[project options]\ntext = 'cross'`,
        over: `[constants]\nroot = '/srv'`,
      },
      'base',
      'over',
    );
    const result = accepted(
      project(
        `assert(meson.is_cross_build() and not meson.can_run_host_binaries())
        assert([host_machine.cpu(), target_machine.endian(), host_machine.system()] == ['atmega', 'big', 'none'])
        assert(build_machine.system() != 'none')
        assert(meson.get_external_property('all') == ['-a', '-b', '/srv/sdk'])
        assert(meson.get_external_property('windows') == 'C:\\\\new')
        assert(meson.get_external_property('sdk', 'none', native: true) == 'none')
        assert(find_program('flasher').found() and not find_program('flasher', native: true, required: false).found())
        assert(get_option('werror') and get_option('text') == 'cross' and get_option('libdir') == 'lib')
        assert(not add_languages('c', native: false, required: false))`,
        { 'meson_options.txt': OPTIONS },
      ),
      args,
      { env: { CC: undefined } },
    );
    acceptedByMeson(result, args, { env: { CC: undefined } });
  });

  test.for([
    [`[properties]\na = b`, /bad:2.*no constant b|no constant b.*bad:2/s],
    [`[host_machine]\nsystem = 'linux'`, /lacks/],
    [`[binaries]\nc = 1`, /takes a command/],
    [`[built-in options]\nsub:werror = true`, /\[sub:built-in options\]/],
  ])('%j is refused', ([text, message]) => {
    refused(project("host_machine.cpu()\nfind_program('sh')"), message, cross({ bad: text }, 'bad'));
  });
});

test('languages: flags come from the environment, and other languages are refused by name', (context) => {
  needs(context, 'cc');
  accepted(
    {
      'meson.build': `project('p', 'C', default_options: 'c_std=gnu2y,gnu11')
        assert(get_option('c_args') == ['-DA=b c', '-DP'] and get_option('c_std').startswith('gnu'))
        assert(meson.get_compiler('c').sizeof('FILE *') > 0)
        assert(not add_languages('fortran', required: false))`,
    },
    [],
    { env: { CFLAGS: `'-DA=b c'`, CPPFLAGS: '-DP' } },
  );
  accepted({ 'meson.build': `project('p', 'c', default_options: 'c_std=future')` }, ['-Dc_std=c99']);
  refused({ 'meson.build': `project('p', 'rust')` }, /does not build the language rust/);
  refused(project(`rust = import('rust')\nrust.bindgen(input: 'a.h')`), /rust.bindgen\(\) cannot be used/);
  refused({ 'meson.build': `# Later\nproject('p', # why\n  meson_version: '>=9')\nnew syntax` }, /needs Meson >=9/);
});
