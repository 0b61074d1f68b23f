import type { Environment } from '../../host/environment.ts';
import { findOnPath } from '../../host/path-search.ts';
import { joinWords } from '../../host/shell-words.ts';
import type { Archiver, Detected, HelperRequest, RunResult } from '../types.ts';

export async function detectArchiver(
  candidates: readonly (readonly string[])[],
  env: Environment,
  runHelper: (request: HelperRequest) => Promise<RunResult>,
): Promise<Detected<Archiver>> {
  const names = candidates.map((command) => `"${joinWords(command)}"`).join(', ');
  let failure: Detected<Archiver> = {
    found: false,
    problem: 'missing',
    reason: `no archiver was found (tried ${names})`,
    evidence: { command: candidates[0] ?? [], output: '' },
  };
  for (const command of candidates) {
    const path = findOnPath(command[0] ?? '', env);
    if (!path) continue;
    const { status, stdout, stderr } = await runHelper({
      command: [...command, '-h'],
      env: { LC_ALL: 'C' },
      inputs: {},
    });
    const usage = stdout + stderr;
    if (status === 0 || /^usage:/im.test(usage)) {
      const flags = usage.includes('[D]') ? 'csrD' : 'csr';
      const id = status !== 0 && process.platform === 'darwin' ? 'applear' : 'ar';
      const thinFlags = usage.includes('[T]') ? `${flags}T` : flags;
      return { found: true, value: { command, path, id, flags, thinFlags, responseFiles: usage.includes('@<') } };
    }
    const reason = `the archiver "${joinWords(command)}" does not work`;
    failure = {
      found: false,
      problem: 'broken',
      reason,
      evidence: { command: [...command, '-h'], output: usage.trim() },
    };
  }
  return failure;
}
