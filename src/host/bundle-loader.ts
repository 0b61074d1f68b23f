/** Loads a bundle with the bytecode that was saved beside it, which spares V8 parsing and compiling it at each start. */
import { readFileSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import { Script } from 'node:vm';

/**
 * What saved bytecode starts with. V8 accepts bytecode of another source, and crashes on that of another build of Node,
 * so this has the source's first line, which is its hash, and tells builds of one release apart by their size.
 * @public scripts/bundle.mjs loads it.
 */
export function bytecodeStamp(source: string): string {
  const { version, platform, arch, execPath } = process;
  return `${source.slice(0, source.indexOf('\n'))} ${version} ${platform} ${arch} ${statSync(execPath).size}\n`;
}

function savedBytecode(path: string, source: string): Buffer | undefined {
  try {
    const stamp = bytecodeStamp(source);
    const saved = readFileSync(`${path}.bytecode`);
    return saved.toString('latin1', 0, stamp.length) === stamp ? saved.subarray(stamp.length) : undefined;
  } catch {
    return undefined;
  }
}

/** The file is what scripts/bundle.mjs writes: ASCII, and one function expression around a CommonJS module. */
export function loadBundle<Exports>(path: string): Exports {
  const source = readFileSync(path, 'latin1');
  const script = new Script(source, { filename: path, cachedData: savedBytecode(path, source) });
  const module = { exports: {} };
  script.runInThisContext()(module, createRequire(path), path, dirname(path));
  return module.exports as Exports;
}
