/** Loads a bundle with the bytecode that was saved beside it, which spares V8 parsing and compiling it at each start. */
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import { Script } from 'node:vm';

/** V8 refuses bytecode of another release, but not of another source; so both files start with the source's hash. */
function savedBytecode(path: string, source: string): Buffer | undefined {
  const stamp = source.slice(0, source.indexOf('\n') + 1);
  try {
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
