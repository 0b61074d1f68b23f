/** GLib, and the libraries that belong to no one subsystem. */

import type { Attempt, Check, Condition } from '../../src/configure/declared/types.ts';
import { any, feature, library, STATIC, SYSTEM_TARGET } from './shorthand.ts';

const glibModule = (name: string, when: Condition): Attempt => ({
  when,
  packages: [`${name} >= {set:glib_req_ver|2.48}`],
});

/** Where both are on, the script's last choice of module counts, and that changed when this one came. */
const NO_EXPORT = 'script:gmodule-no-export-2.0';

const IN_CHECKOUT = ['tree:.git', 'set:git_update=yes'];

/** A library that the tree's Makefile builds from a submodule where the system has none. */
function bundled(name: string, probe: Attempt, inTree: Attempt): readonly Attempt[] {
  return [
    { ...probe, when: `!set:${name}=git` },
    {
      ...inTree,
      when: [`!set:${name}=system`, any(`set:${name}=git`, IN_CHECKOUT, `tree:${name}/Makefile`)],
      adds: { SUBDIRS: name },
      files: { [`${name}/.keep`]: '' },
    },
  ];
}

const NEEDS_FDT = any(
  ...['aarch64*', 'arm*', 'ppc*', 'microblaze*', 'mips64el', 'riscv*', 'rx'].map((cpu) => `target:${cpu}-softmmu`),
);

export const LIBRARIES: readonly Check[] = [
  {
    name: 'glib',
    required: true,
    either: [
      glibModule('gmodule-export-2.0', ['modules', any(NO_EXPORT, '!plugins')]),
      glibModule('gmodule-no-export-2.0', ['plugins', '!modules', NO_EXPORT]),
      glibModule('gmodule-2.0', ['plugins', `!${NO_EXPORT}`]),
      glibModule('gthread-2.0', ['!plugins', '!modules']),
    ],
    provides: [
      'GLIB_CFLAGS={glib-static.cflags} {cflags} {glib-cleanup-warning.cflags}',
      'GLIB_LIBS={libs}',
      'GLIB_VERSION={version}',
    ],
    addsAsScript: ['$glib_cflags <- {cflags}', '$glib_libs <- {libs}'],
  },
  {
    name: 'glib-for-this-host',
    applies: 'script:GLIB_SIZEOF_SIZE_T',
    when: 'glib',
    required: true,
    cflags: '{glib.cflags}',
    // The small header is enough, and takes a tenth of the time.
    compiles:
      '#define __GLIB_H_INSIDE__\n#include <glibconfig.h>\n_Static_assert(GLIB_SIZEOF_SIZE_T == __SIZEOF_SIZE_T__, "GLib is for another machine");',
    remedy: "Set PKG_CONFIG_LIBDIR to the folder of the host's own .pc files.",
  },
  {
    name: 'glib-static',
    applies: 'script:-DGLIB_STATIC_COMPILATION',
    when: [STATIC, 'os:windows'],
    cflags: '-DGLIB_STATIC_COMPILATION',
    addsAsScript: ['-DGLIB_STATIC_COMPILATION'],
  },
  { name: 'glib-2-58', packages: ['glib-2.0 >= 2.57.2'] },
  {
    name: 'glib-cleanup-warning',
    applies: 'script:-Wno-unused-function',
    when: ['cc:clang', 'glib', '!glib-2-58'],
    cflags: '-Wno-unused-function',
    addsAsScript: ['CFLAGS: -Wno-unused-function'],
  },
  // Only a GLib that is older than any tree accepts has the attribute that Clang warned of.
  { name: 'glib-attribute-warning', when: false, addsAsScript: ['-Wno-unknown-attributes'] },
  {
    name: 'glib-slices',
    packages: ['glib-2.0 >= 2.75.3'],
    otherwise: { provides: ['HAVE_GLIB_WITH_SLICE_ALLOCATOR'] },
  },
  {
    name: 'glib-programs',
    when: 'glib',
    either: [
      { program: '{pkg:glib-2.0:bindir}/glib-compile-schemas', provides: ['GLIB_BINDIR={pkg:glib-2.0:bindir}'] },
      { provides: ['GLIB_BINDIR={pkg:glib-2.0:prefix}/bin'] },
    ],
  },
  feature('gio', library('GIO'), {
    either: [
      {
        when: 'script:g_dbus_proxy_new_sync',
        packages: ['gio-2.0'],
        functions: ['g_dbus_proxy_new_sync'],
        optionalPackages: ['gio-unix-2.0'],
      },
      { when: '!script:g_dbus_proxy_new_sync', packages: ['gio-2.0'], optionalPackages: ['gio-unix-2.0'] },
    ],
  }),
  {
    name: 'gdbus-codegen',
    // Later scripts offer the program even where the library does not link.
    when: any('gio', ['script:"$gdbus_codegen" != ""', '!set:gio=no']),
    either: [
      {
        packages: ['gio-2.0'],
        program: '{pkg:gio-2.0:gdbus_codegen}',
        provides: ['GDBUS_CODEGEN={pkg:gio-2.0:gdbus_codegen}'],
      },
      { when: '!script:"$gdbus_codegen" != ""', provides: ['GDBUS_CODEGEN='] },
    ],
  },

  {
    name: 'zlib',
    required: true,
    either: [{ packages: ['zlib'] }, { headers: ['zlib.h'], libs: '-lz', functions: ['zlibVersion'] }],
    provides: library('ZLIB'),
    addsAsScript: ['$zlib_cflags <- {cflags}', '$zlib_libs <- {libs}'],
  },
  feature('lzo', library('LZO'), { headers: ['lzo/lzo1x.h'], libs: '-llzo2', functions: ['lzo_version'] }),
  feature('snappy', library('SNAPPY'), {
    headers: ['snappy-c.h'],
    libs: '-lsnappy',
    functions: ['snappy_max_compressed_length'],
  }),
  feature('bzip2', library('BZIP2'), { headers: ['bzlib.h'], libs: '-lbz2', functions: ['BZ2_bzlibVersion'] }),
  feature('lzfse', library('LZFSE'), {
    headers: ['lzfse.h'],
    libs: '-llzfse',
    functions: ['lzfse_decode_scratch_size'],
  }),
  feature('zstd', library('ZSTD'), { packages: ['libzstd >= 1.4.0'] }),

  feature('seccomp', library('SECCOMP'), { packages: ['libseccomp >= 2.3.0'] }),
  feature('cap-ng', library('LIBCAP_NG'), {
    headers: ['cap-ng.h'],
    libs: '-lcap-ng',
    functions: ['capng_capability_to_name'],
  }),
  feature('numa', library('NUMA'), { headers: ['numa.h'], libs: '-lnuma', functions: ['numa_available'] }),
  feature('libpmem', library('LIBPMEM'), { packages: ['libpmem'], addsAsScript: ['$libpmem_cflags <- {cflags}'] }),
  feature('libdaxctl', library('LIBDAXCTL'), {
    packages: ['libdaxctl >= 57'],
    addsAsScript: ['$libdaxctl_cflags <- {cflags}'],
  }),
  feature('libudev', library('LIBUDEV'), { needs: `!${STATIC}`, packages: ['libudev'] }),
  feature('attr', ['CONFIG_ATTR', 'LIBATTR_LIBS={libs}'], {
    either: [
      { headers: ['sys/xattr.h'], functions: ['getxattr', 'setxattr'], when: '!os:darwin' },
      {
        headers: ['sys/types.h', 'attr/xattr.h'],
        libs: '-lattr',
        functions: ['getxattr', 'setxattr'],
        provides: ['CONFIG_LIBATTR'],
        addsAsScript: ['$libattr_libs <- {libs}'],
      },
    ],
  }),

  feature('fdt', library('FDT'), {
    auto: false,
    required: NEEDS_FDT,
    either: [
      { headers: ['libfdt.h'], libs: '-lfdt', functions: ['fdt_check_full'] },
      {
        when: any('tree:dtc/libfdt', 'tree:.git'),
        cflags: '-I{set:source_path}/dtc/libfdt',
        libs: '-L{set:PWD}/dtc/libfdt -lfdt',
        addsAsScript: ['$fdt_cflags <- {cflags}', '$fdt_ldflags <- -L{set:PWD}/dtc/libfdt'],
        adds: { SUBDIRS: 'dtc' },
        files: { 'dtc/Makefile': 'include {set:source_path}/dtc/Makefile\n' },
      },
    ],
  }),
  feature('capstone', library('CAPSTONE'), {
    required: 'set:capstone=system',
    either: bundled(
      'capstone',
      { packages: ['capstone'], addsAsScript: ['--cflags capstone <- {cflags}'] },
      {
        cflags: '-I{set:source_path}/capstone/include',
        libs: '-L{set:PWD}/capstone -lcapstone',
        addsAsScript: ['-I${source_path}/capstone/include'],
      },
    ),
  }),
  {
    name: 'capstone-archive',
    when: ['capstone', '!capstone-of-system'],
    either: [
      { when: 'os:windows', provides: ['LIBCAPSTONE=capstone.lib'] },
      { provides: ['LIBCAPSTONE=libcapstone.a'] },
    ],
  },
  { name: 'capstone-of-system', when: '!set:capstone=git', packages: ['capstone'] },
  { name: 'winsock', when: 'os:windows', libs: '-lws2_32 -liphlpapi' },
  feature('slirp', library('SLIRP'), {
    auto: any(SYSTEM_TARGET, 'set:slirp=git'),
    required: 'set:slirp=system',
    either: bundled(
      'slirp',
      { packages: ['slirp'] },
      {
        cflags: '-I{set:source_path}/slirp/src -I{set:PWD}/slirp/src',
        libs: '-L{set:PWD}/slirp -lslirp {winsock.libs}',
      },
    ),
  }),
  {
    name: 'submodule-builds',
    applies: any('writes:CONFIG_SLIRP', 'writes:CONFIG_FDT', 'writes:CONFIG_CAPSTONE'),
    provides: ['SUBDIRS={set:SUBDIRS}'],
  },
];
