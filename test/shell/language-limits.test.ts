import { describe, expect, test } from 'vitest';
import { scratch } from '../support/index.ts';
import { inBuiltInShell, refusalOf, scriptOf } from './language-oracle.ts';
import { runScript } from './support.ts';

async function expectRefusal([line, reason]) {
  const { message, place } = await refusalOf(`:\n${scriptOf(line)}`);
  expect(message).toContain(reason);
  return place;
}

test.for([
  ['alias a=b', 'alias'],
  ['kill $$', 'kill'],
  ['ulimit -n', 'ulimit'],
  ['hash', 'lists the programs'],
  ['command -p true', 'command -p'],
  ['set -n', 'option -n'],
  ['umask u=rwx', 'umask'],
  ['trap : CHLD', 'traps CHLD'],
  ['wait %1', 'names a job'],
  ['f() { local -; }; f', 'local -'],
  ["PS4='$x'; set -x; :", 'PS4'],
  ['echo ~root', '~root'],
  ['echo ${#-1}', '${#-1}'],
  ['set -- a b; echo "${@%a}"', 'trims a list'],
  [`x=1; echo "\${u-$\\⏎x}"`, 'continued'],
  ['echo ${a\\⏎b}', 'continued'],
  ['echo $(fi)', 'syntax error'],
  ['echo (a', 'stray ('],
  ['cat <<E⏎${u-⏎E', 'not closed'],
  ['cat <<E⏎`a⏎E', 'syntax error'],
  ['echo ${!-a}', '${!-a}'],
  ['cat <>a.c', '<>'],
  ['cat </dev/zero', 'character device'],
  ['exec 3>f; echo a >f; echo b >&3', 'changed while open'],
  ['exec 3>>f; mv f g; echo b >&3', 'changed while open'],
  ['while read x; do echo a >>a.c; done <a.c', 'changed while open'],
  ["/usr/bin/env sh -c 'echo a; echo b >>f' >>f", 'changed while open'],
  ['f() echo a', 'parser'],
  ['[[ a b c', 'parser'],
  ['time() { :; }', 'parser'],
  ['select x in a', 'parser'],
  ['a-b() { :; }', 'function a-b'],
  ['export() { :; }', 'function export'],
  ['for 1x in a; do :; done', '1x'],
  ['for x in a; { :; }', 'braces'],
  ['for ((;;)); do :; done', 'for (( ... ))'],
  ['! ! true', 'pipeline'],
])('%s is refused with its line', async (row) => {
  expect(await expectRefusal(row)).toMatchObject({ file: 'script', line: 2 });
});

describe('what has no end', () => {
  test.for([
    ['x=\'eval "$x"\'; eval "$x"', '1000 deep'],
    ["echo '. ./f' >f; . ./f", '1000 deep'],
    ['echo \'exec "$0"\' >f; chmod +x f; ./f', '1000 deep'],
    ['export x=\'sh -c "$x"\'; sh -c "$x"', '1000 deep'],
    ['x=\'echo $(eval "$x")\'; eval "$x"', '1000 deep'],
    ['x=a; while :; do x=$x$x; done', 'longer than'],
    ['x=$(printf %9999s); while :; do echo "$x"; done | head -n1', 'without end'],
    ['yes | head -n1', 'without end'],
  ])('%s is refused', async (row) => {
    await expectRefusal(row);
  });

  test.for([
    ['subshells', `${'( '.repeat(5000)}:${' )'.repeat(5000)}`],
    ['substitutions', `: ${'$( '.repeat(5000)}:${' )'.repeat(5000)}`],
    ['defaults', `: ${'${u-'.repeat(5000)}${'}'.repeat(5000)}`],
    ['arithmetic', `x='${'('.repeat(5000)}1${')'.repeat(5000)}'; : $(($x))`],
  ])('%s that are nested too deeply are refused', async ([, script]) => {
    expect((await refusalOf(script)).place).toMatchObject({ line: 1 });
  });

  test.for(['f() { f; }', 'f() ( f )', 'f() { x=$(f); }', 'f() { : | f; }', 'f() { if { f; } >&1; then :; fi; }'])(
    '%s ends with the error of dash',
    async (definition) => {
      expect((await inBuiltInShell(`${definition}; f`)).stderr).toContain('Maximum function recursion depth (1000)');
    },
  );

  test.for(['while :; do :; done', 'until x=$(false); do continue; done', "sh -c 'while :; do (:); done'"])(
    '%s can be stopped at a pause',
    async (script) => {
      let pauses = 0;
      const pause = () => (++pauses < 5 ? undefined : Promise.reject(new Error('stopped')));
      await expect(runScript(script, { cwd: scratch(), world: { pause } })).rejects.toThrow('stopped');
    },
  );
});

test('long loops and long lists end', async () => {
  const script = `
    i=0; while [ $i -lt 1000 ]; do i=$((i + 1)); echo "$i $i $i $i $i"; done >f
    n=0; while read first rest; do n=$((n + first)); done <f
    x=$(cat f f f); count() { echo $#; }; set -- $x $x $x $x $x $x $x $x $x $x; count "$@"
    echo $n "\${x##* }" "\${x%% *}"`;
  expect((await inBuiltInShell(script)).stdout).toBe('150000\n500500 1000 1\n');
});

test('lengths and wildcards count characters, where dash counts bytes', async () => {
  const { stdout } = await inBuiltInShell('x=é😀; echo ${#x} ${x#?} ${x%?}; case é in [é]) echo one; esac');
  expect(stdout).toBe('2 😀 é\none\n');
});
