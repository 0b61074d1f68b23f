import { expect, test } from 'vitest';
import { scratch } from '../support/index.ts';
import { runScript } from './support.ts';

test('functions, loops and substitutions work together', async () => {
  const script = 'f() { for w; do r="$r<$w>"; done; }; x="a  b"; f $x "$x" $((1 + 2 * 3)) $(cd /; pwd); exit ${#r}';
  const { status, shell } = await runScript(script, { cwd: scratch() });
  expect(shell.valueOf('r')).toBe('<a><b><a  b><7></>');
  expect(status).toBe(18);
});
