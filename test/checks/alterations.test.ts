import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { alterationsOf, changedDefaults, exportedVariables } from '../../src/configure/checks/alterations.ts';
import { configureProject, needs } from '../support/index.ts';
import { check, pcFile, script, toggle } from './support.ts';

/** A script that leaves its checks to Meson. */
const newer = (body = '') => `#!/bin/sh
pie=""
EXTRA_CFLAGS=""
for opt do
  case "$opt" in
  --extra-cflags=*) EXTRA_CFLAGS="$EXTRA_CFLAGS $optarg" ;;
  --disable-tcg) tcg=disabled ;;
  esac
done
cat << EOF
  --cc=CC    a compiler -of -choice > nowhere
EOF
echo "a message > not a file"
CPU_CFLAGS="-m64"
echo "SRC_PATH=$source_path" >> config-host.mak
echo "[built-in options]" >> $cross
echo "c_args = [$(meson_quote $EXTRA_CFLAGS)]" >> $cross
echo "c_link_args = [$(meson_quote $EXTRA_LDFLAGS)]" >> $cross
echo "[binaries]" >> $cross
echo "c = [$(meson_quote $cc $CPU_CFLAGS)]" >> $cross
meson_option_add -Db_pie=false "-Ddocs=$docs"
${body}
`;

const messages = (text) => alterationsOf({ text, file: 'configure' }).map(({ message }) => message);

test('what every script does is no alteration', () => expect(messages(newer())).toEqual([]));

test.for([
  ['test -n "$x" && EXTRA_CFLAGS="-DBEAM \\\n $EXTRA_CFLAGS"', 'add -DBEAM to EXTRA_CFLAGS'],
  ['EXTRA_LDFLAGS+=" $beam_libs"', 'add $beam_libs to EXTRA_LDFLAGS'],
  ['EXTRA_CFLAGS="$EXTRA_CFLAGS $(beam-config --cflags)"', '$(beam-config)'],
  ['  x86_64) CPU_CFLAGS="-m64 -mavx" ;;', 'add -mavx to CPU_CFLAGS'],
  ['cc="$cc -fno-plt"', 'add -fno-plt to cc'],
  ['echo "c = [$(meson_quote $cc -fno-plt)]" >> $cross', 'add -fno-plt to binaries.c of the machine file'],
  [`echo "beamgen = ['beamgen']" >> "$cross"`, 'set binaries.beamgen of the machine file'],
  ['cat >> $cross << END\n[project options]\nbeam = true\nEND', 'set the option beam'],
  ['meson_option_add "-Dbeam=$beam"', 'set the option beam'],
  ['meson_option_add -Doptimization=3', 'set the option optimization'],
  ['meson_option_parse --enable-wide-beam ""', 'set the option wide_beam'],
  ['$meson setup --buildtype=release "$@"', 'set the option buildtype'],
  ['echo "QEMU_CFLAGS+=-DBEAM" >> $config_host_mak', 'add -DBEAM to QEMU_CFLAGS'],
  ['echo "BEAM=y" >> "$target/config-target.mak"', 'use the file $target/config-target.mak'],
  ['echo "#define BEAM" >beam.h', 'use the file beam.h'],
  ['. "$source_path/beam.sh"', 'use the file $source_path/beam.sh'],
])('%j is named', ([line, named]) => {
  expect(messages(newer(line))).toEqual([expect.stringContaining(named)]);
});

test('a changed default is named until a flag settles it', () => {
  const text = newer().replace('pie=""', 'pie="no"');
  expect(changedDefaults(newer(), 'configure', [])).toEqual([]);
  expect(changedDefaults(text, 'configure', [])).toMatchObject([{ place: { line: 2 }, remedy: /--disable-pie/ }]);
  expect(changedDefaults(text, 'configure', ['--disable-pie'])).toEqual([]);
});

test('an exported variable is named until the environment has it', () => {
  const text = newer('export PKG_CONFIG_PATH=/opt/beam');
  expect(exportedVariables(text, 'configure', {})[0].message).toContain('PKG_CONFIG_PATH');
  expect(exportedVariables(text, 'configure', { PKG_CONFIG_PATH: '' })).toEqual([]);
});

test("a fork's own values for a built-in check's variables are followed, or named", async (context) => {
  needs(context, 'cc', 'pkg-config');
  const files = pcFile('libzstd', '1.5', '-lzstd');
  const layout = { arms: toggle('zstd'), writes: ['CONFIG_ZSTD=y', 'ZSTD_LIBS=$zstd_libs'] };
  const forced = await check(script({ ...layout, body: 'zstd=no\necho "CONFIG_WIN32=y" >> $config_host_mak' }), {
    files,
  });
  expect(forced.variables.CONFIG_ZSTD).toBeUndefined();
  expect(forced.variables.CONFIG_WIN32).toBe('y');

  const body = 'zstd_libs="$zstd_libs -lbeam"\nif wanted; then add_to warn_flags -Wbeam; fi';
  const text = script({ ...layout, body });
  expect((await check(text, { files })).warnings).toEqual(
    ['-lbeam to ZSTD_LIBS', '-Wbeam to warn_flags'].map((name) => expect.stringContaining(name)),
  );
  const extra = [{ name: 'beam', when: 'zstd', accepts: '-Wbeam', provides: ['ZSTD_LIBS={zstd.libs} -lbeam'] }];
  expect(await check(text, { files, extra })).toMatchObject({
    warnings: [],
    variables: { ZSTD_LIBS: '-lzstd -lbeam' },
  });
});

test('a flag that a built-in check adds elsewhere is not taken for its work', async (context) => {
  needs(context, 'cc');
  const text = script({
    defaults: 'if has beamgen; then QEMU_CFLAGS="$QEMU_CFLAGS -DBEAM"; fi',
    body: `if accepts_it; then QEMU_CFLAGS="$QEMU_CFLAGS -Wno-unused-function"; fi
if wanted; then QEMU_LDFLAGS="-lm $QEMU_LDFLAGS"; meson_option_add -Dbeam=true; fi`,
    writes: ['QEMU_CFLAGS=$c', 'QEMU_LDFLAGS=$l', 'export CCACHE_CPP2=y'],
  });
  expect((await check(text)).warnings).toEqual(
    ['option beam', '-DBEAM', '-Wno-unused-function', '-lm'].map((name) => expect.stringContaining(name)),
  );
  const extra = [
    { name: 'quiet', accepts: '-Wno-unused-function', adds: { QEMU_CFLAGS: '{accepted}' } },
    { name: 'beam', adds: { QEMU_LDFLAGS: '-lm' }, addsAsScript: ['-DBEAM'], options: { beam: 'true' } },
  ];
  const { warnings, variables } = await check(text, { extra });
  expect(warnings).toEqual([]);
  expect(variables.QEMU_CFLAGS).toBe('-D_GNU_SOURCE -DBEAM -Wno-unused-function');
});

test("a line of a target's file that hangs on an unknown test is named", async (context) => {
  needs(context, 'cc');
  const text = script({
    body: `if compile_prog; then beam=yes; fi
for target in $target_list; do
  TARGET_BASE_ARCH=toy
  echo "TARGET_TOY=y" >> $config_target_mak
  if test "$beam" = yes; then echo "TARGET_BEAM=y" >> $config_target_mak; fi
done`,
  });
  expect((await check(text)).warnings).toEqual([expect.stringContaining('TARGET_BEAM')]);
  const { warnings, files } = await check(text, { extra: [{ name: 'beam', sets: { beam: 'yes' } }] });
  expect(warnings).toEqual([]);
  expect(files.get('toy-softmmu/config-target.mak')).toContain('TARGET_TOY=y\nTARGET_BEAM=y');
});

test('on a newer tree a declaration does what the warnings name', (context) => {
  needs(context, 'cc', 'ninja', 'python3', 'pkg-config');
  const files = {
    configure: newer(`EXTRA_CFLAGS="$EXTRA_CFLAGS -DBEAM"
echo "beamgen = ['true']" >> $cross
echo "export CCACHE_CPP2=y" >> config-host.mak
echo "TCG_TESTS_TARGETS=$tested" >> config-host.mak`),
    VERSION: '9.9.9\n',
    'configs/targets/toy-softmmu.mak': 'TARGET_ARCH=toy\n',
    'meson_options.txt': "option('tcg', type: 'feature')\n",
    'toy.c': 'int main(void) { return 0; }\n',
    'meson.build': `project('toy', 'c')
message('beamgen', find_program('beamgen', required: false).found())
executable('toy', 'toy.c')
`,
  };
  const plain = configureProject(files, ['--disable-tcg']);
  expect(plain.status, plain.output).toBe(0);
  expect(plain.output.match(/warning: .*/g)).toEqual(
    ['-DBEAM', 'beamgen'].map((name) => expect.stringContaining(name)),
  );
  // This script lists the guest tests whether or not TCG is on.
  expect(readFileSync(join(plain.build, 'config-host.mak'), 'utf8')).toContain('TCG_TESTS_TARGETS=');

  const checks = [{ name: 'beam', adds: { EXTRA_CFLAGS: '-DBEAM' }, machineFile: { 'binaries.beamgen': 'true' } }];
  const declared = configureProject({ ...files, 'tsconfigure.config.json': JSON.stringify({ checks }) });
  expect(declared.output).not.toContain('warning');
  expect(declared.output).toContain('beamgen true');
  expect(readFileSync(join(declared.build, 'compile_commands.json'), 'utf8')).toContain('-DBEAM');
});
