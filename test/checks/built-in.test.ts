import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeEach, expect, test } from 'vitest';
import { CHECKS } from '../../build-defs/checks/index.ts';
import { Catalogue } from '../../src/configure/checks/catalogue.ts';
import { Outline } from '../../src/configure/checks/outline.ts';
import { checkSchema } from '../../src/configure/declared/schema.ts';
import { needs, writeTree } from '../support/index.ts';
import { check, errorsOf, pcFile, script, toggle } from './support.ts';

beforeEach((context) => needs(context, 'cc', 'pkg-config'));

test('the built-in checks have the form of declared ones, distinct names and no circle', () => {
  for (const one of CHECKS) expect(checkSchema.safeParse(one).error, one.name).toBeUndefined();
  expect(new Catalogue(new Outline('configure', script()), [], CHECKS).all).toHaveLength(CHECKS.length);
});

test('a tree gets the variables that its script writes, and no others', async (context) => {
  context.skip(process.platform !== 'linux');
  const writes = ['CONFIG_DUP3', 'CONFIG_FIEMAP', 'HAVE_STRUCT_STAT_ST_ATIM', 'CONFIG_IOVEC', 'HAVE_OPENPTY'];
  const absent = ['HAVE_OPTRESET', 'CONFIG_KCOV', 'CONFIG_MACHINE_BSWAP_H', 'CONFIG_PTHREAD_SETNAME_NP_WO_TID'];
  const all = [...writes, ...absent, 'CONFIG_PTHREAD_SETNAME_NP_W_TID'].map((name) => `${name}=y`);
  const { variables, reason, warnings } = await check(script({ writes: all }));
  expect(Object.keys(variables).sort()).toEqual([...writes, 'CONFIG_POSIX', 'CONFIG_PTHREAD_SETNAME_NP_W_TID'].sort());
  expect(reason('kcov')).toMatchObject({
    found: false,
    variables: ['CONFIG_KCOV'],
    text: 'there is no header sys/kcov.h',
  });
  expect(reason('optreset').detail).toContain('optreset');
  expect(warnings).toEqual([]);
});

const LIBRARIES = script({
  arms: ['zstd', 'libiscsi', 'lzfse', 'vhost-kernel', 'vhost-scsi'].map((name) => toggle(name)).join(''),
  writes: [
    'CONFIG_ZSTD=y',
    'ZSTD_LIBS=$l',
    'CONFIG_LIBISCSI=y',
    'CONFIG_LZFSE=y',
    'CONFIG_VHOST_KERNEL=y',
    'CONFIG_VHOST_SCSI=y',
  ],
});
const PACKAGES = { ...pcFile('libzstd', '1.5.0', '-lzstd'), ...pcFile('libiscsi', '1.8.0') };

test('flags, versions and reasons of libraries', async () => {
  const found = await check(LIBRARIES, { files: PACKAGES, args: ['--disable-vhost-kernel'] });
  expect(found.variables).toEqual({ CONFIG_POSIX: 'y', CONFIG_ZSTD: 'y', ZSTD_LIBS: '-lzstd' });
  expect(found.reason('libiscsi').text).toBe('libiscsi is version 1.8.0, and 1.9.0 or later is needed');
  expect(found.reason('vhost-scsi')).toMatchObject({ flag: '--disable-vhost-kernel', needs: ['vhost-kernel'] });
  expect(found.checks.flags()).toContainEqual({ flag: '--enable-zstd', help: `squeeze it; don't "quote" (this` });
  expect(['--enable-zstd', '--enable-lzo'].map((arg) => found.checks.claims(arg))).toEqual([true, false]);
  const off = await check(LIBRARIES, { files: PACKAGES, args: ['--enable-zstd', '--disable-zstd'] });
  expect(off.reason('zstd')).toMatchObject({ found: false, text: '--disable-zstd was given' });
});

test('all that is missing is named in one run, without what follows from it', async () => {
  const args = ['--enable-libiscsi', '--enable-lzfse', '--enable-zstd', '--enable-vhost-kernel', '--enable-vhost-scsi'];
  const errors = await errorsOf(check(LIBRARIES, { args, os: 'freebsd' }));
  expect(errors.map(({ message, requirement }) => [message, requirement?.kind])).toEqual([
    ['--enable-lzfse cannot be met: there is no header lzfse.h', 'header'],
    ['--enable-zstd cannot be met: pkg-config has no libzstd', 'pkg-config'],
    ['--enable-vhost-kernel cannot be met: the host system is freebsd', undefined],
    ['--enable-libiscsi cannot be met: pkg-config has no libiscsi', 'pkg-config'],
  ]);
});

test("a static GLib without one of its archives names that archive, and not GLib's word size", async () => {
  const text = script({ body: '# GLIB_SIZEOF_SIZE_T', writes: ['GLIB_LIBS=$l'] });
  const files = pcFile('gthread-2.0', '2.70', '-lno-such-archive');
  expect(await errorsOf(check(text, { files, args: ['--static'] }))).toMatchObject([
    { requirement: { kind: 'static-library', name: 'no-such-archive' } },
  ]);
});

test('a function of a library counts only if it links', async () => {
  const writes = ['CONFIG_GLUSTERFS=y', 'CONFIG_GLUSTERFS_FTRUNCATE_HAS_STAT=y'];
  const files = {
    'pc/glusterfs-api.pc': 'Name: g\nDescription: g\nVersion: 7\nCflags: -I${pcfiledir}\n',
    'pc/glusterfs/api/glfs.h':
      'typedef int glfs_fd_t; int glfs_ftruncate(int *, long, void *, void *); void *glfs_new(const char *);',
  };
  const { variables } = await check(script({ writes }), { files });
  expect(variables).toEqual({ CONFIG_POSIX: 'y', CONFIG_GLUSTERFS: 'y' });
});

test("defaults, the host's table and the Meson command line are the script's own", async () => {
  const text = script({
    defaults: `default_feature=
for opt do case "$opt" in --without-default-features) default_feature=no ;; esac; done
if check_define __linux__; then targetos=Linux; else targetos=MINGW32; fi
vdi=\${default_feature:-yes}
sdl=auto
case $targetos in MINGW32*) prefix=/qemu; pie=no ;; esac`,
    arms: `${toggle('vdi')}${toggle('sdl', 'sdl', ['enabled', 'disabled'])}
  --enable-quick) meson_option_add -Doptimization=3; meson_option_parse --disable-slow "" ;;
  --enable-uuid) echo "obsolete" ;;`,
    writes: ['CONFIG_VDI=y'],
    meson: '-Dsdl=$sdl -Db_pie=$(if test "$pie" = yes; then echo true; else echo false; fi) -Ddocs=auto -Dwhen=$(date)',
  });
  const linux = await check(text, { args: ['--prefix=/a b$c', '--disable-sdl', '--enable-quick', '--enable-uuid'] });
  expect(linux.options).toEqual({
    prefix: '/a b$c',
    libdir: '/a b$c/lib',
    sdl: 'disabled',
    b_pie: 'true',
    optimization: '3',
  });
  expect(linux.mesonOptions).toContainEqual({ name: 'sdl', value: 'disabled', flag: '--disable-sdl' });
  expect([linux.forwardedFlags, linux.variables.CONFIG_VDI]).toEqual([['--disable-slow'], 'y']);
  expect(linux.warnings).toEqual([
    expect.stringContaining('--enable-uuid has no effect'),
    expect.stringContaining('option when'),
  ]);
  const windows = await check(text, { os: 'windows', args: ['--without-default-features'] });
  expect([windows.options, windows.variables]).toEqual([
    { prefix: '/qemu', libdir: '/qemu/lib', sdl: 'auto', b_pie: 'false' },
    {},
  ]);
});

test('flags go into the lists where, and in the order that, the script adds them', async () => {
  const text = script({
    body: `add_to warn_flags -Wundef
add_to nowarn_flags -Wno-such-warning
if has_flag; then QEMU_CFLAGS="$QEMU_CFLAGS $flag"; fi
if found; then QEMU_CFLAGS="$QEMU_CFLAGS $libpmem_cflags"; fi
QEMU_CFLAGS="$QEMU_CFLAGS -DALWAYS"
if found; then QEMU_CFLAGS="$zlib_cflags $QEMU_CFLAGS"; fi
if has c++; then update_cxxflags; fi`,
    defaults: 'QEMU_CFLAGS="-Wstrict-prototypes $QEMU_CFLAGS"',
    writes: ['QEMU_CFLAGS=$c', 'QEMU_CXXFLAGS=$c', 'CONFIG_ZLIB=y', 'CONFIG_LIBPMEM=y'],
  });
  const { variables, warnings } = await check(text, { files: { ...pcFile('zlib', '1'), ...pcFile('libpmem', '1') } });
  expect(variables.QEMU_CFLAGS).toBe('-I/opt/zlib -Wstrict-prototypes -D_GNU_SOURCE -Wundef -I/opt/libpmem -DALWAYS');
  expect(variables.QEMU_CXXFLAGS).toMatch(/^-D__STDC_LIMIT_MACROS .* -I\/opt\/zlib -D_GNU_SOURCE -Wundef /);
  expect(warnings).toEqual([]);
});

test('lists of audio drivers and trace back ends', async () => {
  const text = script({
    defaults: 'audio_drv_list="try-pa oss"\ntrace_backends=log\ntrace_file=trace',
    arms: '--audio-drv-list=*) audio_drv_list="$optarg" ;;\n--enable-trace-backends=*) trace_backends="$optarg" ;;',
    body: 'echo "PULSE_LIBS=$p" >> $config_host_mak',
    writes: ['CONFIG_AUDIO_DRIVERS=$a', 'TRACE_BACKENDS=$t', 'CONFIG_TRACE_SIMPLE=y', 'CONFIG_TRACE_FILE=$f'],
  });
  const args = ['--audio-drv-list=sdl,try-pa,try-alsa', '--enable-trace-backends=simple,nop'];
  expect((await check(text, { args, files: pcFile('alsa', '1') })).variables).toEqual({
    CONFIG_POSIX: 'y',
    CONFIG_AUDIO_DRIVERS: 'sdl alsa',
    CONFIG_AUDIO_SDL: 'y',
    CONFIG_AUDIO_ALSA: 'y',
    PULSE_LIBS: '',
    TRACE_BACKENDS: 'simple,nop',
    CONFIG_TRACE_SIMPLE: 'y',
    CONFIG_TRACE_FILE: '"trace-" FMT_pid',
  });
  expect(await errorsOf(check(text, { args: ['--audio-drv-list=pa'] }))).toMatchObject([
    { requirement: { name: 'libpulse' } },
  ]);
  expect(await errorsOf(check(text, { args: ['--audio-drv-list=horn'] }))).toMatchObject([
    { message: expect.stringContaining('names horn'), remedy: expect.stringContaining('alsa, pa') },
  ]);
});

test('a wrong coroutine back end, and flags that exclude each other', async () => {
  const text = script({
    defaults: 'modules=no',
    arms: `--with-coroutine=*) coroutine="$optarg" ;;\n${toggle('modules')}`,
    writes: ['CONFIG_COROUTINE_BACKEND=$c', 'CONFIG_MODULES=y'],
  });
  expect((await check(text, { args: ['--with-coroutine=sigaltstack'] })).variables.CONFIG_COROUTINE_BACKEND).toBe(
    'sigaltstack',
  );
  const errors = await errorsOf(check(text, { args: ['--with-coroutine=fibers', '--static', '--enable-modules'] }));
  expect(errors.map(({ message }) => message)).toEqual([
    '--enable-modules cannot be met: --static was given',
    expect.stringContaining('--with-coroutine=fibers'),
  ]);
});

test("each target's makefile comes from the script's tables", async () => {
  const text = script({
    defaults: 'kvm=yes\ntcg=yes',
    arms: `${toggle('kvm')}${toggle('tcg')}--target-list=*) target_list=$optarg ;;`,
    body: `supported_kvm_target() { probe; }
supported_target() { probe; }
for target in $target_list; do
  target_name=$(echo $target | cut -d- -f1)
  case "$target_name" in
  x86_64) TARGET_BASE_ARCH=i386 ;;
  toy) TARGET_BASE_ARCH=toy; echo "TARGET_ABI32=y" >> $config_target_mak ;;
  *) error_exit "unknown" ;;
  esac
  echo "TARGET_$(upper $target_name)=y" >> $config_target_mak
  if supported_kvm_target $target; then echo "CONFIG_KVM=y" >> $config_target_mak; fi
  disas_config $(upper $TARGET_BASE_ARCH) # config-all-disas.mak
done`,
  });
  const targets = ['toy-softmmu', 'x86_64-softmmu'];
  const { files } = await check(text, { targets });
  const lines = (name) => files.get(name).trim().split('\n').slice(1);
  expect(lines('toy-softmmu/config-target.mak')).toEqual(['TARGET_ABI32=y', 'TARGET_TOY=y', 'CONFIG_TOY_DIS=y']);
  expect(lines('x86_64-softmmu/config-target.mak')).toEqual(['TARGET_X86_64=y', 'CONFIG_KVM=y', 'CONFIG_I386_DIS=y']);
  expect(lines('config-all-disas.mak')).toEqual(['CONFIG_TOY_DIS=y', 'CONFIG_I386_DIS=y']);
  expect((await check(text, { targets, args: ['--disable-tcg'] })).variables.TARGET_DIRS).toBe('x86_64-softmmu');
  await expect(check(text, { targets, args: ['--disable-tcg', '--target-list=x'] })).rejects.toThrow(
    'can run toy-softmmu',
  );
  await expect(check(text, { targets: ['new-softmmu'] })).rejects.toThrow('no entry for the target new-softmmu');
});

test("the targets' macros are poisoned where the script does that", async () => {
  const { session, finish } = await check(script({ body: 'sort -u > config-poison.h' }));
  writeTree(session.buildDir, { 'a-config-target.h': '#define TARGET_B 1\n#define CONFIG_TCG 1\n#define TARGET_A\n' });
  finish();
  expect(readFileSync(join(session.buildDir, 'config-poison.h'), 'utf8')).toBe(
    '#pragma GCC poison TARGET_A\n#pragma GCC poison TARGET_B\n',
  );
});

test('a compiler older than the script allows is refused', async () => {
  const text = script({ body: 'error_exit "at least GCC v99.1 or Clang v99.1 (or XCode Clang v99.1)"' });
  await expect(check(text)).rejects.toThrow('99.1 or later');
});
