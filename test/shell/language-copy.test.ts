import { expect, test } from 'vitest';
import type { ScriptRun } from '../../src/shell/run.ts';
import { scratch } from '../support/index.ts';
import { prepareScript, testWorld } from './support.ts';

const BEFORE = `
top=$PWD; x=0; set -- a b; f() { echo old; }; echo 0 >log; trap 'echo end' EXIT
exec 3<lines 4<&3 5>out; echo 0 >&5
`;
const CHANGES = `x=$((x + 1)); shift; read line <&3; echo $x >>log; echo $line >&5; f() { echo new; }; umask; umask 077; cd dir`;
const AFTER = `
read next <&4; echo $x "$@" $line $next; f; pwd; cd "$top"; cat log out
`;

/** Runs a script, and when it calls `waits` for the first time, takes a copy. */
async function runAndCopy(command, runsCopyFirst) {
  let copy: ScriptRun | undefined;
  const answer = async ({ words }) => (words[0] === 'waits' ? { status: 0 } : undefined);
  const standIn = async (call) => {
    if (call.words[0] === 'waits' && !copy) {
      copy = run.copy((files) => testWorld(files, { standIn: answer }));
      if (runsCopyFirst) await copy.run();
    }
    return answer(call);
  };
  const cwd = scratch({ lines: '1\n2\n3\n', 'dir/file': '' });
  const script = BEFORE + command + AFTER;
  const run = prepareScript(script, { cwd, world: { standIn } });
  const alone = prepareScript(script, { cwd, world: { standIn: answer } });
  await run.run();
  await alone.run();
  if (!runsCopyFirst) await copy.run();
  return [alone, run, copy].map(({ shell }) => shell.world.printed);
}

test.for([
  ['a group', `{ ${CHANGES}; waits; }`],
  ['a function', `{ g() { local y=1; ${CHANGES}; x=5 waits; }; g c d; }`],
  ['a subshell', `(${CHANGES}; waits)`],
  ['a pipeline', `echo a | { ${CHANGES}; waits; cat; } | cat`],
  ['a substitution in a here-document', `cat <<E\n$((x += 2)) $(${CHANGES}; waits)\nE`],
  ['a loop that reads a here-document', `while read y; do ${CHANGES}; waits; done <<E\na\nE`],
  ['eval', `eval '${CHANGES}; waits'`],
  ['another script', `sh -c 'umask; umask 077; read line <&3; echo 1 >>log; waits'`],
])('a copy that is taken in %s shares nothing with the original', async ([, command]) => {
  for (const runsCopyFirst of [true, false]) {
    const [alone, original, copy] = await runAndCopy(command, runsCopyFirst);
    expect(alone).toMatchObject({ stdout: expect.stringMatching(/end\n$/), stderr: '' });
    expect(original).toEqual(alone);
    expect(copy).toEqual(alone);
  }
});
