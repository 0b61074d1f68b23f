import { setTimeout as pause } from 'node:timers/promises';
import { expect } from 'vitest';
import { createProbes } from '../../src/probe/service.ts';
import { exec, scratch, testSession } from '../support/index.ts';

/** One run of the probe service. Returns what `use` gives, and the titles of the processes that it took. */
export async function probing(use, { env = {}, jobs = 2, cache = false, alone = false, buildDir = scratch() } = {}) {
  // A file that changed in the last few milliseconds is not trusted, and its answers are not stored.
  if (cache) await pause(30);
  const session = testSession({
    buildDir,
    env: { ...process.env, ...(cache && { TSCONFIGURE_CACHE_DIR: cache }), ...env },
  });
  const probes = createProbes(session, { jobs, cache: Boolean(cache), alone });
  try {
    const value = await use(probes, session);
    const named = (lane) => session.trace.spans.filter((span) => span.lane.startsWith(lane)).map(({ name }) => name);
    // Clang and launchers are asked in every run what they would start.
    const processes = named('job').filter((title) => !title.endsWith(' -###'));
    return { value, processes, declined: named('declined'), log: probes.log() };
  } finally {
    await probes.close();
  }
}

export async function compilerOf(probes, command = ['gcc'], more = {}) {
  const detected = await probes.detectCompiler({ language: 'c', command, ...more });
  if (!detected.found) throw new Error(`${detected.reason}\n${detected.evidence.output}`);
  return detected.value;
}

/** Asks for all the checks at once, so that they can share runs. */
export function answering(checks, { command, language = 'c', ...options } = {}) {
  return probing(async (probes) => {
    const compiler = await compilerOf(probes, command, { language });
    return Promise.all(checks.map((check) => probes.check({ ...check, compiler })));
  }, options);
}

export const answerOf = (check, field, more) => async (options) => {
  const result = await answering([check], { ...options, ...more });
  return { ...result, value: result.value[0][field] };
};

/** After each change, the answer must be the new one. Asked once more, it must come from the cache only if it is `kept`. */
export async function follows(ask, steps, { kept = true } = {}) {
  const cache = scratch();
  for (const [what, change, expected, keptNow = kept] of steps) {
    const env = change();
    const options = { cache, env: typeof env === 'object' ? env : {} };
    expect((await ask(options)).value, what).toEqual(expected);
    const { value, processes } = await ask(options);
    expect({ value, kept: processes.length === 0 }, `${what}, again: ${processes}`).toEqual({
      value: expected,
      kept: keptNow,
    });
  }
}

/** Builds `path`, a `.a` or `.so`, from C text. */
export function buildLibrary(path, source, linkArgs = []) {
  const steps = path.includes('.so')
    ? [['gcc', '-shared', '-fPIC', '-xc', '-', '-xnone', ...linkArgs, '-o', path]]
    : [
        ['gcc', '-c', '-fPIC', '-xc', '-', '-o', `${path}.o`],
        ['ar', 'crD', path, `${path}.o`],
      ];
  for (const step of steps) {
    const { status, output } = exec(step, { input: step[0] === 'gcc' ? source : undefined });
    if (status !== 0) throw new Error(output);
  }
}

export const pcFile = (name, fields = '') => `Name: ${name}\nDescription: a fixture\n${fields}\n`;
