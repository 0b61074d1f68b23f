import { expect, test } from 'vitest';
import { configureProject, needs } from '../support/index.ts';
import { MAIN, PLAIN } from './support.ts';

const custom = (more) => `custom_target(command: ['cp', '@INPUT@', '@OUTPUT@'], ${more})`;

const CASES = [
  ["executable('a', 'a.c')\nexecutable('a', 'a.c')", 'already exists'],
  [`executable('a', 'a.c')\n${custom("input: 'a.c', output: 'a'")}`, 'multiple targets produce a'],
  ["executable('all', 'a.c')", 'reserved'],
  ["executable('a', 'a.cpp')", 'no host machine compiler for a.cpp'],
  ["executable('a', 'a.rs')", 'written in Rust'],
  ["executable('a', 'a.c', build_subdir: '../up')", 'or hold ".."'],
  ["executable('a', 'a.c', win_subsystem: 'gui')", 'not a valid win_subsystem'],
  ["executable('b', 'a.c', link_with: executable('a', 'a.c'))", 'not linkable'],
  ["executable('b', 'a.c', link_whole: shared_library('a', 'a.c'))", 'static libraries only'],
  ["shared_library('b', 'a.c', link_with: static_library('a', 'a.c', pic: false))", 'non-PIC'],
  ["shared_library('a', 'a.c', version: '1.x')", 'X.Y.Z'],
  ["static_library('a', 'a.c').extract_objects('a.cpp')", 'no source of "a"'],
  ["include_directories('absent')", 'does not exist'],
  ['include_directories(meson.current_source_dir())', 'absolute path into the source tree'],
  [custom("input: ['a.c', 'a.cpp'], output: '@BASENAME@.x'"), 'more than one input'],
  [custom("input: 'a.c', output: '..'"), 'not the name of a file'],
  [custom("output: 'x'"), 'no input file'],
  [custom("input: 'a.c', output: 'x', capture: true"), 'gets no @OUTPUT@'],
  [custom("input: 'a.c', output: 'x', install: true"), 'needs an install_dir'],
  [`x = ${custom("input: 'a.c', output: 'x'")}[1]`, 'index 1 is outside'],
  ["generator(find_program('cp'), output: 'fixed.c', arguments: 'x')", 'neither @BASENAME@'],
];

test.for(CASES)('%s is refused at its line', ([text, message], context) => {
  needs(context, 'gcc', 'ninja');
  const files = { 'meson.build': `project('p', 'c')\n${text}\n`, 'a.c': MAIN, 'a.cpp': '', 'a.rs': '' };
  const { status, stderr } = configureProject(files, [], { env: PLAIN });
  expect(stderr).toContain(message);
  expect(stderr).toContain(`meson.build:${text.split('\n').length + 1}`);
  expect(status).toBe(1);
});
