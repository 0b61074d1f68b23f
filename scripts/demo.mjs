// Configures and builds the example emulator, runs a guest program on it, and asks why a device is in it.
// Usage: node scripts/demo.mjs [BUILD_DIRECTORY]
import { spawnSync } from 'node:child_process';
import { join, relative, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const build = relative('.', resolve(process.argv[2] ?? join(root, 'build/demo')));
const source = relative('.', join(root, 'examples/pocket'));

function step(shown, program, args) {
  console.log(`\n$ ${shown.join(' ')}`);
  const { status, error } = spawnSync(program, args, { stdio: 'inherit' });
  if (error) console.error(error.message);
  if (status !== 0) process.exit(status ?? 1);
}

const tsconfigure = (...args) =>
  step(['tsconfigure', ...args], process.execPath, [join(root, 'dist/tsconfigure.cjs'), ...args]);

tsconfigure(`--source-path=${source}`, `--build-dir=${build}`);
tsconfigure('build', '-C', build);
const emulator = join(build, 'pocket-system-riscv32');
const guest = ['-M', 'virt', join(build, 'tests/guest/primes.elf')];
step([emulator, ...guest], resolve(emulator), guest);
tsconfigure('why', '-C', build, 'hw/char/uart.c');
