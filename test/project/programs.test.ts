import { readFileSync, statSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { runUtility, withoutEnv } from '../../src/meson/programs/utilities.ts';
import { exec, needs, scratch, tsconfigure, writeTree } from '../support/index.ts';
import { accepted, acceptedByMeson, project, refused } from './support.ts';

const TOOL = '#!/bin/sh\necho "tool 2.4.1 $A|$B|$1|$MESON_SUBDIR"\necho oops >&2\nexit ${STATUS:-0}\n';

test('find_program() and run_command() answer as in Meson', (context) => {
  needs(context, 'meson', 'sh');
  const result = accepted(
    project(
      `tool = find_program('absent', 'tool', dirs: meson.current_source_dir() / 'bin', version: '>=2.4')
      assert(tool.version() == '2.4.1' and tool.full_path().endswith('/bin/tool'))
      assert(not find_program('bin/tool', version: '>3', required: false).found())
      assert(is_disabler(find_program('absent', required: false, disabler: true)))
      assert(run_command(find_program('plain.sh'), check: true).stdout() == 'plain\\n')
      meson.override_find_program('renamed', files('bin/tool'))
      assert(find_program('renamed').full_path() == tool.full_path())
      subdir('sub')`,
      {
        'bin/tool': TOOL,
        // Not executable, since it is no string.
        'plain.sh': new TextEncoder().encode('#!/bin/sh\necho plain\n'),
        'sub/meson.build': `env = environment({'A': ['1', '2']}, separator: '+')
          other = env
          other.prepend('A', '0')
          env.append('B', 'b', 'c')
          env.set('STATUS', '3')
          ran = run_command(tool, 'x y', env: env, check: false)
          assert(ran.stdout() == 'tool 2.4.1 1+2|a:b:c|x y|sub\\n', ran.stdout())
          assert(ran.returncode() == 3 and ran.stderr() == 'oops\\n')
          assert(run_command(tool, capture: false, check: true).stdout() == '')`,
      },
    ),
    [],
    { env: { B: 'a' } },
  );
  acceptedByMeson(result, [], { env: { B: 'a' } });
});

test.for([
  [`find_program('no-such-program')`, /"no-such-program" was not found/],
  [`find_program('tool', version: '>3')`, /version 2.4.1 is installed, but >3 is needed/],
  [`find_program('tool', dirs: 'bin')`, /takes absolute paths/],
  [`run_command('tool', env: 'STATUS=4', check: true)`, /failed with status 4.*oops/s],
  [`t = find_program('tool')\nmeson.override_find_program('tool', t)`, /already been found/],
  [`e = environment('A=1')\ne.unset('A')`, /already set/],
  [`meson.add_postconf_script('sh', '-c', 'exit 2')`, /postconf script failed with status 2/],
  [`files('toll')`, /does not exist.*Did you mean tool/s],
])('%s is refused', ([text, message], context) => {
  needs(context, 'sh');
  refused(project(text, { tool: TOOL }), message);
});

test('the usual utilities need not be installed', (context) => {
  needs(context, 'ninja');
  const path = scratch();
  symlinkSync(exec(['sh', '-c', 'command -v ninja']).stdout.trim(), join(path, 'ninja'));
  const { build } = accepted(
    project(
      `file = meson.current_build_dir() / 'a/b/file'
      run_command('mkdir', '-p', meson.current_build_dir() / 'a/b', check: true)
      run_command('env', 'X=1', 'touch', file, check: true)
      assert(run_command('env', 'X=1', 'absent', check: false).returncode() == 127)
      run_command('chmod', 'a+x', file, check: true)
      assert(run_command('head', 'VERSION', check: true).stdout() == '1.2\\n')
      assert(run_command('nproc', check: true).stdout().strip().to_int() > 0)`,
      { VERSION: '1.2\n' },
    ),
    [],
    { env: { PATH: path } },
  );
  expect(statSync(join(build, 'a/b/file')).mode & 0o111).toBe(0o111);
});

test.for([
  ['chmod', 'u=rx,go-r', 'f'],
  ['chmod', '750', 'f'],
  ['chmod', '+x', 'f'],
  ['head', '-n', '2', 'f'],
  ['head', '-n1', 'f'],
  ['head', '-3', 'f'],
  ['head', 'f'],
  ['cat', 'f', 'f'],
  ['echo', 'a', 'b c'],
])('%s %s does what the real one does', (command, context) => {
  needs(context, command[0]);
  const [ours, theirs] = [0, 1].map(() => scratch({ f: `${'line\n'.repeat(11)}end` }));
  expect(runUtility({ command, cwd: ours, env: {} }).stdout).toBe(exec(command, { cwd: theirs }).stdout);
  expect(statSync(join(ours, 'f')).mode).toBe(statSync(join(theirs, 'f')).mode);
});

test('any other use of a utility is left to the real one', () => {
  const call = (...command) => ({ command, cwd: scratch({ f: '' }), env: {} });
  for (const words of [
    'chmod -R a+x f',
    'chmod g+s f',
    'head -c 1 f',
    'head none',
    'mkdir f',
    'touch a/b',
    'echo -n a',
  ]) {
    expect(runUtility(call(...words.split(' '))), words).toBeUndefined();
  }
  expect(withoutEnv(call('env', '-i', 'x')).command).toEqual(['env', '-i', 'x']);
  expect(withoutEnv(call('env', 'A=b=c', 'x', 'B=1'))).toMatchObject({ command: ['x', 'B=1'], env: { A: 'b=c' } });
});

test('postconf scripts see the finished directory, and devenv has the added variables', (context) => {
  needs(context, 'sh');
  const { build } = accepted(
    project(`meson.add_postconf_script('sh', '-c', 'ls build.ninja > $MESON_BUILD_ROOT/seen')
      meson.add_devenv({'EXTRA': 'new'}, method: 'append', separator: ',')`),
  );
  expect(readFileSync(join(build, 'seen'), 'utf8')).toBe('build.ninja\n');
  const shown = tsconfigure(['meson', 'devenv', '-C', build, '--', 'sh', '-c', 'echo $EXTRA $MESON_PROJECT_NAME'], {
    env: { EXTRA: 'old' },
  });
  expect(shown.output).toBe('old,new p\n');
});

test('the fs and keyval modules answer as in Meson', (context) => {
  needs(context, 'meson');
  const result = accepted(
    project(
      `fs = import('fs')
      assert(fs.exists('d') and fs.is_dir('d') and fs.is_file('d/a.tar.gz') and not fs.is_symlink('d'))
      assert([fs.name('x/a.b.c'), fs.stem('x/a.b.c'), fs.parent('x/a'), fs.parent('a')] == ['a.b.c', 'a.b', 'x', '.'])
      assert(fs.replace_suffix('x.y/a.b', '.c') == 'x.y/a.c' and fs.replace_suffix('x.y/.a', '.c') == 'x.y/.a.c')
      assert(fs.parent(files('d/a.tar.gz')) == 'd' and fs.is_samepath('none/../d', 'd') and not fs.is_absolute('d'))
      assert(fs.size('d/a.tar.gz') == 3 and fs.hash('d/a.tar.gz', 'md5') == '900150983cd24fb0d6963f7d28e17f72')
      assert(fs.read('wide', encoding: 'utf-16') == 'é\\n' and fs.expanduser('~/x') == '/home/me/x')
      assert(import('keyval').load('values') == {'A': 'b=c', 'EMPTY': '', 'Q': '"x"'})`,
      {
        'd/a.tar.gz': 'abc',
        wide: Buffer.from('\ufeffé\r\n', 'utf16le'),
        values: '# NO=1\nA=1\n A = b=c # why\nplain\nEMPTY=\nQ="x"',
      },
    ),
    [],
    { env: { HOME: '/home/me' } },
  );
  acceptedByMeson(result, [], { env: { HOME: '/home/me' } });
  refused(project(`import('fs').read(configure_file(output: 'a', configuration: {}))`), /in the build tree/);
});

test('fs.copyfile() copies once, and again after a change', (context) => {
  needs(context, 'ninja');
  const { source, build } = accepted(project(`import('fs').copyfile('a', 'b')`, { a: 'one' }));
  const ninja = () => exec(['ninja'], { cwd: build }).stdout;
  ninja();
  expect(ninja()).toContain('no work to do');
  writeTree(source, { a: 'two' });
  ninja();
  expect(readFileSync(join(build, 'b'), 'utf8')).toBe('two');
});

test('the summary lines up its sections', () => {
  const { stdout } = accepted({
    'meson.build': `project('p', version: '1.0')
      summary({'on': true, 'many items': ['a', 2]}, section: 'One', bool_yn: true)
      summary({'joined': ['a', 'b', disabler()]}, list_sep: ', ')`,
  });
  expect(stdout.replace(/ +:/g, ':').replace(/ {8,}/g, '\t')).toContain(
    'p 1.0\n\n  One\n    on: YES\n    many items: a\n\t2\n\n    joined: a, b, NO\n',
  );
  refused(project(`summary('a', 1)\nsummary({'a': 2})`), /already has the key 'a'/);
});
