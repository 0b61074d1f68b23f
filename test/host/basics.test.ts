import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { lock } from '../../src/host/lock.ts';
import { Outputs } from '../../src/host/outputs.ts';
import { run } from '../../src/host/process.ts';
import { joinWords, splitWords } from '../../src/host/shell-words.ts';
import { storedFile } from '../../src/host/stored.ts';
import { decodeText } from '../../src/host/text.ts';
import { scratch } from '../support/index.ts';

test('text decodes the same however it was saved', () => {
  const text = "a = 'größe'\nb = 2\n";
  const little = Buffer.from(`\ufeff${text}`, 'utf16le');
  const saved = [
    Buffer.from(`\ufeff${text}`),
    Buffer.from(text.replaceAll('\n', '\r\n')),
    Buffer.from(text.replaceAll('\n', '\r')),
    little,
    little.subarray(2),
    Buffer.from(little).swap16(),
  ];
  for (const bytes of saved) expect(decodeText(bytes, 'f')).toBe(text);
  expect(() => decodeText(Buffer.from('ab\ncd\0'), 'f')).toThrow(/NUL/);
  expect(() => decodeText(little.subarray(0, 5), 'f')).toThrow(/half a character/);
});

test('quoted words split back into themselves', () => {
  const word = fc.string({ unit: fc.constantFrom(...'a \t\n\'"\\$`#*é') });
  fc.assert(fc.property(fc.array(word), (words) => void expect(splitWords(joinWords(words), false)).toEqual(words)));
});

test('a lock admits one holder at a time, and a dead holder does not keep it', async () => {
  const directory = scratch({ [`999999999.0@${encodeURIComponent((await import('node:os')).hostname())}`]: '' });
  const events = [];
  const hold = async () => {
    const release = await lock(directory, () => {});
    events.push('in');
    await new Promise((done) => setTimeout(done, 20));
    events.push('out');
    release();
  };
  await Promise.all([hold(), hold(), hold()]);
  expect(events.join(' ')).toBe('in out in out in out');
});

test('a stored file of another format, or a damaged one, is refused with the way forward', () => {
  const directory = scratch();
  storedFile('thing', 2).write(new Outputs(directory), { a: 1 });
  expect(storedFile('thing', 2).read(directory)).toEqual({ a: 1 });
  expect(() => storedFile('thing', 1).read(directory)).toThrow(/has format 2/);
  writeFileSync(join(directory, 'meson-private/tsconfigure-thing.json'), '{"vers');
  expect(() => storedFile('thing', 2).read(directory)).toThrow(/damaged/);
});

test('a stored file of an earlier format goes through each migration in turn', () => {
  const directory = scratch();
  const migrations = { 2: ({ a }) => ({ b: a + 1 }), 3: ({ b }) => ({ c: b * 10 }) };
  const read = (format: number, data: object) => {
    storedFile('thing', format).write(new Outputs(directory), data);
    return storedFile('thing', 4, migrations).read(directory);
  };
  expect(read(2, { a: 1 })).toEqual({ c: 20 });
  expect(read(3, { b: 1 })).toEqual({ c: 10 });
  expect(read(4, { c: 1 })).toEqual({ c: 1 });
  expect(() => read(1, {})).toThrow(/has format 1, and this tsconfigure reads format 4/);
  expect(() => read(5, {})).toThrow(/has format 5/);
});

test('a program that cannot start or does not end gives a result', async () => {
  expect(await run(['no-such-program-anywhere'])).toMatchObject({ status: 127, startError: 'ENOENT' });
  const endless = [process.execPath, '-e', 'setInterval(() => {}, 1000)'];
  expect(await run(endless, { timeoutMs: 100 })).toMatchObject({ timedOut: true, signal: 'SIGKILL' });
});
