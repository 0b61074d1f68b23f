/** A likely answer, for the look-ahead. A wrong guess only wastes or delays some probes. */
import { exists } from '../../host/files.ts';
import { valuesOf } from '../arguments.ts';
import type { Answer, Check } from '../types.ts';
import { type Job, shownCommand } from './plan.ts';

/** Whether the headers exist that the program includes before its first condition. */
function headersExist(check: Check, job: Job): boolean {
  const directories = [
    ...valuesOf([...job.before, ...job.after], '-I', '-isystem', '-iquote'),
    ...job.compiler.includeDirs,
  ];
  const [unconditional = ''] = job.source.split(/^\s*#\s*if/m);
  const headers = [...unconditional.matchAll(/^\s*#\s*include\s*<(.+?)>/gm)].map((match) => match[1]);
  if (check.kind === 'header') headers.push(check.header);
  return headers.every((header) => directories.some((directory) => exists(`${directory}/${header}`)));
}

export function guessAnswer(check: Check, job: Job): Answer {
  const { macros, target } = job.compiler;
  const answer = { ok: headersExist(check, job), command: shownCommand(job), output: '', guessed: true };
  switch (check.kind) {
    case 'define':
      return { ...answer, ok: true, text: macros[check.name] };
    case 'underscore-prefix':
      return { ...answer, ok: macros.__USER_LABEL_PREFIX__ === '_' };
    case 'sizeof':
    case 'alignment':
    case 'compute-int':
      return { ...answer, number: target.pointerBytes };
    case 'runs':
      return { ...answer, run: { status: 0, stdout: '', stderr: '' } };
    default:
      return answer;
  }
}
