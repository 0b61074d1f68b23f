// Bundles the command into dist/: a small entry point, the commands, and their bytecode (see src/host/bundle-loader.ts).
import { createHash } from 'node:crypto';
import { mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { setFlagsFromString } from 'node:v8';
import { Script } from 'node:vm';
import { build, transform } from 'esbuild';
import { createJiti } from 'jiti';

const { bytecodeStamp } = await createJiti(import.meta.url).import('../src/host/bundle-loader.ts');
const root = fileURLToPath(new URL('..', import.meta.url));

// Development dependencies are bundled. These are installed beside the package, and loaded only when needed.
const external = Object.keys(JSON.parse(readFileSync(`${root}package.json`, 'utf8')).dependencies);

async function bundle(entry) {
  const { outputFiles } = await build({
    absWorkingDir: root,
    entryPoints: [entry],
    bundle: true,
    platform: 'node',
    target: 'node20',
    format: 'cjs',
    external,
    // A script with saved bytecode cannot use import().
    supported: { 'dynamic-import': false },
    define: { 'import.meta.dirname': '__dirname', 'import.meta.filename': '__filename' },
    // Else each declared field is first defined as undefined, in a call of its own for every instance.
    tsconfigRaw: { compilerOptions: { useDefineForClassFields: false, verbatimModuleSyntax: true } },
    write: false,
    logLevel: 'error',
  }).catch(() => process.exit(1));
  return outputFiles[0].text;
}

// A build directory may be running the old files right now.
function replace(name, content, mode = 0o644) {
  const temporary = `${root}dist/${name}.${process.pid}`;
  writeFileSync(temporary, content, { mode });
  renameSync(temporary, `${root}dist/${name}`);
}

/**
 * Node 20 gives each object made by `{ ...a, b }` a hidden class of its own, so every later use of it misses V8's caches.
 * With a spread of nothing first, such objects share one. Minifying drops that again, which shows that no text was hit.
 */
async function withSharedShapes(code) {
  const changed = code.replace(/\{(\s+)\.\.\.(?![\w.]+\s*\})/g, '{ ...null,$1...');
  const [before, after] = await Promise.all([code, changed].map((text) => transform(text, { minify: true })));
  if (before.code !== after.code) throw new Error('a string or pattern of the source holds "{ ...": split it');
  return changed;
}

function bytecodeOf(source) {
  setFlagsFromString('--no-lazy');
  const script = new Script(source);
  // Bytecode is accepted only under the flags that it was saved with.
  setFlagsFromString('--lazy');
  return script.createCachedData();
}

const [entryPoint, commands] = await Promise.all([
  bundle('configure.ts'),
  bundle('src/cli/main.ts').then(withSharedShapes),
]);
// esbuild escapes all but regular expressions and comments.
const ascii = commands.replace(/[\u0080-\uffff]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
const stamp = `// ${createHash('sha256').update(ascii).digest('hex')}\n`;
const source = `${stamp}(function (module, require, __filename, __dirname) {${ascii}})\n`;

mkdirSync(`${root}dist`, { recursive: true });
replace('commands.js', source);
replace('commands.js.bytecode', Buffer.concat([Buffer.from(bytecodeStamp(source)), bytecodeOf(source)]));
replace('tsconfigure.cjs', entryPoint, 0o755);
