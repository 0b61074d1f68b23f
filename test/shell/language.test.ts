import { describe, expect, test } from 'vitest';
import { needs } from '../support/index.ts';
import { inBuiltInShell, inRealShell, readCases, SHOW, scriptOf } from './language-oracle.ts';

/** The wording of a syntax error is the parser's, and dash's prefix names the `eval` or file that it is reading. */
const OWN_WORDING = /Syntax error|arithmetic expression|: (eval|\.\/f|export|local): /;

function comparable({ stderr, ...outcome }, comparesText) {
  return { ...outcome, stderr: comparesText ? stderr : stderr !== '' };
}

for (const { topic, lines } of ['words', 'commands', 'files', 'syntax'].flatMap(readCases)) {
  describe(`as in dash: ${topic}`, () => {
    test.for(lines)('%s', async (line, context) => {
      needs(context, 'dash');
      const script = `${SHOW}\n${scriptOf(line)}`;
      const expected = inRealShell('dash', script);
      const comparesText = !OWN_WORDING.test(expected.stderr);
      expect(comparable(await inBuiltInShell(script), comparesText)).toEqual(comparable(expected, comparesText));
    });
  });
}
