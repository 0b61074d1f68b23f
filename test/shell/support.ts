import { chmodSync, mkdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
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

/** Runs a script in the built-in shell, and saves its files. `started` names the real programs that it ran. */
export async function runScript(text, { cwd, env = process.env, args = [], causes }) {
  const printed = { stdout: '', stderr: '' };
  const started = [];
  const files = new StagedFiles(new Disk());
  const world = {
    files,
    async start(call) {
      started.push(call.words[0]);
      await save(files);
      return startRealProgram(call);
    },
    print(stream, piece) {
      printed[stream] += piece;
    },
    pause() {},
  };
  const parameters = args.map((value) => ({ value, causes: [] }));
  const surroundings = { world, sources: new Sources(), tracer: new Tracer(causes) };
  const run = ScriptRun.of(surroundings, new Source(text, 'script'), { name: 'script', parameters, cwd, env });
  const { status } = await run.run();
  await save(files);
  return { status, ...printed, started, shell: run.shell };
}
