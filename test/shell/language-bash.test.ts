import { describe, expect, test } from 'vitest';
import { needs } from '../support/index.ts';
import { inBuiltInShell, inRealShell, readCases, refusalOf, SHOW, scriptOf } from './language-oracle.ts';

for (const { topic, lines } of readCases('bash')) {
  describe(`as in bash: ${topic}`, () => {
    test.for(lines)('%s', async (line, context) => {
      needs(context, 'bash');
      const script = `#!/bin/bash\n${SHOW}\n${scriptOf(line)}`;
      const comparable = ({ stderr, ...outcome }) => ({ ...outcome, complains: stderr !== '' });
      expect(comparable(await inBuiltInShell(script))).toEqual(comparable(inRealShell('bash', script)));
    });
  });
}

test.for([
  ['[[ a ]]', '[[ ... ]]'],
  ['eval "[[ a ]]"', '[[ ... ]]'],
  ['x=$([[ a ]])', '[[ ... ]]'],
  ['((x = 1))', '(( ... ))'],
  ['echo {a,b}', '{a,b}'],
  ['echo {1..3}', '{1..3}'],
  ["echo $'a'", "$'a'"],
  ['echo ${x/a/b}', '${x/a/b}'],
  ['echo ${#@}', '${#@}'],
  ['echo $((++x))', '$((++x))'],
  ['echo $((2**3))', 'arithmetic'],
  ['echo $(<a.c)', '$(<a.c)'],
  ['echo $RANDOM', '$RANDOM'],
  ['echo $BASH_VERSION', '$BASH_VERSION'],
  ['echo a=~', 'a=~'],
  ['echo -e "\\x41"', 'echo -e'],
  ['echo .*', 'the pattern .*'],
  ['case a in [^b]) ;; esac', 'the pattern [^b]'],
  ['LC_ALL=en_US.UTF-8; echo *', 'sorted for en_US.UTF-8'],
  ['x+=a', '+='],
  ['x=(a b)', 'arrays'],
  ['true &>f', '&>'],
  ['cat <<<a', '<<<'],
  ['declare x', 'declare'],
  ['printf -v x a', 'printf -v'],
  ['[ -v x ]', '[ -v'],
  ['set -o pipefail', 'pipefail'],
  ['cd none', "can't cd"],
  ['cat <none', 'cannot open none'],
  ['shift 5', "can't shift"],
  ['trap : ERR', 'traps ERR'],
])('a script for bash is refused at %s', async ([line, form]) => {
  const { message, place } = await refusalOf(`#!/usr/bin/env bash\n:\n${line}\n`);
  expect(message).toContain(form);
  expect(place).toMatchObject({ file: 'script', line: 3 });
});

test('a form that does not run is not refused', async () => {
  const { stdout } = await inBuiltInShell('#!/bin/bash\nf() { x=(a b); [[ a ]]; }\necho a');
  expect(stdout).toBe('a\n');
});

test.for(['/bin/bash', '/bin/sh'])('the options after %s in the first line count', async (shell) => {
  expect(await inBuiltInShell(`#!${shell} -e\nfalse; echo a`)).toMatchObject({ status: 1, stdout: '' });
});
