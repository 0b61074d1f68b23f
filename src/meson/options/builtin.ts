import type { OptionDeclaration, OptionSection, OptionType, OptionValue } from './types.ts';

type Row = Omit<OptionDeclaration, 'section'>;

function option(type: OptionType, name: string, value: OptionValue, description: string, more?: Partial<Row>): Row {
  return { name, type, description, default: value, ...more };
}

/** The first choice is the default. */
function combo(name: string, choices: readonly [string, ...string[]], description: string, value = choices[0]): Row {
  return option('combo', name, value, description, { choices });
}

function section(name: OptionSection, rows: readonly Row[]): OptionDeclaration[] {
  return rows.map((row) => ({ ...row, section: name }));
}

export const FEATURE_STATES = ['enabled', 'disabled', 'auto'] as const;

/** What each `buildtype` stands for. */
export const BUILD_TYPES: Readonly<Record<string, { optimization: string; debug: boolean }>> = {
  plain: { optimization: 'plain', debug: false },
  debug: { optimization: '0', debug: true },
  debugoptimized: { optimization: '2', debug: true },
  release: { optimization: '3', debug: false },
  minsize: { optimization: 's', debug: true },
};

/** The options that every project has, whatever its languages. */
export const BUILTIN_OPTIONS: readonly OptionDeclaration[] = [
  ...section('core', [
    option('feature', 'auto_features', 'auto', 'State of the features that are left on auto', {
      choices: FEATURE_STATES,
    }),
    combo('backend', ['ninja'], 'Build tool to write files for'),
    combo(
      'buildtype',
      ['plain', 'debug', 'debugoptimized', 'release', 'minsize', 'custom'],
      'Preset for debug and optimization',
      'debug',
    ),
    option('boolean', 'debug', true, 'Compile with debug information'),
    combo('default_library', ['shared', 'static', 'both'], 'What library() builds'),
    combo('default_both_libraries', ['shared', 'static', 'auto'], 'Which half of both_libraries() is linked'),
    option('umask', 'install_umask', 0o022, 'Permission bits removed from installed files'),
    combo('layout', ['mirror'], 'Layout of the build directory'),
    combo('namingscheme', ['classic', 'platform'], 'How library files are named'),
    combo('optimization', ['plain', '0', 'g', '1', '2', '3', 's'], 'Optimization level', '0'),
    option('boolean', 'prefer_static', false, 'Look for static libraries first'),
    option('boolean', 'strip', false, 'Strip binaries when installing'),
    combo('unity', ['on', 'off', 'subprojects'], 'Compile several sources as one', 'off'),
    option('integer', 'unity_size', 4, 'Sources in each unity file', { min: 2 }),
    combo('warning_level', ['0', '1', '2', '3', 'everything'], 'How many compiler warnings are on', '1'),
    option('boolean', 'werror', false, 'Make compiler warnings errors'),
    combo(
      'wrap_mode',
      ['default', 'nofallback', 'nodownload', 'forcefallback', 'nopromote'],
      'How subprojects are fetched and used',
    ),
    option('array', 'force_fallback_for', [], 'Dependencies or subprojects that always come from a subproject'),
    option('boolean', 'pkgconfig.relocatable', false, 'Write .pc files relative to their own directory'),
    option('integer', 'python.bytecompile', 0, 'Optimization level of installed bytecode; -1 for none', {
      min: -1,
      max: 2,
    }),
    combo('python.install_env', ['auto', 'prefix', 'system', 'venv'], 'Python environment to install into', 'prefix'),
    option('string', 'python.platlibdir', '', 'Directory for Python extension modules'),
    option('string', 'python.purelibdir', '', 'Directory for Python sources'),
    option('boolean', 'python.allow_limited_api', true, "Let extension modules use Python's limited API"),
    option('array', 'pkg_config_path', [], 'More directories of .pc files', { perMachine: true }),
    option('array', 'cmake_prefix_path', [], 'Prefixes of CMake packages; no effect, as CMake is never asked', {
      perMachine: true,
    }),
  ]),
  ...section('backend', [
    option('integer', 'backend_max_links', 0, 'Links that may run at once; 0 for no limit', { min: 0 }),
  ]),
  ...section('directory', [
    option('string', 'prefix', '/usr/local', 'Root of the installation'),
    option('string', 'bindir', 'bin', 'Programs'),
    option('string', 'datadir', 'share', 'Data files'),
    option('string', 'includedir', 'include', 'Headers'),
    option('string', 'infodir', 'share/info', 'Info pages'),
    option('string', 'libdir', 'lib', 'Libraries'),
    option('string', 'licensedir', '', 'Licence files'),
    option('string', 'libexecdir', 'libexec', 'Helper programs'),
    option('string', 'localedir', 'share/locale', 'Translations'),
    option('string', 'localstatedir', 'var', 'State of this machine'),
    option('string', 'mandir', 'share/man', 'Manual pages'),
    option('string', 'sbindir', 'sbin', 'System programs'),
    option('string', 'sharedstatedir', 'com', 'State shared between machines'),
    option('string', 'sysconfdir', 'etc', 'Configuration files'),
  ]),
  ...section('test', [
    option('boolean', 'errorlogs', true, 'Print the output of failed tests'),
    option('boolean', 'stdsplit', true, "Keep a test's stdout and stderr apart"),
  ]),
  ...section('base', [
    option('boolean', 'b_asneeded', true, 'Link only the libraries that are used'),
    option('boolean', 'b_bitcode', false, 'Embed Apple bitcode'),
    combo('b_colorout', ['auto', 'always', 'never'], 'Colour in compiler messages', 'always'),
    option('boolean', 'b_coverage', false, 'Record coverage'),
    option('boolean', 'b_lto', false, 'Optimize at link time'),
    combo('b_lto_mode', ['default', 'thin'], 'Kind of link-time optimization'),
    option('integer', 'b_lto_threads', 0, 'Threads for link-time optimization'),
    option('boolean', 'b_lundef', true, 'Refuse undefined symbols when linking'),
    combo('b_ndebug', ['true', 'false', 'if-release'], 'Turn assertions off', 'false'),
    option('boolean', 'b_pch', true, 'Use precompiled headers'),
    combo('b_pgo', ['off', 'generate', 'use'], 'Profile-guided optimization'),
    option('boolean', 'b_pie', false, 'Build position-independent programs'),
    option('array', 'b_sanitize', [], 'Sanitizers to build with'),
    option('boolean', 'b_staticpic', true, 'Build position-independent static libraries'),
    option('boolean', 'b_thinlto_cache', false, 'Cache the work of thin LTO'),
    option('string', 'b_thinlto_cache_dir', '', 'Directory of the thin LTO cache'),
    combo(
      'b_vscrt',
      ['from_buildtype', 'static_from_buildtype', 'none', 'md', 'mdd', 'mt', 'mtd'],
      "Visual Studio's C library; no effect on GCC and Clang",
    ),
  ]),
];

const withGnu = (standards: string): string[] => {
  const strict = standards.split(' ');
  return [...strict, ...strict.map((name) => `gnu${name.slice(1)}`)];
};
const C_STANDARDS = [
  'none',
  ...withGnu('c89 c9x c90 c99 c1x c11 c17 c18 c2x c23 c2y'),
  ...['1990', '199409', '1999', '2011', '2017', '2018'].map((year) => `iso9899:${year}`),
];
const CPP_STANDARDS = ['none', ...withGnu('c++98 c++03 c++0x c++11 c++1y c++14 c++1z c++17 c++2a c++20 c++23 c++26')];
const WINDOWS_LIBRARIES = 'kernel32 user32 gdi32 winspool shell32 ole32 oleaut32 uuid comdlg32 advapi32'
  .split(' ')
  .map((name) => `-l${name}`);

function languageOptions(
  language: string,
  standards: readonly string[],
  more: readonly Row[] = [],
): OptionDeclaration[] {
  const rows = [
    option('array', `${language}_args`, [], `More arguments for the ${language} compiler`, { words: true }),
    option('array', `${language}_link_args`, [], `More arguments for the ${language} linker`, { words: true }),
    option('standard', `${language}_std`, 'none', `Language standard for ${language}`, { choices: standards }),
    ...more,
  ];
  return section(
    'compiler',
    rows.map((row) => ({ ...row, perMachine: true })),
  );
}

const windowsLibraries = (language: string): Row =>
  option('array', `${language}_winlibs`, WINDOWS_LIBRARIES, 'Libraries that every Windows binary links');

/** The options that a language brings, by language. */
export const LANGUAGE_OPTIONS: ReadonlyMap<string, readonly OptionDeclaration[]> = new Map([
  ['c', languageOptions('c', C_STANDARDS, [windowsLibraries('c')])],
  [
    'cpp',
    languageOptions('cpp', CPP_STANDARDS, [
      combo('cpp_eh', ['none', 'default', 'a', 's', 'sc'], 'Kind of C++ exception handling', 'default'),
      option('boolean', 'cpp_rtti', true, 'Keep run-time type information'),
      option('boolean', 'cpp_debugstl', false, 'Use the checked standard library'),
      windowsLibraries('cpp'),
    ]),
  ],
  ['objc', languageOptions('objc', C_STANDARDS)],
  ['objcpp', languageOptions('objcpp', CPP_STANDARDS)],
]);

/** Languages that Meson has and tsconfigure does not build. */
export const OTHER_LANGUAGES: ReadonlySet<string> = new Set(
  'cs cuda cython d fortran java linearasm masm nasm rust swift vala'.split(' '),
);

/** Whether a name lies in the space that Meson keeps for its base, backend and compiler options. */
export function hasReservedPrefix(name: string): boolean {
  const prefix = /^([a-z]+)_/.exec(name)?.[1] ?? '';
  return prefix === 'b' || prefix === 'backend' || LANGUAGE_OPTIONS.has(prefix) || OTHER_LANGUAGES.has(prefix);
}
