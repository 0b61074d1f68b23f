import { existsSync, readFileSync, rmSync } from 'node:fs';
import { expect, test } from 'vitest';
import { configureProject, needs, scratch, tsconfigure, writeTree } from '../support/index.ts';
import { pcFile } from './support.ts';

/** Configures with an empty cache, and returns the names of the processes and of the look-ahead's passes too. */
function profiled(body, env = {}) {
  const root = scratch();
  const options = { env: { TSCONFIGURE_CACHE_DIR: `${root}/cache`, ...env } };
  const result = configureProject(
    { 'meson.build': `project('p', 'c')\ncc = meson.get_compiler('c')\n${body}` },
    [`--profile=${root}/trace.json`, '--jobs=2'],
    options,
  );
  expect(result.status, result.output).toBe(0);
  const spans = () => JSON.parse(readFileSync(`${root}/trace.json`, 'utf8')).traceEvents.map(({ name }) => name);
  return { ...result, options, spans };
}

test('checks that follow one another share runs, across a package and libraries with headers', (context) => {
  needs(context, 'pkg-config');
  const packages = scratch({ 'extra.pc': pcFile('extra', 'Version: 1\nCflags: -DEXTRA') });
  const { spans, stdout } = profiled(
    `extra = dependency('extra')
found = []
foreach index : range(20)
  cc.find_library(f'gone@index@', has_headers: 'stdio.h', required: false)
  if cc.has_function(f'absent@index@', dependencies: extra) or cc.has_header(f'absent@index@.h')
    found += index
  endif
endforeach
message('found', found.length())`,
    { PKG_CONFIG_PATH: packages },
  );
  expect(stdout).toContain('found 0');
  const count = (pattern) => spans().filter((name) => pattern.test(name)).length;
  expect(count(/function absent/)).toBeLessThan(6);
  expect(count(/library -lgone/)).toBeLessThan(4);
  expect(count(/^look ahead$/)).toBeLessThan(30);
});

test('checks that came of a wrong guess are withdrawn', () => {
  const { spans } = profiled(`text = ''
foreach index : range(12)
  if cc.compiles(text + f'int a@index@ = absent;')
    text += f'int b@index@;'
  endif
endforeach
cc.has_header('stdio.h')
cc.has_type('int')`);
  // All twelve passes together guess 78 programs.
  expect(spans().filter((name) => name === 'a program (compile)').length).toBeLessThan(45);
});

test('a wrong guess runs no command and prints nothing', () => {
  const marker = `${scratch()}/ran`;
  const { output } = profiled(`if cc.has_function('absent')
  run_command('touch', '${marker}', check: true)
  message('guessed')
  error('guessed')
endif`);
  expect(existsSync(marker)).toBe(false);
  expect(output).not.toContain('guessed');
});

test('configuring again sees a package that was upgraded or removed', (context) => {
  needs(context, 'pkg-config');
  const packages = scratch({ 'extra.pc': pcFile('extra', 'Version: 1') });
  const body = "message('extra is', dependency('extra', required: false).version())";
  const { build, options, stdout } = profiled(body, { PKG_CONFIG_PATH: packages });
  const again = () => tsconfigure(['regenerate', build], options).stdout;
  expect(stdout).toContain('extra is 1');
  writeTree(packages, { 'extra.pc': pcFile('extra', 'Version: 2') });
  expect(again()).toContain('extra is 2');
  rmSync(`${packages}/extra.pc`);
  expect(again()).toContain('extra is unknown');
});
