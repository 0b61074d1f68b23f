/** The dependencies that are looked for in other ways than by pkg-config alone. */
import { byConfigTool } from './config-tools.ts';
import { appleFrameworks, extraFramework } from './frameworks.ts';
import { byPkgConfig, findPackage } from './pkg-config.ts';
import { pythonFinders } from './python.ts';
import { type Finder, firstOf } from './search.ts';
import { blocks, byCompiler, byLibraries, findLibraries, inLibc, openGl, openMp, threads } from './system.ts';

const calling = (header: string, call: string): Finder =>
  inLibc({ kind: 'links', source: `#include <${header}>\nint main(void) { return !${call}; }` });

const withTool = (program: string): Finder[] => [byPkgConfig(), byConfigTool({ programs: [program] })];

const openSsl = (...libraries: string[]): Finder[] => [
  byPkgConfig(),
  byLibraries({ libraries, header: 'openssl/ssl.h', versionMacro: 'OPENSSL_VERSION_STR' }),
];

const CURSES_LIBRARIES = [
  ['pdcurses', 'pdcurses/curses.h'],
  ['ncursesw', 'ncursesw/ncurses.h'],
  ['ncursesw', 'ncurses.h'],
  ['ncurses', 'ncurses/ncurses.h'],
  ['ncurses', 'ncurses/curses.h'],
  ['ncurses', 'ncurses.h'],
  ['curses', 'curses.h'],
] as const;

const cursesLibrary = byCompiler('system', (search) =>
  firstOf(CURSES_LIBRARIES, ([library, header]) =>
    findLibraries({ ...search, static: false }, { libraries: [library], header, versionMacro: 'NCURSES_VERSION' }),
  ),
);

/** A static libintl leaves its own needs to the program. */
const intlLibrary = byCompiler('system', async (search) => {
  const withIconv = search.static
    ? await findLibraries(search, { libraries: ['intl', 'iconv'], header: 'libintl.h' })
    : undefined;
  return withIconv?.found ? withIconv : findLibraries(search, { libraries: ['intl'], header: 'libintl.h' });
});

const testFramework: Finder = {
  method: 'pkg-config',
  find: (search) => findPackage(search, search.main ? `${search.name}_main` : search.name),
};

/** Its libraries are for writing Valgrind tools; programs want only its headers. */
const valgrind: Finder = {
  method: 'pkg-config',
  async find(search) {
    const finding = await findPackage(search, 'valgrind');
    return finding.found ? { ...finding, linkArgs: [] } : finding;
  },
};

/** By lower-case name; each list is in the order of trying. */
const SPECIAL: Readonly<Record<string, readonly Finder[]>> = {
  appleframeworks: [appleFrameworks],
  atomic: [
    byLibraries({ libraries: ['atomic'], header: 'stdatomic.h' }),
    inLibc({ kind: 'function', name: 'atomic_flag_clear', prefix: '#include <stdatomic.h>' }),
  ],
  blocks: [blocks],
  cups: [
    byPkgConfig(),
    byConfigTool({ programs: ['cups-config'], linkQuery: ['--ldflags', '--libs'] }),
    extraFramework,
  ],
  curses: [
    byPkgConfig('pdcurses', 'ncursesw', 'ncurses', 'curses'),
    byConfigTool({ programs: ['ncursesw6-config', 'ncursesw5-config', 'ncurses6-config', 'ncurses5-config'] }),
    cursesLibrary,
  ],
  dl: [
    inLibc({ kind: 'function', name: 'dlopen', prefix: '#include <dlfcn.h>' }),
    byLibraries({ libraries: ['dl'], header: 'dlfcn.h' }),
  ],
  gl: [byPkgConfig(), openGl],
  gmock: [testFramework],
  gpgme: withTool('gpgme-config'),
  gtest: [testFramework],
  iconv: [calling('iconv.h', 'iconv_open("UTF-8", "ASCII")'), byLibraries({ libraries: ['iconv'], header: 'iconv.h' })],
  intl: [calling('libintl.h', 'gettext("probe")'), intlLibrary],
  libcrypto: openSsl('crypto'),
  libgcrypt: withTool('libgcrypt-config'),
  libssl: openSsl('ssl'),
  libwmf: withTool('libwmf-config'),
  objfw: [
    byConfigTool({
      programs: ['objfw-config'],
      compileQuery: ['--cppflags', '--cflags', '--objcflags'],
      linkQuery: ['--ldflags', '--libs'],
      moduleFlag: '--package',
    }),
  ],
  openmp: [openMp],
  openssl: openSsl('ssl', 'crypto'),
  pcap: [byPkgConfig('libpcap'), byConfigTool({ programs: ['pcap-config'], versionless: true })],
  python3: pythonFinders(),
  sdl2: [...withTool('sdl2-config'), extraFramework],
  threads: [threads],
  valgrind: [valgrind],
  vulkan: [byPkgConfig(), byLibraries({ libraries: ['vulkan'], header: 'vulkan/vulkan.h' })],
  zlib: [byPkgConfig(), byLibraries({ libraries: ['z'], header: 'zlib.h', versionMacro: 'ZLIB_VERSION' })],
};

/** Meson finds these in ways of their own, for languages and toolkits that are not built here. */
export const FOREIGN_DEPENDENCIES: ReadonlySet<string> = new Set(
  'boost coarray cuda diasdk gnustep jdk jni llvm mpi qt4 qt5 qt6 wxwidgets'.split(' '),
);

/** Those that take `language`. */
export const PER_LANGUAGE: ReadonlySet<string> = new Set(['hdf5', 'mpi', 'netcdf', 'openmp']);

export const ORDINARY_FINDERS: readonly Finder[] = [byPkgConfig(), extraFramework];

export const specialFinders = (name: string): readonly Finder[] | undefined =>
  Object.hasOwn(SPECIAL, name) ? SPECIAL[name] : undefined;
