/**
 * Removes built files that have lost their rule, which nothing would update or clean. Meson runs `ninja -t cleandead`,
 * which also takes whatever has since been put in such a file's place.
 */
import { isAbsolutePath, isWithin, normalPath } from '../graph/files.ts';
import { diagnosticOf } from '../host/diagnostics.ts';
import { lstat, readBytes, remove, removeIfEmpty, stat } from '../host/files.ts';
import { join, onWindows } from '../host/paths.ts';
import type { Session } from '../host/session.ts';

/** Up to this format the log has an output's own time. Later ones have the time at which its command started. */
const LAST_FORMAT_WITH_OUTPUT_TIMES = 5;
/** A file's time comes from a coarse clock. */
const TICK_MS = 20;
/** On Windows, Ninja counts tenths of a microsecond from this moment. */
const WINDOWS_EPOCH_MS = 12_622_770_400_000 - 11_644_473_600_000;

/** Each file that Ninja has built, with the latest modification time that it can have left it with. */
function builtFiles(buildDir: string): Map<string, number> {
  const [heading = '', ...lines] = readBytes(join(buildDir, '.ninja_log'))?.toString().split('\n') ?? [];
  const hasOutputTimes = Number(/ v(\d+)/.exec(heading)?.[1]) <= LAST_FORMAT_WITH_OUTPUT_TIMES;
  const times = new Map<string, number>();
  for (const line of lines) {
    const [start, end, stamp, ...rest] = line.split('\t');
    if (rest.length < 2) continue;
    const path = rest.slice(0, -1).join('\t');
    const logged = onWindows ? Number(stamp) / 1e4 + WINDOWS_EPOCH_MS : Number(stamp) / 1e6;
    const latest = hasOutputTimes ? logged + 0.001 : logged + Number(end) - Number(start) + TICK_MS;
    times.set(path, Math.max(latest, times.get(path) ?? 0));
  }
  return times;
}

/** `ruled` is all that the new build.ninja has a rule for. As with Meson, a directory goes only if it is empty. */
export function removeStaleOutputs({ buildDir, outputs, reporter }: Session, ruled: ReadonlySet<string>): void {
  const unruled = [...builtFiles(buildDir)].filter(([name]) => !ruled.has(name));
  if (unruled.length === 0) return;
  const canonical = new Set([...ruled].map(normalPath));
  for (const [name, builtBy] of unruled) {
    const path = join(buildDir, name);
    if (canonical.has(name) || isAbsolutePath(name) || !isWithin(buildDir, path) || outputs.has(path)) continue;
    const entry = lstat(path);
    // Ninja looks through a link.
    if (!entry || (stat(path)?.mtimeMs ?? 0) > builtBy) continue;
    try {
      if (entry.isDirectory()) removeIfEmpty(path);
      else remove(path);
    } catch (error) {
      // The configuration stands by now.
      reporter.line(`An output has lost its rule, but stays: ${diagnosticOf(error)?.message}`);
    }
  }
}
