import { join } from 'node:path';
import { expect } from 'vitest';
import { accepted } from '../project/support.ts';
import { configureProject, exec } from '../support/index.ts';

/** What a project said with `message('NAME =', VALUE)`. Meson 1.0 spells booleans in arrays as Python does. */
function answers(output) {
  return Object.fromEntries(
    [...output.matchAll(/Message: (.+?) =(?: (.*))?$/gm)].map(([, name, value]) => [
      name,
      value?.replace(/True|False/g, (word) => word.toLowerCase()) ?? '',
    ]),
  );
}

/** A statement for each expression that prints it under its own text, which may therefore have no line break. */
export const ask = (expressions) =>
  expressions
    .map(
      (expression, index) =>
        `message('${index} ${expression.replace(/[^\w (),.:-]/g, '')} =', '@0@'.format(${expression}))`,
    )
    .join('\n');

export function configured(files, args = [], options = {}) {
  const result = accepted(files, args, options);
  return { ...result, answers: answers(result.output) };
}

/** Configures a project here and with Meson, and expects the same answers. */
export function likeMeson(files, args = [], options = {}) {
  const ours = configured(files, args, options);
  const reference = join(ours.build, '../reference');
  const meson = exec(['meson', 'setup', ...args, reference, ours.source], options);
  expect(meson.status, meson.output).toBe(0);
  expect(ours.answers).toEqual(answers(meson.output));
  return { ...ours, reference };
}

/** The output of a configure that must fail. */
export function refused(body, files = {}, args = [], options = {}) {
  const { status, output } = configureProject(
    { 'meson.build': `project('p', 'c')\ncc = meson.get_compiler('c')\n${body}\n`, ...files },
    args,
    options,
  );
  expect(status, output).toBe(1);
  expect(output).not.toMatch(/^\s+at .*:\d+/m);
  return output;
}
