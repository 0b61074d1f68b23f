/** What scripts set that is no check's business: tools, targets, submodules and guest toolchains. */

const words = (text: string): ReadonlySet<string> => new Set(text.trim().split(/\s+/));

/** Variables of config-host.mak that the configure stage writes by itself. */
export const FRAME_VARIABLES = words(`
  SRC_PATH TARGET_DIRS SUBDIRS ROMS EXESUF CONFIG_DEFAULT_TARGETS TCG_TESTS_TARGETS LD_I386_EMULATION
  GIT GIT_SUBMODULES GIT_SUBMODULES_ACTION GIT_UPDATE
  MAKE INSTALL INSTALL_DIR INSTALL_DATA INSTALL_PROG INSTALL_LIB MESON NINJA GENISOIMAGE GDB HAVE_GDB_BIN ENGINE RUNC
  PYTHON MKVENV_ENSUREGROUP SPHINX_BUILD BUILD_DOCS CONTAINER_COMMAND CONTAINER_ENGINE RUST_TARGET_TRIPLE TCG_TESTS_WITH_COMPILERS
  CC HOST_CC CXX OBJCC AR ARFLAGS AS CCAS CPP OBJCOPY LD RANLIB NM PKG_CONFIG WINDRES STRIP
  QEMU_GA_MANUFACTURER QEMU_GA_DISTRO QEMU_GA_VERSION
`);

/** Variables that no host needs any more. ccache has compiled the original source by default since its release 3.3. */
export const NEEDLESS_VARIABLES: ReadonlySet<string> = new Set(['export CCACHE_CPP2']);

/** Settings that the script reads only to choose submodules and downloads, to skip a test, or to name a directory. */
export const FRAME_SETTINGS = words('capstone fdt slirp vfio_user_server pypi zlib confsuffix');

/** Meson options that the configure stage decides by itself. */
export const FRAME_OPTIONS = words('docs sphinx_build');

/** Flags that some scripts list in their help, and then refuse. */
export const INERT_FLAGS = ['--efi-aarch64='];

/** The script's variables in which checks gather flags. */
export const FLAG_LISTS = words('QEMU_CFLAGS QEMU_LDFLAGS QEMU_INCLUDES CFLAGS LIBS libs_qga libs_tools');

/** Words that a script adds to one list in several branches. Any other word that comes again is a fork's. */
export const REPEATED_WORDS = ['$flag', '-Wl,$flag', '-fPIE', '-fno-pie', '$zlib_libs'];

/** Libraries that scripts name where the built-in checks ask pkg-config, or that only a submodule needs. */
export const FALLBACK_LIBRARIES = words('-lgpg-error -lurcu-bp -lxenguest -lws2_32 -liphlpapi');

/** Lists that depend only on flags and the host CPU, so that the script's own table gives them. */
export const TABLED_LISTS = words('QEMU_INCLUDES');

/** QEMU_CXXFLAGS is these macros, and QEMU_CFLAGS without these warnings. */
export const CXX_MACROS = ['-D__STDC_LIMIT_MACROS', '-D__STDC_CONSTANT_MACROS', '-D__STDC_FORMAT_MACROS'];
export const C_ONLY_WARNINGS = words(`
  -Wmissing-prototypes -Wnested-externs -Wold-style-declaration -Wold-style-definition -Wredundant-decls
  -Wstrict-prototypes
`);

/** Headers that can all be included together, in this order. Names from them are looked for in one compile. */
export const SYSTEM_HEADERS = words(`
  sys/types.h stdlib.h string.h unistd.h fcntl.h signal.h time.h getopt.h poll.h sched.h pthread.h semaphore.h syslog.h
  malloc.h ucontext.h utmpx.h byteswap.h sys/auxv.h sys/epoll.h sys/eventfd.h sys/inotify.h sys/ioctl.h sys/mman.h
  sys/prctl.h sys/random.h sys/sendfile.h sys/socket.h sys/stat.h sys/syscall.h sys/sysmacros.h sys/timerfd.h
  sys/timex.h sys/uio.h sys/xattr.h linux/falloc.h linux/fs.h linux/fiemap.h linux/futex.h linux/if_alg.h linux/ip.h
  linux/keyctl.h linux/membarrier.h linux/rtnetlink.h linux/usbdevice_fs.h linux/vm_sockets.h
`);

const X86_GUESTS = ['i386-softmmu on *', 'x86_64-softmmu on *'];

/** For trees that write config-target.mak: the check of each accelerator, and each `TARGET on HOST-CPU` that it serves. */
export const ACCELERATORS: Readonly<Record<string, readonly string[]>> = {
  kvm: [
    ...['i386', 'x86_64', 'x32'].flatMap((cpu) => [`i386-softmmu on ${cpu}`, `x86_64-softmmu on ${cpu}`]),
    ...['arm', 'aarch64', 's390x'].map((cpu) => `${cpu}-softmmu on ${cpu}`),
    'mips*-softmmu on mips',
    'ppc*-softmmu on ppc',
    'ppc*-softmmu on ppc64',
    'ppc64-softmmu on ppc64le',
  ],
  xen: X86_GUESTS,
  hax: X86_GUESTS,
  whpx: X86_GUESTS,
  hvf: ['x86_64-softmmu on *'],
};

/** Entries of the machine files that the configure stage decides by itself. */
export const MACHINE_KEYS = words(`
  c cpp objc python rust rustdoc ar dlltool nm pkgconfig pkg-config ranlib readelf sdl2-config strip widl windmc windres
  c_args cpp_args objc_args c_link_args cpp_link_args objc_link_args link_language bindgen_clang_arguments
  system cpu cpu_family endian werror smbd qemu_ga_distro qemu_ga_manufacturer qemu_ga_version
`);

/** What the configure stage knows of the words that a script gives its compilers, their flags and its libraries. */
export const STAGE_WORDS = words(`
  $optarg $CFLAGS $CXXFLAGS $OBJCFLAGS $LDFLAGS $CPU_CFLAGS $EXTRA_CFLAGS $EXTRA_CXXFLAGS $EXTRA_OBJCFLAGS $EXTRA_LDFLAGS
  $cc $cxx $objcc $host_cc $CC $CXX $cross_prefix -lbz2 -llzfse
  -Wbitwise -Wno-transparent-union -Wno-old-initializer -Wno-non-pointer-null
`);

/** The flags that select a host CPU. */
export const CPU_FLAG = /^-(?:m(?:31|32|64|x32|cx16|v8plus|cpu=ultrasparc|(?:big|little)(?:-endian)?)$|sMEMORY64=)/;

/** Meson options that scripts pass on from a variable, and whole settings that they spell out. */
export const PASSED_OPTIONS = words(`
  b_lto bindir capstone cfi docs fdt fuzzing_engine gdb prefix qemu_suffix rust slirp smbd tcg vfio_user_server
  auto_features=disabled b_lto=true b_pie=false default_devices=false default_devices=true optimization=0 plugins=true
  prefer_static=true werror=true wrap_mode=nodownload cross_file native_file
  --enable-debug-graph-lock --enable-debug-mutex --enable-debug-tcg
`);

/** Files that scripts write or read in, as they spell them, whose work the configure stage does. */
export const STAGE_FILES = words(`
  config-host.mak config-all-disas.mak config-poison.h config.log config.status GNUmakefile Makefile.prereqs
  build.ninja.stamp $config_host_mak $config_mak $config_target_mak $cross $native $makefile $iotests_common_env
  $ld64_symbols contrib/plugins/$config_host_mak tests/tcg/$config_host_mak
  $source_path/scripts/meson-buildoptions.sh $source_path/scripts/rust-to-clang-target.sh
`);

/** From QEMU 8.2: the default that the configure stage assumes for each setting, then the flags that override it. */
export const STAGE_DEFAULTS: ReadonlyMap<string, readonly string[]> = new Map([
  ['bsd_user', ['', '--enable-bsd-user', '--disable-bsd-user']],
  ['cfi', ['false', '--enable-cfi', '--disable-cfi']],
  ['default_feature', ['', '--without-default-features']],
  ['docs', ['auto', '--enable-docs', '--disable-docs']],
  ['download', ['enabled', '--enable-download', '--disable-download']],
  ['linux_user', ['', '--enable-linux-user', '--disable-linux-user']],
  ['pie', ['', '--enable-pie', '--disable-pie']],
  ['plugins', ['$default_feature', '--enable-plugins', '--disable-plugins']],
  ['static', ['no', '--static']],
  ['system', ['yes', '--enable-system', '--disable-system']],
  ['target_list', ['', '--target-list']],
  ['target_list_exclude', ['', '--target-list-exclude']],
  ['tcg', ['auto', '--enable-tcg', '--disable-tcg']],
]);
