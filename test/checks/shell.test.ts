import fc from 'fast-check';
import { expect, test } from 'vitest';
import { makesOwnChecks, writtenVariables } from '../../src/configure/checks/detect.ts';
import { Outline } from '../../src/configure/checks/outline.ts';
import { Settings } from '../../src/configure/checks/shell/settings.ts';
import { globMatches, parseShell } from '../../src/configure/checks/shell/syntax.ts';
import { exec, needs } from '../support/index.ts';
import '../support/seed.ts';
import { script } from './support.ts';

function read(text, args = []) {
  const settings = new Settings(args, {});
  settings.read(parseShell(text));
  return settings;
}

const TABLES = `
empty=
mode=auto # a comment with a ' quote
a="\${empty:-fall back}" ; b=\${empty-unused}\${missing-used}
c=\${mode:+"set $mode"}'$mode'\\$mode"\\"\\n"
: \${d=\${NOTHING-/usr/sbin/x}}
cat > /dev/null <<EOF
a=inside a here-document, with an open " quote
EOF
later() {
  a=never
}
for opt do
  optarg=$(expr "x$opt" : 'x[^=]*=\\(.*\\)')
  case "$opt" in
  --list=*|\\
  --old-list=*) e=$(echo "$optarg" | sed -e 's/,/ /g')
  ;;
  --mode-[a-c]) mode=letter ;;
  (--off) mode="no"; f=1 ;;
  *) g="$g<$opt>"
  esac
done
if test "$mode" = no -a -n "$f"; then h=both
elif [ "$mode" != auto ] || test -z "$e"; then h=one
else h=none; fi
test "$mode" = auto && i=kept || i=changed
! test -n "$e" && j=unset
k=$(if test "$mode" = no; then echo false; else echo true; fi)
for word in x $e; do l="$l$word."; done
`;

test.for([
  [[]],
  [['--list=a,b,c']],
  [['--old-list=p', '--off', '-x y']],
  [['--mode-b', '--mode-z', '--list=$(x) "q"']],
])('tables give the values that the shell gives for %j', ([args], context) => {
  needs(context, 'sh');
  const names = [...'abcdefghijkl', 'mode'];
  const print = `printf '%s\\0' ${names.map((name) => `"$${name}"`).join(' ')}`;
  const expected = exec(['sh', '-c', `${TABLES}\n${print}`, 'sh', ...args]).stdout.split('\0');
  const settings = read(TABLES, args);
  expect(names.map((name) => settings.get(name) ?? '')).toEqual(expected.slice(0, -1));
});

test('a branch that depends on a command is passed over, and nothing runs', () => {
  const settings = read(
    'a=1; if false; then a=2; else a=3; fi; a=$(echo 4; date); has x || a=5; while :; do a=6; done',
  );
  expect(settings.get('a')).toBe('1');
});

test('a setting remembers the flag behind it, also through another setting', () => {
  const settings = read('for opt do case $opt in --p=*) p=$optarg;; esac; done; lib=${lib:-$p/lib}; other=x', [
    '--p=/q',
  ]);
  expect([settings.get('lib'), settings.flagOf('lib'), settings.flagOf('other')]).toEqual([
    '/q/lib',
    '--p=/q',
    undefined,
  ]);
});

test('patterns', () => {
  expect(globMatches('--cc-*[!a-z_-]*=*', '--cc-a.b=1')).toBe(true);
  expect(globMatches('--cc-*[!a-z_-]*=*', '--cc-ab=c')).toBe(false);
  expect(globMatches('gtk+?', 'gtk+3')).toBe(true);
  expect(globMatches('[z-a]', 'b')).toBe(false);
});

test('any text can be read', () => {
  const pieces = [...'\n;()"\'`|&<>\\!{} *[]', ';;', '$(', '${', '<<', 'a=', '$a', ':-', 'test', '-a', 'echo', 'sed'];
  const words = ['if', 'then', 'elif', 'else', 'fi', 'case', 'in', 'esac', 'for', 'do', 'done'].map(
    (word) => ` ${word} `,
  );
  fc.assert(
    fc.property(fc.array(fc.constantFrom(...pieces, ...words), { maxLength: 60, size: 'max' }), (parts) => {
      read(parts.join(''), ['-x']);
      new Outline('configure', parts.join(''));
    }),
    { numRuns: 1500 },
  );
  for (const opener of ['if ', '( ', '"$(', '${a:-', 'a() '])
    read(`b=1\n${opener.repeat(3000)}\nb=${opener.repeat(3000)}`);
});

test('only what goes to the top-level config-host.mak counts as written', () => {
  const text = `config_host_mak="config-host.mak"
echo "ONE=y" >> $config_host_mak
# echo "COMMENT=y" >> $config_host_mak
  test -n "$x" && echo TWO+=1 >>"\${config_host_mak}"
cat >> $config_host_mak <<END
THREE = 3
END
(config_host_mak=tests/config-host.mak
echo "INNER=y" >> $config_host_mak
echo "FOUR=y" >> config-host.mak)`;
  expect([...writtenVariables(text)]).toEqual([
    ['ONE', 2],
    ['TWO', 4],
    ['THREE', 6],
    ['FOUR', 10],
  ]);
  expect([makesOwnChecks(text), makesOwnChecks(script())]).toEqual([false, true]);
});
