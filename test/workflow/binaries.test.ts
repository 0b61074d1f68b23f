import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { finishBinary } from '../../src/run/install/binaries.ts';
import { exec, needs, scratch } from '../support/index.ts';

/** A shared library for any machine, without a C library. */
function link(target, flags) {
  const cwd = scratch({ 'lib.c': 'int ild(void) { return 1; }\n' });
  const linked = exec(
    ['clang', `--target=${target}`, '-fuse-ld=lld', '-shared', '-fPIC', '-nostdlib', 'lib.c', '-o', 'out', ...flags],
    { cwd },
  );
  expect(linked.status, linked.output).toBe(0);
  return join(cwd, 'out');
}

function finish(path, binary, { destination = '/lib/out', env = process.env } = {}) {
  const step = { destination, binary: { buildRpaths: ['/build'], installRpath: '', ...binary } };
  return finishBinary(step, path, undefined, { buildDir: '/', env, say() {} });
}

test.for(['i386-linux-gnu', 'powerpc-linux-gnu', 'powerpc64-linux-gnu', 'aarch64-linux-gnu'])(
  'run paths are rewritten for %s',
  async (target, context) => {
    needs(context, 'clang', 'ld.lld', 'readelf');
    const path = link(target, ['-Wl,-rpath,/opt/dependency:XXXX:/build', '-Wl,-soname,libout.so']);
    const dynamic = () => exec(['readelf', '-d', '--dyn-syms', path]).stdout;
    await expect(finish(path, { installRpath: '/far/too/long/for/the/room' })).rejects.toThrow('has no room');
    await finish(path, { installRpath: '/lib' });
    expect(dynamic()).toContain('path: [/lib:/opt/dependency]');
    await finish(path, { buildRpaths: ['/lib', '/opt/dependency'] });
    expect(dynamic()).not.toMatch(/RUNPATH|RPATH/);
    expect(dynamic()).toContain('[libout.so]');
  },
);

test("a symbol's name that the linker stored inside the run path survives", async (context) => {
  needs(context, 'gcc', 'readelf');
  const cwd = scratch({ 'lib.c': 'int ild(void) { return 1; }\n' });
  exec(['gcc', '-shared', '-fPIC', 'lib.c', '-o', 'out', '-Wl,-rpath,/build'], { cwd });
  await finish(join(cwd, 'out'), {});
  const listing = exec(['readelf', '-d', '--dyn-syms', 'out'], { cwd }).stdout;
  expect(listing).toMatch(/ ild$/m);
  expect(listing).not.toMatch(/RUNPATH|RPATH/);
});

test("a Mach-O library goes to Apple's tool", async (context) => {
  needs(context, 'clang', 'lld');
  const path = link('arm64-apple-macos11', ['-Wl,-rpath,/build', '-Wl,-rpath,/kept', '-mlinker-version=700']);
  const tools = scratch({ install_name_tool: '#!/bin/sh\necho "$@" > "$0.args"\n' });
  const binary = { installRpath: '/lib', installNames: { '@rpath/a.dylib': '/lib/a.dylib' } };
  await finish(path, binary, { destination: '/lib/out.dylib', env: { PATH: tools } });
  expect(readFileSync(join(tools, 'install_name_tool.args'), 'utf8')).toBe(
    `-delete_rpath /build -add_rpath /lib -id /lib/out.dylib -change @rpath/a.dylib /lib/a.dylib ${path}\n`,
  );
});
