import { readdirSync, statfsSync } from 'node:fs';
import { beforeEach, expect, test, vi } from 'vitest';
import { run } from '../../src/host/process.ts';

vi.mock('node:fs', async (original) => {
  const fs = await original();
  return { ...fs, statfsSync: vi.fn(fs.statfsSync) };
});

const room = (bytes) => ({ type: 0x01021994, bsize: 1, bavail: bytes });
const node = (code) => run([process.execPath, '-e', code], { spooled: true });
const outputKind = async () => (await node('console.log(fs.fstatSync(1).isFile() ? "file" : "pipe")')).stdout.trim();

beforeEach((context) => {
  if (process.platform !== 'linux') context.skip('spools are for Linux');
  statfsSync.mockReset().mockReturnValue(room(1 << 30));
});

test('a spooled program gives its whole output and its status', async () => {
  const { status, stdout, stderr } = await node(
    'fs.writeSync(1, "x".repeat(1 << 20)); fs.writeSync(2, "é\\n"); process.exit(3)',
  );
  expect({ status, length: stdout.length, stderr }).toEqual({ status: 3, length: 1 << 20, stderr: 'é\n' });
  expect(await outputKind()).toBe('file');
});

test('pipes serve where room is short', async () => {
  statfsSync.mockReturnValue(room(4096));
  expect(await outputKind()).toBe('pipe');
});

test('a run during which room became short is repeated with pipes', async () => {
  statfsSync.mockReturnValueOnce(room(1 << 30)).mockReturnValue(room(0));
  expect(await outputKind()).toBe('pipe');
});

test('no descriptor stays open, even for a program that cannot start', async () => {
  await outputKind();
  const before = readdirSync('/proc/self/fd').length;
  await outputKind();
  expect(await run(['/no/such/program'], { spooled: true })).toMatchObject({ status: 127, startError: 'ENOENT' });
  expect(readdirSync('/proc/self/fd')).toHaveLength(before);
});
