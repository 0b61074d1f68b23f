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

/** Settings that the script reads only to choose submodules and downloads, to skip a test, or to name a directory. */
export const FRAME_SETTINGS = words('capstone fdt slirp vfio_user_server pypi zlib confsuffix');

/** Meson options that the configure stage decides by itself. */
export const FRAME_OPTIONS = words('docs sphinx_build');

/** Flags that some scripts list in their help, and then refuse. */
export const INERT_FLAGS = ['--efi-aarch64='];

/** The script's variables in which checks gather flags. */
export const FLAG_LISTS = words('QEMU_CFLAGS QEMU_LDFLAGS QEMU_INCLUDES CFLAGS LIBS libs_qga libs_tools');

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
