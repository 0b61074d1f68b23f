import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Commands } from '../../src/backend/ninja/commands.ts';
import { NinjaFile } from '../../src/backend/ninja/file.ts';
import { commandSyntax, responseFileText } from '../../src/backend/ninja/quoting.ts';
import { SELF_COMMAND } from '../../src/host/installation.ts';
import { ArgumentList } from '../../src/probe/argument-list.ts';
import { needs, testSession } from '../support/index.ts';
import { configured, MAIN } from './support.ts';

describe('Ninja syntax', () => {
  const written = (write) => {
    const pieces = [];
    write(new NinjaFile((text) => pieces.push(text)));
    return pieces.slice(1).join('');
  };

  test('escapes paths', () => {
    const edge = { outputs: ['a b'], rule: 'r', inputs: ['c:$d'], implicit: ['e|f'], orderOnly: ['é'] };
    expect(written((file) => file.build(edge))).toBe('build a$ b: r c$:$$d | e${bar}f || é\n\n');
  });

  test('declares each rule and each shared text once', () => {
    const text = written((file) => {
      for (const flags of ['-a', '-b', '-a']) {
        file.rule('r', () => ({ command: 'x', pool: undefined }));
        file.share(flags);
      }
    });
    expect(text).toBe('rule r\n command = x\n\nflags0 = -a\n\nflags1 = -b\n\n');
  });

  test('refuses a second producer, and a line break in a path', () => {
    expect(() => written((file) => [1, 2].map(() => file.phony('x', [])))).toThrow('multiple producers');
    expect(() => written((file) => file.phony('x\ny', []))).toThrow('line break');
  });
});

describe('commands on Windows', () => {
  /** The C runtime's documented rules, one character at a time. */
  function splitAsWindows(line) {
    const words = [];
    let [word, quoted, slashes] = [undefined, false, 0];
    for (const character of `${line} `) {
      if (character === '\\') {
        slashes++;
        continue;
      }
      const isQuote = character === '"';
      if (slashes > 0 || isQuote) word = (word ?? '') + '\\'.repeat(isQuote ? slashes >> 1 : slashes);
      if (isQuote && slashes % 2 === 0) quoted = !quoted;
      else if (quoted || !' \t'.includes(character)) word = (word ?? '') + character;
      else if (word !== undefined) {
        words.push(word);
        word = undefined;
      }
      slashes = 0;
    }
    return words;
  }

  const syntax = commandSyntax(true);

  test('any words survive CreateProcess', () => {
    const word = fc.string({ unit: fc.constantFrom(...'a \t"\\\'%&$') });
    fc.assert(fc.property(fc.array(word), (words) => void expect(splitAsWindows(syntax.join(words))).toEqual(words)));
    expect(syntax.join(['C:\\Program Files\\', '-DX="a"', ''])).toBe('"C:\\Program Files\\\\" "-DX=\\"a\\"" ""');
  });

  test('a variable is set by tsconfigure, as there is no shell', () => {
    const environment = [{ action: 'set', name: 'A', values: ['1 2'], separator: ':' }];
    const line = (windows) =>
      new Commands(commandSyntax(windows), testSession().outputs).line({ command: ['x'], environment });
    expect(line(false)).toBe("A='1 2' x");
    expect(splitAsWindows(line(true))).toEqual([
      ...SELF_COMMAND,
      'internal',
      'run',
      '--env',
      JSON.stringify(environment),
      '--',
      'x',
    ]);
  });

  test('a command over the limit moves to a file', () => {
    const line = new Commands(syntax, testSession().outputs).line({ command: ['x', 'y'.repeat(33_000)] });
    expect(line).toMatch(/internal run --from meson-private\/command-\w+\.json$/);
  });
});

test('response files quote as GCC reads them', () => {
  expect(responseFileText(['-a', 'b c', 'd\\e"', ''])).toBe('-a "b c" "d\\\\e\\"" ""');
});

test('a later group of flags overrides an earlier one', () => {
  const list = new ArgumentList()
    .add(['-Ia', '-Ib', '-DX', '-lm', '-Wall'])
    .add(['-Ic', '-Ib', '-UX', '-DX', '-lm', '-Wall']);
  expect(list.toArray()).toEqual(['-Ic', '-Ib', '-Ia', '-lm', '-Wall', '-UX', '-DX', '-Wall']);
  expect(new ArgumentList().addLibraries(['-La', '-lz', '-lm']).addLibraries(['-lz', '-lm']).toArray()).toEqual(
    '-lm -La -lz -lz'.split(' '),
  );
});

test('the text of each kind of target', (context) => {
  needs(context, 'gcc', 'ninja');
  const project = configured(
    {
      'meson.build': `project('p', 'c', default_options: ['buildtype=plain', 'warning_level=0'])
        tool = find_program('tool')
        headers = custom_target('h', input: 'in', output: ['a.h', 'b.h'], depfile: 'h.d',
          command: [tool, '@INPUT@', '@OUTPUT1@', '@DEPFILE@', 'a$b'], env: {'K': 'v w'})
        list = generator(tool, output: '@BASENAME@.c', arguments: ['@INPUT@', '@OUTPUT@']).process('in')
        lib = static_library('l', list, headers, pic: false)
        app = executable('app', 'main.c', headers, link_with: lib)
        alias_target('both', lib, app)`,
      tool: '#!/bin/sh\n',
      in: '',
      'main.c': MAIN,
    },
    [],
    { AR: 'ar' },
  );
  const text = project.read('build.ninja').replaceAll(project.source, 'SRC');
  expect(text.slice(text.indexOf('rule '), text.indexOf('build PHONY'))).toBe(`rule CUSTOM_COMMAND_DEP
 command = $COMMAND
 deps = gcc
 depfile = $DEPFILE
 description = $DESC
 restat = 1

build a.h b.h: CUSTOM_COMMAND_DEP ../source/in | SRC/tool
 COMMAND = K='v w' SRC/tool ../source/in b.h h.d 'a$$b'
 DESC = Generating h with a custom command
 DEPFILE = h.d

rule CUSTOM_COMMAND
 command = $COMMAND
 description = $DESC
 restat = 1

build libl.a.p/in.c: CUSTOM_COMMAND ../source/in | SRC/tool
 COMMAND = SRC/tool ../source/in libl.a.p/in.c
 DESC = Generating libl.a.p/in.c

build meson-internal__headers-0: phony a.h b.h

flags0 = -I. -I../source -fdiagnostics-color=always -D_FILE_OFFSET_BITS=64

rule c_COMPILER
 command = gcc $ARGS -MD -MQ $out -MF $out.d -o $out -c $in
 deps = gcc
 depfile = $out.d
 description = Compiling C object $out

build libl.a.p/meson-generated_in.c.o: c_COMPILER libl.a.p/in.c || meson-internal__headers-0
 ARGS = -Ilibl.a.p $flags0

rule STATIC_LINKER
 command = rm -f $out && ar $LINK_ARGS $out $in
 description = Linking static target $out

build libl.a: STATIC_LINKER libl.a.p/meson-generated_in.c.o
 LINK_ARGS = csrDT

build app.p/main.c.o: c_COMPILER ../source/main.c || meson-internal__headers-0
 ARGS = -Iapp.p $flags0

rule c_LINKER
 command = gcc -o $out $in $LINK_ARGS
 description = Linking target $out

flags1 = -Wl,--as-needed -Wl,--no-undefined libl.a

build app: c_LINKER app.p/main.c.o | libl.a
 LINK_ARGS = $flags1

build both: phony libl.a app

`);
  expect(JSON.parse(project.read('compile_commands.json'))[1]).toEqual({
    directory: project.build,
    command:
      'gcc -Iapp.p -I. -I../source -fdiagnostics-color=always -D_FILE_OFFSET_BITS=64 ' +
      '-MD -MQ app.p/main.c.o -MF app.p/main.c.o.d -o app.p/main.c.o -c ../source/main.c',
    file: '../source/main.c',
    output: 'app.p/main.c.o',
  });
});
