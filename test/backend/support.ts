import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { splitWords } from '../../src/host/shell-words.ts';
import { configureProject, exec } from '../support/index.ts';

/** Naming the compilers keeps an installed ccache out of the commands. */
export const PLAIN = { CC: 'gcc', CXX: 'g++', CFLAGS: undefined, CXXFLAGS: undefined, LDFLAGS: undefined };

export const MAIN = 'int main(void) { return 0; }\n';

export function ninja(build, args = [], env = {}) {
  const result = exec(['ninja', '-C', build, ...args], { env });
  expect(result.status, result.output).toBe(0);
  return result.stdout;
}

/** Configures a project that must succeed. */
export function configured(files, args = [], env = {}) {
  const project = configureProject(files, args, { env: { ...PLAIN, ...env } });
  expect(project.status, project.output).toBe(0);
  return { ...project, read: (name) => readFileSync(join(project.build, name), 'utf8') };
}

/** The words of the command that makes each output, as Ninja would run it. */
export function commandsOf(build) {
  const steps = JSON.parse(ninja(build, ['-t', 'compdb', '-x']));
  return Object.fromEntries(
    steps.filter((step) => step.command).map((step) => [step.output, splitWords(step.command)]),
  );
}
