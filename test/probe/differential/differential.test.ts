/**
 * Shared runs against lone ones, and cached answers against fresh ones after the files have changed.
 * The long form: TSCONFIGURE_TEST_CHECKS=20000 TSCONFIGURE_TEST_SEED=2 npx vitest run test/probe/differential
 */
import { symlinkSync } from 'node:fs';
import { inspect } from 'node:util';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { findOnPath } from '../../../src/host/path-search.ts';
import { needs, scratch } from '../../support/index.ts';
import { answering } from '../support.ts';
import { FAMILIES } from './checks.ts';
import { setup } from './setups.ts';
import { changeFor, World } from './world.ts';

const LONG = process.env.TSCONFIGURE_TEST_CHECKS !== undefined;
const CHECKS = Number(process.env.TSCONFIGURE_TEST_CHECKS ?? 300);
const SEED = Number(process.env.TSCONFIGURE_TEST_SEED ?? 1);
const COMPILERS = ['gcc', 'clang'];
const LINKERS = ['bfd', 'bfd', 'lld', 'lld', 'gold', 'mold'];

const round = (compiler) =>
  fc
    .record({
      setup: setup([compiler], LINKERS),
      checks: fc.array(fc.oneof(...Object.values(FAMILIES)), { minLength: 1, maxLength: 4 }).map((sets) => sets.flat()),
    })
    .chain((drawn) =>
      fc
        .array(changeFor(JSON.stringify(drawn)), { minLength: 2, maxLength: 6 })
        .map((changes) => ({ ...drawn, changes })),
    );

function wrappers(compiler) {
  const folder = scratch({ [`script/${compiler}`]: `#!/bin/sh\nexec ${compiler} "$@"\n`, 'ccache/.keep': '' });
  symlinkSync(findOnPath('ccache', process.env), `${folder}/ccache/${compiler}`);
  return { nothing: compiler, script: `${folder}/script/${compiler}`, ccache: `${folder}/ccache/${compiler}` };
}

function flagsOf({ linker, sysroot, optionArgs, args, libraries }, root) {
  const folders = ['near', 'far//'].map((name) => `${root}/${name}`);
  return {
    dependencyArgs: folders.map((folder) => `-I${folder}`),
    dependencyLinkArgs: [
      ...folders.map((folder) => `-L${folder}`),
      `-Wl,-rpath,${root}/near:${root}/far`,
      ...libraries,
    ],
    optionArgs: sysroot ? [`--sysroot=${root}/root`, ...optionArgs] : optionArgs,
    optionLinkArgs: [`-fuse-ld=${linker}`, ...optionArgs.filter((flag) => flag.startsWith('-Wl,'))],
    args,
  };
}

function withFlags(check, flags) {
  if (check.kind !== 'verbatim') return { ...check, flags };
  const args = [...flags.dependencyArgs, ...flags.optionArgs, ...flags.args];
  return { ...check, args, linkArgs: [...flags.optionLinkArgs, ...flags.dependencyLinkArgs] };
}

const essence = ({ ok, number, text, failure }) => JSON.stringify({ ok, number: number?.toString(), text, failure });

test.concurrent.for(COMPILERS)(
  'with %s, shared and cached answers are those of lone, fresh checks',
  { timeout: 180_000 + CHECKS * 1000 },
  async (compiler, context) => {
    needs(context, compiler, 'ccache', ...LINKERS.map((name) => `ld.${name}`));
    const [world, cache, commands] = [new World(), scratch(), wrappers(compiler)];
    const tally = { checks: 0, yes: 0, changed: 0, sharedRuns: 0, processes: 0, processesAgain: 0 };
    const differences = [];
    const found = (difference) => {
      differences.push(difference);
      // The long form takes too long to wait for its end.
      if (LONG) console.log(inspect(difference, { depth: 4, breakLength: Number.POSITIVE_INFINITY, compact: true }));
    };
    for (let index = 0; tally.checks < CHECKS / COMPILERS.length; index++) {
      const seed = SEED * 1_000_000 + index * 2 + COMPILERS.indexOf(compiler);
      const [drawn] = fc.sample(round(compiler), { numRuns: 1, seed, unbiased: true });
      const checks = drawn.checks.map((check) => withFlags(check, flagsOf(drawn.setup, world.root)));
      const command = [commands[drawn.setup.through]];
      const compare = async (stage) => {
        const [fast, lone] = await Promise.all([
          answering(checks, { command, cache }),
          answering(checks, { command, alone: true }),
        ]);
        for (const [at, check] of drawn.checks.entries()) {
          if (essence(fast.value[at]) !== essence(lone.value[at]))
            found({ stage, index, setup: drawn.setup, check, fast: fast.value[at], lone: lone.value[at] });
        }
        return fast;
      };
      if (index % 3 === 0) world.repair();
      const before = await compare('shared');
      for (const made of drawn.changes) world.apply(made);
      const after = await compare(`cached, after ${JSON.stringify(drawn.changes)}`);

      tally.checks += checks.length;
      tally.yes += before.value.filter(({ ok }) => ok).length;
      tally.changed += before.value.filter((answer, at) => essence(answer) !== essence(after.value[at])).length;
      tally.sharedRuns += before.processes.filter((title) => /^\d+ /.test(title)).length;
      tally.processes += before.processes.length;
      tally.processesAgain += after.processes.length;
    }
    if (LONG) console.log(compiler, tally);
    expect(differences).toEqual([]);
    // Else the comparison would have been of lone checks with themselves.
    expect(Math.min(tally.yes, tally.changed, tally.sharedRuns)).toBeGreaterThan(0);
    expect(tally.processesAgain).toBeLessThan(tally.processes);
  },
);
