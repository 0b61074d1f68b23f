import { join } from 'node:path';
import { expect } from 'vitest';
import { configureProject, exec } from '../support/index.ts';

/** Configures a project whose `assert()` calls are the test. */
export function accepted(files, args = [], options = {}) {
  const result = configureProject(files, args, options);
  expect(result.status, result.output).toBe(0);
  return result;
}

/** The same project in Debian's Meson, as an oracle. Returns its build directory. */
export function acceptedByMeson({ source, build }, args = [], options = {}) {
  const directory = join(build, '../meson-build');
  const result = exec(['meson', 'setup', directory, source, ...args], options);
  expect(result.status, result.output).toBe(0);
  return directory;
}

export function refused(files, message, args = [], options = {}) {
  const result = configureProject(files, args, options);
  expect(result.output).toMatch(message);
  expect(result.output).not.toContain('internal error');
  expect(result.status).not.toBe(0);
  return result;
}

/** A meson.build without languages. */
export const project = (body, more = {}) => ({ 'meson.build': `project('p')\n${body}\n`, ...more });
