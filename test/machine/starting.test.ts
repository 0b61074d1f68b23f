// A program that cannot start gets its true cause.
import { chmodSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { findOnPath } from '../../src/host/path-search.ts';
import { whyNotStarted } from '../../src/host/start-failure.ts';
import { configureProject, exec, needs, scratch, tsconfigure } from '../support/index.ts';

const written = (content, mode = 0o755) => {
  const path = join(scratch(), 'program');
  writeFileSync(path, content);
  chmodSync(path, mode);
  return path;
};

function foreign() {
  const bytes = readFileSync(findOnPath('true', process.env));
  bytes.fill(0x77, 18, 20);
  return written(bytes);
}

function withoutLoader() {
  const path = join(scratch(), 'program');
  exec(['cc', '-xc', '-', '-o', path, '-Wl,--dynamic-linker=/absent/ld.so'], { input: 'int main(void) { return 0; }' });
  return path;
}

function dangling() {
  const path = join(scratch(), 'program');
  symlinkSync('gone', path);
  return path;
}

const project = (path, text) => ({ 'meson.build': `project('p')\np = '${path}'\n${text}\n` });

describe.each([
  ['a DOS line end', () => written('#!/bin/sh\r\necho\r\n')],
  ['a DOS line end', () => written('#!/usr/bin/env sh\r\necho\r\n')],
  ['/absent/python, which does not exist', () => written('#!/absent/python\n')],
  ['absent-python, which is not on PATH', () => written('#!/usr/bin/env absent-python\n')],
  ['another architecture', foreign],
  ['the dynamic loader /absent/ld.so', withoutLoader],
])('%s', (cause, make) => {
  test('is named while configuring, building, testing and installing', (context) => {
    needs(context, 'cc', 'ninja');
    if (process.platform !== 'linux') context.skip('needs Linux');
    const path = make();
    expect(configureProject(project(path, 'run_command(p, check: true)')).stderr).toContain(cause);
    const { build } = configureProject(
      project(
        path,
        `custom_target('a', output: 'a', command: p)
custom_target('b', output: 'b', command: p, capture: true)
test('t', find_program(p))
meson.add_install_script(p)`,
      ),
    );
    for (const target of ['a', 'b']) expect(exec(['ninja', '-C', build, target]).output).toContain(cause);
    for (const command of ['test', 'install']) expect(tsconfigure([command, '-C', build]).output).toContain(cause);
  });
});

test.each([
  ['no execute permission', () => written('echo', 0o644)],
  ['is a directory', () => scratch()],
  ['a link to gone', dangling],
])('%s is named where the program is looked for', (cause, make) => {
  const path = make();
  for (const text of ['find_program(p)', 'run_command(p, check: false)', "add_languages('c', native: false)"])
    expect(configureProject(project(path, text), [], { env: { CC: path } }).stderr).toContain(cause);
});

test("a program's own failure keeps its words", () => {
  const path = written('#!/bin/sh\nabsent-command\n');
  expect(configureProject(project(path, 'run_command(p, check: true)')).stderr).toContain('absent-command');
});

test('a closed folder on PATH does not make an absent program a forbidden one', () => {
  const env = { PATH: scratch({ plain: '' }) };
  expect(whyNotStarted('absent', { code: 'EACCES' }, { env })).toBe('no such program');
  expect(whyNotStarted('plain', { code: 'EACCES' }, { env })).toBe('it has no execute permission');
});
