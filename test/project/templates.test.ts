import { chmodSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { encodingNamed } from '../../src/host/encodings.ts';
import { prerequisitesOf } from '../../src/meson/templates/depfile.ts';
import { Template } from '../../src/meson/templates/substitute.ts';
import { needs, tsconfigure } from '../support/index.ts';
import { accepted, acceptedByMeson, project, refused } from './support.ts';

const DATA = `data = configuration_data({'N': 7, 'ON': true, 'OFF': false, 'EMPTY': ''})
  data.set('WORD', 'é$&', description: 'A word')
  data.set_quoted('QUOTED', 'say "hi"')
  data.set10('TEN', true)`;

test('configure_file() writes what Meson writes', (context) => {
  needs(context, 'meson', 'sh');
  const result = accepted(
    project(
      `${DATA}
      assert(data.get_unquoted('QUOTED') == 'say \\\\"hi\\\\"' and data.get('NONE', 1) == 1 and data.keys()[0] == 'EMPTY')
      configure_file(input: 'a.h.in', output: '@BASENAME@', configuration: data)
      configure_file(input: 'b.in', output: 'b.h', configuration: data, format: 'cmake')
      configure_file(input: 'latin.in', output: 'latin', configuration: data, encoding: 'iso-8859-15')
      configure_file(input: 'tool.sh', output: 'copy', copy: true)
      configure_file(input: 'b.in', output: 'captured', command: [find_program('tool.sh'), '@PLAINNAME@'], capture: true)
      configure_file(output: 'written', command: ['sh', '-c', 'echo $MESON_SUBDIR. > $0', '@OUTPUT@'])
      configure_file(output: 'c.h', configuration: data)
      configure_file(output: 'c.asm', configuration: data, output_format: 'nasm')`,
      {
        'a.h.in': `@N@ @WORD@ a@b.c @ @NONE@\r\n${['N', 'ON', 'OFF', 'QUOTED', 'TEN', 'NONE'].map((it) => `#mesondefine ${it}\n`).join('')}end`,
        'b.in': '${N}\n#cmakedefine WORD x${N}\n#cmakedefine NONE 1\n',
        'latin.in': Buffer.from('\xa4 @WORD@\n', 'latin1'),
        'tool.sh': '#!/bin/sh\necho "got $1"\n',
      },
    ),
  );
  expect(result.output).toMatch(/a.h.in uses variables .*: NONE/);
  const oracle = acceptedByMeson(result);
  for (const name of ['a.h', 'b.h', 'latin', 'copy', 'captured', 'written']) {
    expect(readFileSync(join(result.build, name), 'latin1'), name).toBe(readFileSync(join(oracle, name), 'latin1'));
    expect(statSync(join(result.build, name)).mode, name).toBe(statSync(join(oracle, name)).mode);
  }
  for (const name of ['c.h', 'c.asm']) {
    const afterNotice = (directory) => readFileSync(join(directory, name), 'utf8').replace(/^.*?\n\n/s, '');
    expect(afterNotice(result.build)).toBe(afterNotice(oracle));
  }
});

test('JSON, guards and build_subdir; a second run rewrites nothing; a depfile names more inputs', (context) => {
  needs(context, 'sh');
  const { source, build } = accepted(
    project(
      `${DATA}
      configure_file(output: 'c.json', configuration: data, output_format: 'json', build_subdir: 'deep')
      configure_file(output: 'g.h', configuration: {'A': 1}, macro_name: 'G_H')
      configure_file(output: 'out', depfile: 'out.d',
        command: ['sh', '-c', 'echo x > $0; echo "out: $MESON_SOURCE_ROOT/hidden.txt" > $1', '@OUTPUT@', '@DEPFILE@'])`,
      { 'hidden.txt': '' },
    ),
  );
  expect(JSON.parse(readFileSync(join(build, 'deep/c.json'), 'utf8'))).toMatchObject({ N: 7, ON: true, WORD: 'é$&' });
  expect(readFileSync(join(build, 'g.h'), 'utf8')).toMatch(/#ifndef G_H\n#define G_H\n\n#define A 1\n\n#endif\n$/);
  expect(readFileSync(join(build, 'build.ninja'), 'utf8')).toContain('hidden.txt');
  const times = () => ['g.h', 'out'].map((name) => statSync(join(build, name)).mtimeMs);
  const before = times();
  chmodSync(join(source, 'hidden.txt'), 0o600);
  expect(tsconfigure([`--source-path=${source}`, `--build-dir=${build}`]).status).toBe(0);
  expect(times()).toEqual(before);
});

test.for([
  [`configure_file(output: 'a')`, /needs one of/],
  [`configure_file(output: 'a', copy: true, configuration: {})`, /only one of/],
  [
    `configure_file(output: 'a', build_subdir: meson.current_build_dir() + '-beside', configuration: {})`,
    /cannot be absolute/,
  ],
  [`configure_file(output: 'd/a', configuration: {})`, /path separator/],
  [`d = configuration_data()\nconfigure_file(output: 'a', configuration: d)\nd.set('A', 1)`, /has been used/],
  [`configure_file(input: 'bad.in', output: 'a', configuration: {})`, /bad.in:2/],
])('%s is refused', ([text, message]) => {
  refused(project(text, { 'bad.in': '\n#mesondefine A B\n' }), message);
});

test('templates: escapes and nested CMake variables', () => {
  const entries = new Map(Object.entries({ A: 'B', B: 'deep', T: true }).map(([name, value]) => [name, { value }]));
  const fill = (format, text) => new Template(entries, format, 'file').fill(text);
  expect(fill('meson', String.raw`\@A\@ \\\\@A@ \@A@`)).toBe(String.raw`@A@ \\@A@ \@A@`);
  expect(fill('cmake', '${${A}} ${@A@} @T@ { }')).toBe('deep deep 1 { }');
  expect(fill('cmake@', '${A} @A@\n # cmakedefine T\n')).toBe('${A} B\n#define T\n');
  expect(fill('cmake', '#cmakedefine01 T\n#cmakedefine01 NONE\n')).toBe('#define T 1\n#define NONE 0\n');
  expect(() => fill('cmake', '${A')).toThrow(/incomplete/);
  expect(() => fill('cmake', '${A B}')).toThrow(/invalid character/);
  expect(() => fill('meson', '#cmakedefine A')).toThrow(/does not belong/);
});

test('depfiles: continued lines, escapes, drive letters and indirect rules', () => {
  const text = 'out: a\\ b.h \\\n C:/x/$$y.h\nother: no.h\na\\ b.h: c.h\nc.h: a\\ b.h\n';
  expect(prerequisitesOf(text, (name) => name === 'out')).toEqual(['a b.h', 'C:/x/$y.h', 'c.h']);
});

test.for(['utf-8', 'utf-16', 'UTF_16BE', 'koi8_r', 'shift_jis', 'cp1251'])(
  '%s gives back what it was given',
  (name) => {
    const { encode, decode } = encodingNamed(name);
    expect(decode(encode('Привет\n'))).toBe('Привет\n');
  },
);

test('text that does not fit an encoding is not mangled', () => {
  expect(encodingNamed('ascii').encode('é')).toBeUndefined();
  expect(encodingNamed('utf-8').decode(Buffer.of(0xff))).toBeUndefined();
  expect(() => encodingNamed('morse')).toThrow(/not known/);
});
