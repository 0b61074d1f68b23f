import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, readFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { exec, needs, repoRoot, scratch, tsconfigure } from '../support/index.ts';
import { commandsOf, configured, MAIN, ninja, PLAIN } from './support.ts';

function configureExample(flags, env) {
  const source = join(scratch(), 'pocket');
  cpSync(join(repoRoot, 'examples/pocket'), source, { recursive: true });
  const build = join(source, 'build');
  const result = tsconfigure([`--source-path=${source}`, `--build-dir=${build}`, '--disable-docs', ...flags], {
    env: { ...PLAIN, ...env },
  });
  expect(result.status, result.output).toBe(0);
  return build;
}

/** A distccd on a free loopback port, which ends with the test. */
async function startServer(context) {
  const listener = createServer().listen(0, '127.0.0.1');
  await once(listener, 'listening');
  const { port } = listener.address();
  await once(listener.close(), 'close');
  const flags = [
    '--daemon',
    '--no-detach',
    '--log-stderr',
    '--log-level=info',
    '--jobs=2',
    '--listen=127.0.0.1',
    '--allow=127.0.0.1',
  ];
  const child = spawn('distccd', [...flags, `--port=${port}`], {
    detached: true,
    env: { ...process.env, TMPDIR: '/tmp' },
  });
  let log = '';
  child.stderr.on('data', (chunk) => {
    log += chunk;
  });
  const stop = () => void (child.exitCode === null && child.signalCode === null && process.kill(-child.pid, 'SIGKILL'));
  context.onTestFinished(stop);
  await expect.poll(() => log, { timeout: 30_000 }).toContain('listening');
  return { host: `127.0.0.1:${port}/2`, jobs: () => log.match(/COMPILE_OK/g)?.length ?? 0, stop };
}

test('the example builds through two distcc servers, of which one stops midway', async (context) => {
  needs(context, 'gcc', 'ninja', 'distcc', 'distccd');
  const servers = [await startServer(context), await startServer(context)];
  const env = { DISTCC_HOSTS: servers.map((server) => server.host).join(' '), DISTCC_DIR: scratch() };
  const build = configureExample(['--launcher=distcc'], env);
  expect(servers.map((server) => server.jobs())).toEqual([0, 0]);

  const child = spawn('ninja', ['-C', build, '-j4'], { env: { ...process.env, ...env }, stdio: 'ignore' });
  const ended = once(child, 'exit');
  await expect.poll(() => servers.every((server) => server.jobs() > 0), { timeout: 120_000, interval: 5 }).toBe(true);
  servers[0].stop();
  expect(await ended).toEqual([0, null]);
  expect(
    exec([join(build, 'pocket-system-riscv32'), '-M', 'virt', join(build, 'tests/guest/primes.elf')]).stdout,
  ).toMatch(/2 3 5 7/);
});

test('with relative paths, a second checkout comes from ccache', (context) => {
  needs(context, 'gcc', 'ninja', 'ccache');
  const env = { CCACHE_DIR: scratch(), CCACHE_CONFIGPATH: '/dev/null' };
  const [first, second] = [1, 2].map(() =>
    configureExample(['--launcher=ccache', '--relative-paths', '--target-list=riscv32-softmmu'], env),
  );
  ninja(first, [], env);
  exec(['ccache', '--zero-stats'], { env });
  ninja(second, [], env);
  const statistics = exec(['ccache', '--print-stats'], { env }).stdout;
  expect(statistics).toMatch(/^cache_miss\t0$/m);
  expect(statistics).toMatch(/^direct_cache_hit\t[1-9]\d/m);
});

test('chained launchers wrap compiles only, and the rest waits in the local pool', (context) => {
  needs(context, 'gcc', 'ninja', 'ccache', 'distcc');
  const { build, read } = configured(
    {
      'meson.build': `project('p', 'c')
        executable('app', 'main.c', c_args: ['-iquote', meson.current_source_dir(), '-I' + meson.current_build_dir() / 'x'])
        custom_target(output: 'x', command: ['touch', '@OUTPUT@'])`,
      'main.c': MAIN,
    },
    ['--launcher=ccache,distcc', '--relative-paths'],
  );
  const commands = commandsOf(build);
  expect(commands['app.p/main.c.o'].join(' ')).toMatch(
    /^CCACHE_PREFIX=\S*distcc \S*ccache gcc .* -Ix .* -iquote \.\.\/source /,
  );
  expect(commands.app[0]).toBe('gcc');
  expect(read('compile_commands.json')).not.toContain('ccache');
  const pooled = read('build.ninja')
    .split('\n\n')
    .filter((block) => block.includes('pool = local'))
    .map((block) => block.split(/[:\n]/)[0]);
  expect(pooled).toEqual(expect.arrayContaining(['rule c_LINKER', 'build x']));
  expect(pooled).not.toContain('rule c_COMPILER');
  expect(readFileSync(join(build, 'build.ninja'), 'utf8')).toMatch(/^pool local\n depth = \d+$/m);
});
