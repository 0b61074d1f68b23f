/** A script must print the same with probes as under dash with the real tools. */
import { describe, expect, test } from 'vitest';
import { exec, needs, scratch } from '../support/index.ts';
import { probeScript } from './script-support.ts';
import { pcFile, probing } from './support.ts';

const PRELUDE = `
mkdir -p t
try() { $CC "$@" >>config.log 2>&1; echo "status $?"; }
look() { if test -x $1; then echo "$1 runs"; elif test -e $1; then echo "$1 is there"; else echo "$1 is not"; fi; }
program() { printf '%s\\n' "$@" >t/a.c; }
MAIN='int main(void) { return 0; }'
`;

const TOOL = /cc|\+\+|clang|pkg|^ld/;

async function compare(context, body, { env = {}, ...options } = {}) {
  const all = { CC: 'gcc', ...env };
  needs(context, 'dash', all.CC.split(' ')[0]);
  const text = PRELUDE + body;
  const real = exec(['dash', '-c', text], { cwd: scratch(), env: { ...process.env, ...all } });
  const ours = await probeScript(text, { env: all, ...options });
  expect(ours.stdout).toBe(real.stdout);
  return { ...ours, declined: ours.started.filter((name) => TOOL.test(name)) };
}

/** Nothing is really run, and a second run takes all from the cache. */
async function expectCached(context, body, env = {}) {
  const cache = scratch();
  const cold = await compare(context, body, { env, cache });
  expect(cold.declined).toEqual([]);
  const warm = await compare(context, body, { env, cache });
  expect(warm.processes).toEqual([]);
  expect(warm.log).toBe(cold.log);
  return { cold, warm };
}

describe.for(['gcc', 'clang'])('%s', (CC) => {
  test('gives statuses and outputs, and leaves or removes an old output', (context) =>
    expectCached(
      context,
      `for step in '-c -o t/out' '-o t/out' '-w -o t/out' '-pipe -c -o t/out'; do
         for text in "$MAIN" 'int main(void) { return x; }' '#include <absent.h>' 'int f(void); int main(void) { return f(); }'; do
           program "$text"; echo old >t/out; try $step t/a.c; look t/out
         done
         program "$MAIN"
         echo old >t/out; try -Werror -Wno-such -Wsuch-thing $step t/a.c; look t/out
       done
       echo old >t/out; try -o t/out t/a.c -labsent; look t/out
       rm -f t/out; try -o t/out t/a.c -labsent; look t/out`,
      { CC },
    ));

  test('links objects and lists of symbols that the script made', (context) =>
    expectCached(
      context,
      `program 'int shared(void) { return 1; }'
       try -o t/a.o -c t/a.c
       try -r -nostdlib -o t/b.o t/a.o -lgcc; look t/b.o
       echo 'int shared(void); int main(void) { return shared(); }' >t/m.c
       try -o t/m t/m.c t/b.o
       program 'int other;'; try -c -o t/b.o t/a.c; try -o t/m t/m.c t/b.o
       program "$MAIN"
       echo '{ main; };' >t/list.txt; try -o t/m t/a.c -Wl,--dynamic-list=t/list.txt
       try -o t/m t/a.c -Wl,-exported_symbols_list,t/list.txt
       printf '#define NAME x\\n.globl NAME\\nNAME:\\n' >t/s.S; try -c -o t/s.o t/s.S`,
      { CC },
    ));

  test('prints its macros', (context) =>
    expectCached(context, 'echo | $CC -dM -E -; echo X | $CC -DX=7 -E -P -', { CC }));

  test('makes the real object and program when they are used', async (context) => {
    const body = `
      program '#include <stdio.h>' 'int main(void) { puts("alive"); return 3; }'
      try -c -o t/a.o t/a.c; try -o t/a t/a.c; try -g -c -o t/b.o t/a.c; try -g -c -o t/c.o t/a.c -Wall
      cksum <t/a.o; t/a; echo $?`;
    expect((await compare(context, body, { env: { CC } })).declined).toEqual([]);
  });
});

test.for([
  ['a header beside the source', `echo '#error' >t/h.h; program '#include "h.h"'; try -c -o t/a.o t/a.c`],
  ['a header on the path', `mkdir i; : >i/h.h; program '#include <h.h>'; try -Ii -c -o t/a.o t/a.c`],
  ['a folder behind a link', `ln -s /usr/include/linux i; program '#include <types.h>'; try -Ii -c -o t/a.o t/a.c`],
  ['a header in CPATH', `mkdir i; : >i/h.h; program '#include <h.h>'; CPATH=$PWD/i try -c -o t/a.o t/a.c`],
  ['a forced header', `echo '#error' >h.h; program ''; try -include h.h -c -o t/a.o t/a.c`],
  ['a library', `mkdir l; echo '!<arch>' >l/libx.a; program "$MAIN"; try -o t/a t/a.c -Ll -lx`],
  ['a response file', `echo -DX >flags; program '#ifndef X' '#error' '#endif'; try @flags -c -o t/a.o t/a.c`],
  ['a second output', `program ''; try -MD -c -o t/a.o t/a.c; look t/a.d`],
  ['messages in a pipe', `program 'int f(void) { int x; }'; $CC -Wall -c -o t/a.o t/a.c 2>&1 | grep -c t/a.c`],
  ['messages in a file', `program 'int main() { f(); }'; $CC -o t/a t/a.c 2>errors; grep -c collect2 errors`],
  ['line markers', `program 'x'; $CC -E t/a.c | grep -c t/a.c`],
  ['another directory', `program ''; cd t; try -c -o a.o a.c; look a.o`],
  ['a package', `printf 'Name: p\\nDescription: p\\nVersion: 1\\n' >p.pc; PKG_CONFIG_PATH=$PWD pkg-config p; echo $?`],
])('the real tool runs for %s', async ([, body], context) => {
  expect((await compare(context, body)).declined).toHaveLength(1);
});

test('tools report on themselves from the cache', (context) =>
  expectCached(context, '$CC --version; $CC -dumpmachine; ld --version; ld --help; ld -verbose 2>&1'));

const packages = () =>
  scratch({
    'one.pc': pcFile('one', 'Version: 1.5\nCflags: -I/opt/one\nLibs: -lone\nLibs.private: -lm\nplace=/opt'),
    'needy.pc': pcFile('needy', 'Version: 1\nRequires: absent'),
  });

test('pkg-config prints what it really does', async (context) => {
  needs(context, 'pkg-config');
  const forms = [
    ...['', '--exists', '--atleast-version=1', '--atleast-version=2', '--modversion', '--cflags', '--static --libs'],
    ...['--variable=place', '--exists --print-errors'],
  ];
  const names = ['one', 'absent', 'needy', 'one absent', '"one >= 2"', '"absent >= 2"'];
  const lines = forms.flatMap((form) => names.map((name) => `pkg-config ${form} ${name} 2>e; echo "$? $(cat e)"`));
  const body = `export PKG_CONFIG_LIBDIR=${packages()}\n${lines.join('\n')}`;
  const cache = scratch();
  expect((await compare(context, body, { cache })).declined).toEqual([]);
  const { processes } = await compare(context, body, { cache });
  expect(processes.filter((title) => !/needy|>=|one absent/.test(title))).toEqual([]);
});

test('each probe has the environment of its command, and is asked again in it', async (context) => {
  needs(context, 'pkg-config');
  const headers = scratch({ 'own.h': '' });
  const { warm } = await expectCached(
    context,
    `program '#include <own.h>'
     try -c -o t/a.o t/a.c; export CPATH=${headers}; try -c -o t/a.o t/a.c; unset CPATH; try -c -o t/a.o t/a.c
     pkg-config one; echo $?; PKG_CONFIG_PATH=${packages()} pkg-config one; echo $?`,
  );
  const stored = JSON.parse(JSON.stringify(warm.records));
  const again = await probing((probes) => Promise.all(stored.map((each) => probes.report(each.asked, each.variables))));
  expect(again.value.map(({ result }) => result)).toEqual(stored.map(({ result }) => result));
});

test('useEnvironment holds for all later probes, and keeps what was learned if nothing differs that matters', async () => {
  const { value, processes } = await probing(async (probes, { env }) => {
    const ask = async () => (await probes.runHelper({ command: ['sh', '-c', 'echo "$SHADE"'] })).stdout;
    const answers = [];
    for (const more of [{}, { CCACHE_RECACHE: 'yes' }, { SHADE: 'red' }, {}]) {
      probes.useEnvironment({ ...env, ...more });
      answers.push(await ask());
    }
    return answers;
  });
  expect(value).toEqual(['\n', '\n', 'red\n', '\n']);
  expect(processes).toHaveLength(2);
});

test('a lookup names the header, library or package that is missing', async (context) => {
  needs(context, 'pkg-config');
  const { causes } = await compare(
    context,
    `program '#include <absent.h>'; try -c -o t/a.o t/a.c
     program "$MAIN"; try -o t/a t/a.c -lm -labsent; try -o t/a t/a.c
     export PKG_CONFIG_LIBDIR=${packages()}; pkg-config --exists 'absent >= 2'; pkg-config --modversion one`,
  );
  expect(causes.all.flatMap(({ lookup }) => lookup ?? [])).toEqual([
    { kind: 'header', name: 'absent.h', found: false },
    { kind: 'library', name: 'absent', found: false },
    { kind: 'build', name: '', found: true },
    { kind: 'package', name: 'absent', found: false },
    { kind: 'package', name: 'one', found: true, value: '1.5' },
  ]);
});

describe('the look-ahead', () => {
  const body = `
    for flag in -Wall -Wno-such-thing -Wsuch-thing -Wundef -Wshadow; do
      program "$MAIN"; $CC $flags -Werror $flag -o t/a t/a.c >>config.log 2>&1 && flags="$flags $flag"
    done
    program 'char word[] = "marker";'; try -c -o t/a.o t/a.c
    for name in puts no_such_function abort exit; do
      program "void $name(); int main(void) { $name(); }"
      if $CC -fno-builtin -o t/a t/a.c >/dev/null 2>&1; then echo $name; found=$name; fi
      test "$found" = no_such_function && { grep -q marker t/a.o; sh -c 'uname -n; hostname'; }
    done
    echo $flags`;

  test('shares links, and leaves no trace of a wrong guess', async (context) => {
    const plain = await compare(context, body, { jobs: 1, looksAhead: false });
    const ahead = await compare(context, body);
    expect(ahead.log).toBe(plain.log);
    expect(ahead.started).toEqual([]);
    expect(ahead.processes.length).toBeLessThan(plain.processes.length);
  });

  test('does not start in a warm run', async (context) => {
    expect((await expectCached(context, body)).warm.passes).toBe(0);
  });
});
