/** The utilities that describe the machine and the time. */
import os from 'node:os';
import { onWindows } from '../../host/paths.ts';
import { decline, utility } from './signature.ts';

/** In the order in which they are printed. */
const SYSTEM_NAMES: Readonly<Record<string, () => string>> = {
  s: os.type,
  n: os.hostname,
  r: os.release,
  v: os.version,
  m: os.machine,
};

export const uname = utility({ flags: Object.keys(SYSTEM_NAMES).join(''), operands: [0, 0] }, (line) => {
  const asked = Object.entries(SYSTEM_NAMES).filter(([letter]) => line.has(letter));
  // On Windows the system's name is that of the POSIX layer which the real program belongs to.
  if (onWindows && (line.has('snrv') || asked.length === 0)) decline();
  return { status: 0, stdout: `${asked.map(([, name]) => name()).join(' ') || os.type()}\n` };
});

export const nproc = utility({ operands: [0, 0] }, (_, call) => {
  const env = call.environment();
  if (env.OMP_NUM_THREADS || env.OMP_THREAD_LIMIT) decline();
  return { status: 0, stdout: `${os.availableParallelism()}\n` };
});

/** Where each field of a format stands in an ISO 8601 time. */
const ISO_FIELDS: Readonly<Record<string, readonly [start: number, end: number]>> = {
  Y: [0, 4],
  y: [2, 4],
  m: [5, 7],
  d: [8, 10],
  F: [0, 10],
  H: [11, 13],
  M: [14, 16],
  S: [17, 19],
  T: [11, 19],
};

/**
 * Without a format this is not exact: it gives UTC in the form of the C locale, whatever the zone and the locale. Scripts
 * use it to head a log, which is not worth a process, nor the time that it takes to load `Intl`.
 */
export const date = utility({ flags: 'u', long: { utc: 'u' }, operands: [0, 1] }, (line) => {
  const now = new Date();
  const [format] = line.operands;
  if (format === undefined) {
    const [weekday, day = '', month, year, time] = now.toUTCString().split(/,? /);
    return { status: 0, stdout: `${weekday} ${month} ${day.replace(/^0/, ' ')} ${time} UTC ${year}\n` };
  }
  if (!format.startsWith('+')) decline();
  const text = format.slice(1).replace(/%(.?)/gs, (_, letter: string) => {
    if (letter === '%') return '%';
    if (letter === 's') return String(Math.floor(now.getTime() / 1000));
    return line.has('u') ? now.toISOString().slice(...(ISO_FIELDS[letter] ?? decline())) : decline();
  });
  return { status: 0, stdout: `${text}\n` };
});
