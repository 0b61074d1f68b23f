/** What scripts set that is no check's business: tools, targets, submodules and guest toolchains. */

const words = (text: string): ReadonlySet<string> => new Set(text.trim().split(/\s+/));

/** Variables of config-host.mak that the configure stage writes by itself. */
export const FRAME_VARIABLES = words(`
  SRC_PATH TARGET_DIRS SUBDIRS ROMS EXESUF CONFIG_DEFAULT_TARGETS TCG_TESTS_TARGETS LD_I386_EMULATION
  GIT GIT_SUBMODULES GIT_SUBMODULES_ACTION GIT_UPDATE
  MAKE INSTALL INSTALL_DIR INSTALL_DATA INSTALL_PROG INSTALL_LIB MESON NINJA GENISOIMAGE GDB HAVE_GDB_BIN ENGINE RUNC
  PYTHON MKVENV_ENSUREGROUP SPHINX_BUILD BUILD_DOCS CONTAINER_ENGINE RUST_TARGET_TRIPLE TCG_TESTS_WITH_COMPILERS
  CC HOST_CC CXX OBJCC AR ARFLAGS AS CCAS CPP OBJCOPY LD RANLIB NM PKG_CONFIG WINDRES STRIP
`);

/** Settings that the script reads only to choose submodules, or to name them in a message. */
export const FRAME_SETTINGS = words('capstone fdt slirp vfio_user_server');

/** Meson options that the configure stage decides by itself. */
export const FRAME_OPTIONS = words('docs sphinx_build');

/** Flags that some scripts list in their help, and then refuse. */
export const INERT_FLAGS = ['--efi-aarch64='];
