import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { exec, needs } from '../support/index.ts';
import { commandsOf, configured, MAIN, PLAIN } from './support.ts';

const FILES = {
  'meson.build': `project('p', 'c', default_options: ['c_std=gnu11', 'warning_level=2'])
    add_global_arguments('-DGLOBAL', '-Iglobal', language: 'c')
    add_project_arguments('-DPROJECT', '-DGLOBAL', language: 'c')
    add_project_link_arguments('-Wl,-z,now', language: 'c')
    inc = include_directories('inc', 'lib')
    system = include_directories('sys', 'inc/..', is_system: true)
    subdir('lib')
    flags = declare_dependency(compile_args: ['-DDEP', '-I/opt/dep'], link_args: ['-L/opt/dep', '-ldep', '-lm'])
    wrapped = declare_dependency(link_with: inner, include_directories: inc, sources: header, dependencies: flags)
    app = executable('app', 'main.c', dependencies: [wrapped, dependency('threads')], link_with: [versioned, both],
      include_directories: system, c_args: ['-DTEXT="a\\\\b"', '-UDEP'], pie: true, install: true, install_rpath: '/opt/run')
    executable('whole', 'main.c', link_whole: outer, gnu_symbol_visibility: 'hidden', implicit_include_directories: false,
      objects: inner.extract_objects('a.c'), override_options: ['warning_level=3', 'b_ndebug=true'])
    shared_module('plugin', 'main.c', name_prefix: '', install: true, install_dir: 'plugins')
    static_library('shipped', 'main.c', link_with: outer, install: true)`,
  'lib/meson.build': `header = custom_target('h', output: 'gen.h', command: ['touch', '@OUTPUT@'])
    inner = static_library('inner', 'a.c', header, dependencies: declare_dependency(link_args: '-linner-dep'))
    outer = static_library('outer', 'deep/b.c', '../main.c', link_with: inner)
    versioned = shared_library('versioned', 'a.c', version: '1.2.3', install: true)
    both = both_libraries('both', 'a.c', soversion: 4, install: true)`,
  'main.c': MAIN,
  'lib/a.c': '',
  'lib/deep/b.c': '',
  'inc/a.h': '',
  'sys/a.h': '',
};

/** Releases of Meson differ in where the run path and the group of libraries stand, and in the order of objects. */
function comparable(commands) {
  const entries = Object.entries(commands).filter(([output]) =>
    /\.p\/.*\.o$|^(app|whole)$|\.(a|so[.\d]*)$/.test(output),
  );
  return Object.fromEntries(
    entries.map(([output, words]) => {
      if (output.endsWith('.o')) return [output, words.filter((word) => !word.startsWith('-fdiagnostics-color'))];
      const kept = words.filter((word) => !/^-Wl,(-rpath-link|--(start|end)-group)/.test(word));
      return [output, [...new Set(kept)].sort()];
    }),
  );
}

test.for([
  [[]],
  [['-Dbuildtype=release', '-Dwerror=true', '-Db_pgo=generate', '-Db_sanitize=address', '-Db_coverage=true']],
])("commands and introspection equal Debian's Meson's with %j", ([options], context) => {
  needs(context, 'gcc', 'ninja', 'meson');
  const ours = configured(FILES, options);
  const theirs = join(ours.build, '../reference');
  const setup = exec(['meson', 'setup', theirs, ours.source, ...options], { env: PLAIN });
  expect(setup.status, setup.output).toBe(0);
  expect(comparable(commandsOf(ours.build))).toEqual(comparable(commandsOf(theirs)));

  const introspect = (build, name) =>
    JSON.parse(readFileSync(join(build, `meson-info/intro-${name}.json`), 'utf8').replaceAll(build, 'BUILD'));
  const targets = (build) =>
    introspect(build, 'targets').map(({ id, name, type, filename, installed, build_by_default, defined_in }) => [
      { id, name, type, filename, installed, build_by_default, defined_in },
    ]);
  expect(targets(ours.build)).toEqual(targets(theirs));
  const installed = (build) => Object.values(introspect(build, 'installed')).sort();
  expect(installed(ours.build)).toEqual(installed(theirs));
});
