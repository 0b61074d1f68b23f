import { chmodSync, mkdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { parse } from 'unbash';
import { bytesOfText } from '../../src/shell/bytes.ts';
import { Disk } from '../../src/shell/disk.ts';
import { startRealProgram } from '../../src/shell/real-programs.ts';
import { ScriptRun } from '../../src/shell/run.ts';
import { Source, Sources } from '../../src/shell/source.ts';
import { StagedFiles } from '../../src/shell/staged-files.ts';
import { Tracer } from '../../src/shell/tracer.ts';

/** Puts the staged changes on the disk. */
export async function save(files) {
  const changes = files.changes();
  for (const [path, file] of changes) {
    const content = file.content?.load ? await file.content.load() : file.content;
    rmSync(path, { recursive: true, force: true });
    if (file.kind === 'directory') mkdirSync(path);
    if (file.kind === 'link') symlinkSync(file.target, path);
    if (file.kind === 'file') writeFileSync(path, bytesOfText(content));
    if (file.kind === 'file' || file.kind === 'directory') chmodSync(path, file.mode);
  }
  files.saved(changes);
}

/** A world that collects what is printed, and the names of the real programs that run. */
export function testWorld(files, overrides = {}) {
  const printed = { stdout: '', stderr: '' };
  const started = [];
  return {
    files,
    printed,
    started,
    async start(call) {
      started.push(call.words[0]);
      await save(files);
      return startRealProgram(call);
    },
    print(stream, piece) {
      printed[stream] += piece;
    },
    pause() {},
    ...overrides,
  };
}

/** Gives a tree as it comes back from the cache, which has less than a fresh one. */
const keptParser = (text) => JSON.parse(JSON.stringify(parse(text)));

/** A run that has not begun. `world` overrides parts of its world. */
export function prepareScript(text, { cwd, env = process.env, args = [], causes, world }) {
  const parameters = args.map((value) => ({ value, causes: [] }));
  const surroundings = {
    world: testWorld(new StagedFiles(new Disk()), world),
    sources: new Sources(keptParser),
    tracer: new Tracer(causes),
  };
  return ScriptRun.of(surroundings, new Source(text, 'script', false, keptParser), {
    name: 'script',
    parameters,
    cwd,
    env,
  });
}

/** Runs a script in the built-in shell, and saves its files. `started` names the real programs that it ran. */
export async function runScript(text, settings) {
  const run = prepareScript(text, settings);
  const { status } = await run.run();
  const { files, printed, started } = run.shell.world;
  await save(files);
  return { status, ...printed, started, shell: run.shell };
}
