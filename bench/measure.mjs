// Measures one command, and prints tables of such measurements.
import { $, fs, os, path, which } from 'zx';

export const repoRoot = path.resolve(import.meta.dirname, '..');
export const tsconfigure = [process.execPath, path.join(repoRoot, 'dist/tsconfigure.cjs')];

// npm puts the Ninja of node_modules first, whose wrapper would add a start of Node to each call, the peers' too.
const folders = process.env.PATH.split(path.delimiter);
const fromNpm = (folder) => folder.includes('node_modules');
process.env.PATH = [...folders.filter((folder) => !fromNpm(folder)), ...folders.filter(fromNpm)].join(path.delimiter);

export const workspace = fs.mkdtempSync(path.join(os.tmpdir(), 'tsconfigure-bench-'));
process.on('exit', () => fs.removeSync(workspace));

export function refuse(message) {
  console.error(`bench: ${message}`);
  process.exit(1);
}

const gnuTime = (await which('time', { nothrow: true })) ?? refuse('needs GNU time; on Debian, the package "time"');
const strace = await which('strace', { nothrow: true });

async function execute(command, { cwd, env }) {
  const result = await $({ cwd, env: { ...process.env, ...env }, nothrow: true, quiet: true })`${command}`;
  if (!result.ok) refuse(`${command.join(' ')} failed:\n${result.stdall.slice(-2000)}`);
}

/** Wall and CPU seconds, and the peak memory of the largest process. */
export async function measure(command, options = {}) {
  const report = path.join(workspace, 'time');
  const start = performance.now();
  await execute([gnuTime, '-o', report, '-f', '%U %S %M', ...command], options);
  const seconds = (performance.now() - start) / 1000;
  const [user, system, kilobytes] = fs.readFileSync(report, 'utf8').split(' ').map(Number);
  return { seconds, cpu: user + system, megabytes: kilobytes / 1024 };
}

/** The programs that a command starts. Tracing slows it, so this is a run of its own. */
export async function countProcesses(command, options = {}) {
  if (!strace) return undefined;
  const log = path.join(workspace, 'strace');
  await execute([strace, '-f', '--seccomp-bpf', '-z', '-qq', '-e', 'trace=execve', '-o', log, ...command], options);
  return fs.readFileSync(log, 'utf8').match(/ execve\(/g).length;
}

export function median(numbers) {
  const sorted = numbers.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export const medianOf = (samples, field) => median(samples.map((sample) => sample[field]));

export function printTable(rows) {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => String(row[column]).length)));
  const line = (cells) => `| ${cells.map((cell, column) => String(cell).padEnd(widths[column])).join(' | ')} |`;
  const [head, ...body] = rows;
  console.log([head, widths.map((width) => '-'.repeat(width)), ...body].map(line).join('\n'));
}

export const machine = () => `${os.availableParallelism()} cores, ${os.cpus()[0]?.model}, Node ${process.version}`;
