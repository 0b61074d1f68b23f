import fc from 'fast-check';
import { expect, test } from 'vitest';
import { renderMakefile } from '../../src/configure/build-directory/makefiles.ts';
import { readMakeVariables } from '../../src/configure/build-directory/variables.ts';
import { configureProject, exec, needs, scratch } from '../support/index.ts';

test('make, and the print command, read every value as the text that it is', (context) => {
  needs(context, 'make');
  const pieces = fc.constantFrom('$', '$(error no)', '$(', ')', '#', '\\', "'", ' ', 'x', '=');
  const texts = fc
    .sample(fc.array(pieces, { maxLength: 6 }), { seed: 3, numRuns: 400 })
    .map((all) => `v${all.join('')}`);
  const variables = Object.fromEntries(texts.map((text, index) => [`V${index}`, text]));
  const shown = Object.keys(variables).map((name) => `$(info [$(${name})])\n`);
  const directory = scratch({ Makefile: `${renderMakefile(variables)}${shown.join('')}all:;@:\n` });
  const { stdout, stderr } = exec(['make', '-s', '-C', directory]);
  expect(stderr).toBe('');
  expect(stdout.trimEnd().split('\n')).toEqual(texts.map((text) => `[${text}]`));
  expect(Object.fromEntries(readMakeVariables(`${directory}/Makefile`))).toEqual(variables);
});

test('meson.build reads such a value unescaped', () => {
  const { stdout } = configureProject({
    'meson.build': "project('p')\nmessage(import('keyval').load('host.mak')['LDFLAGS'])\n",
    'host.mak': renderMakefile({ LDFLAGS: '-Wl,-rpath,$ORIGIN' }),
  });
  expect(stdout).toContain('Message: -Wl,-rpath,$ORIGIN\n');
});
