import { basename } from 'node:path';
import { askCompiler } from '../../src/configure/script/commands/compilers.ts';
import { askPkgConfig } from '../../src/configure/script/commands/pkg-config.ts';
import { startLookAhead } from '../../src/configure/script/look-ahead.ts';
import { Causes } from '../../src/graph/causes.ts';
import { Disk } from '../../src/shell/disk.ts';
import { startRealProgram } from '../../src/shell/real-programs.ts';
import { ScriptRun } from '../../src/shell/run.ts';
import { Source, Sources } from '../../src/shell/source.ts';
import { StagedFiles } from '../../src/shell/staged-files.ts';
import { Tracer } from '../../src/shell/tracer.ts';
import { save } from '../shell/support.ts';
import { scratch } from '../support/index.ts';
import { probing } from './support.ts';

const standIn = async (call, caller) => (await askCompiler(call, caller)) ?? askPkgConfig(call, caller);

/** Runs a script whose compiler and pkg-config commands are probes. `started` names the programs that really ran. */
export async function probeScript(text, { buildDir = scratch(), looksAhead = true, ...options } = {}) {
  const { value, ...rest } = await probing(
    async (probes, session) => {
      const seen = { stdout: '', started: [], causes: new Causes() };
      const files = new StagedFiles(new Disk());
      const tracer = new Tracer(seen.causes);
      const world = {
        files,
        standIn: (call) => standIn(call, { session, probes, tracer, guessing: false }),
        async start(call) {
          seen.started.push(basename(call.words[0]));
          await save(files);
          return probes.changingFiles(() => startRealProgram(call), [buildDir]);
        },
        print(stream, piece) {
          if (stream === 'stdout') seen.stdout += piece;
        },
        pause() {},
      };
      const start = { name: 'script', parameters: [], cwd: buildDir, env: session.env };
      const run = ScriptRun.of({ world, sources: new Sources(), tracer }, new Source(text, 'script'), start);
      const stop = looksAhead ? startLookAhead(run, probes, session, standIn) : () => {};
      await run.run().finally(stop);
      const passes = session.trace.spans.filter(({ lane }) => lane === 'look-ahead').length;
      return { ...seen, passes, records: probes.records() };
    },
    { buildDir, ...options },
  );
  return { ...value, ...rest };
}
