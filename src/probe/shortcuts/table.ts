/**
 * The one table of what the shortcuts are known to be exact for. A compiler, linker, flag or helper that is not here
 * gets none of them. Before adding a row, draw it in test/probe/differential and run the long form.
 */
import type { LinkerId } from '../types.ts';

/**
 * - `cache`: the answer is kept, since all that the run reads can be listed.
 * - `shared-flags`: several flags are tested in one run.
 * - `shared-source`: several checks are one program, and a cross build's number is read from its object file.
 * - `shared-link`: several programs, functions or libraries are tested in one link.
 */
export const SHORTCUTS = ['cache', 'shared-flags', 'shared-source', 'shared-link'] as const;
export type Shortcut = (typeof SHORTCUTS)[number];

const SHARING: readonly Shortcut[] = ['shared-flags', 'shared-source', 'shared-link'];

/** The shortcuts that something rules out, and the end of a sentence that starts with its name. */
export interface Limit {
  readonly shortcuts: readonly Shortcut[];
  readonly because: string;
}

export interface FlagRule {
  /** Separated by white space. `*` stands for any text. */
  readonly flags: string;
  /** The step of a one-command build that reads the flag. */
  readonly step: 'compile' | 'link' | 'both';
  /** The flag takes a value, joined to it or as the next word. A `path` is watched, as a file or as a folder. */
  readonly value?: 'text' | 'path';
  /** It can make the driver use other programs or built-in folders; `by-processor` not for `ONE_LIBRARY_FAMILIES`. */
  readonly choosesToolchain?: 'always' | 'by-processor';
  readonly limit?: Limit;
}

/** Families whose toolchains have one set of libraries for all processors of an ABI. */
export const ONE_LIBRARY_FAMILIES: readonly string[] = ['x86', 'x86_64', 'aarch64', 's390x'];

export const UNKNOWN_FLAG: Limit = { shortcuts: SHORTCUTS, because: 'is not in the table of known flags' };

export const FATAL_WARNINGS: Limit = {
  shortcuts: ['shared-source'],
  because: "lets one check's code decide whether another's compiles",
};

const switches = (names: string): string => names.replace(/\S+/g, '-f$& -fno-$&');

const X86_FEATURES = '-mcx16 -mpopcnt -mbmi -mbmi2 -maes -mpclmul -mmmx -msse* -mssse3 -mavx* -mfma -mf16c -mneeded';

/** The first row that matches counts. */
export const DRIVER_FLAGS: readonly FlagRule[] = [
  {
    flags: '-flto -flto=* -ffat-lto-objects -fwhole-program',
    step: 'both',
    limit: { shortcuts: SHORTCUTS, because: 'moves code generation into the link' },
  },
  {
    flags: '-specs --specs --config',
    step: 'both',
    value: 'text',
    choosesToolchain: 'always',
    limit: { shortcuts: SHORTCUTS, because: 'brings in flags from a file' },
  },
  {
    flags: '-B',
    step: 'both',
    value: 'text',
    choosesToolchain: 'always',
    limit: { shortcuts: SHORTCUTS, because: 'can bring in programs, headers and spec files' },
  },
  {
    flags: '-fsanitize=* -fopenmp*',
    step: 'both',
    limit: { shortcuts: SHORTCUTS, because: 'makes the compiler read files that it does not list' },
  },
  {
    flags: '-framework',
    step: 'link',
    value: 'text',
    limit: { shortcuts: SHORTCUTS, because: 'makes the linker read files that it does not list' },
  },
  // These name folders in ways of their own, which the rows for -I and -L would misread.
  { flags: '-I- -I=* -I$* -L=* -L$* -F=* -isystem-* -include-*', step: 'both', limit: UNKNOWN_FLAG },
  { flags: '-isystem=* -isystem$* -iquote=* -iquote$* -idirafter=* -idirafter$*', step: 'both', limit: UNKNOWN_FLAG },

  { flags: '-D -U', step: 'compile', value: 'text' },
  { flags: '-I -isystem -iquote -idirafter', step: 'compile', value: 'path' },
  {
    flags: '-include -imacros',
    step: 'compile',
    value: 'text',
    limit: { shortcuts: SHARING, because: 'puts unknown code into each program' },
  },
  { flags: '-L', step: 'link', value: 'path' },
  { flags: '-l', step: 'link', value: 'text' },
  { flags: '-F -iframework', step: 'both', value: 'path' },

  // More code can only add to these errors, and each points at its line.
  {
    flags: `-Werror=format -Werror=format-security -Werror=implicit-function-declaration -Werror=implicit-int
      -Werror=implicit -Werror=int-conversion -Werror=incompatible-pointer-types -Werror=return-type -Werror=date-time
      -Werror=attributes -Werror=unknown-warning-option -Werror=ignored-optimization-argument`,
    step: 'compile',
  },
  { flags: '-Werror=unused-command-line-argument -Wno-unused-command-line-argument -Qunused-arguments', step: 'both' },
  {
    flags: '-Werror -Werror=* -Werror-* -pedantic-errors',
    step: 'both',
    limit: FATAL_WARNINGS,
  },
  {
    flags: '-w -Wfatal-errors -fmax-errors=* -ferror-limit=*',
    step: 'both',
    limit: { shortcuts: SHARING, because: 'hides messages that tell checks apart' },
  },
  { flags: '-Wno-error -Wno-error=* -Wunused-command-line-argument -Weverything', step: 'both' },
  { flags: '-dM', step: 'compile', limit: { shortcuts: SHARING, because: 'changes what is printed' } },
  { flags: '-Wa,--noexecstack', step: 'compile' },
  { flags: '-W*,*', step: 'both', limit: UNKNOWN_FLAG },
  { flags: '-W* -pedantic -ansi -std=* -pipe -O -O0 -O1 -O2 -O3 -Os -Oz -Og', step: 'compile' },
  { flags: '-g -g0 -g1 -g2 -g3 -ggdb* -gdwarf* -grecord-gcc-switches', step: 'compile' },
  // Colours are taken out of all messages.
  {
    flags: `-fdiagnostics-color -fdiagnostics-color=* -fno-diagnostics-color -fmessage-length=0
      ${switches('color-diagnostics')} -fdiagnostics-show-option`,
    step: 'compile',
  },
  {
    flags: `${switches(`strict-aliasing strict-overflow wrapv common builtin pic PIC pie PIE plt omit-frame-pointer
        asynchronous-unwind-tables unwind-tables stack-clash-protection delete-null-pointer-checks signed-char
        unsigned-char function-sections data-sections semantic-interposition gcse rtti permissive ms-extensions
        tree-vectorize inline optimize-sibling-calls`)}
      -fno-builtin-* -ffreestanding -fvisibility=* -fvisibility-inlines-hidden -fcf-protection -fcf-protection=*
      -ftrivial-auto-var-init=* -fzero-call-used-regs=* -fzero-init-padding-bits=* -fstrict-flex-arrays=*
      -ffile-prefix-map=* -fdebug-prefix-map=* -fmacro-prefix-map=*`,
    step: 'compile',
  },
  {
    flags: `${X86_FEATURES} -mfpmath=* -mno-omit-leaf-frame-pointer -momit-leaf-frame-pointer -mtls-dialect=*
      -mbranch-protection=* -mbackchain -mms-bitfields -mno-ms-bitfields`,
    step: 'compile',
  },
  { flags: `-pthread -fstack-protector* -fno-stack-protector ${switches('exceptions link-libatomic')}`, step: 'both' },

  {
    flags: '-march=native* -mcpu=native* -mtune=native',
    step: 'both',
    limit: { shortcuts: ['cache'], because: 'depends on the processor' },
  },
  { flags: '-mtune=*', step: 'both' },
  { flags: '-march=* -mcpu=* -mfpu=* -marm -mthumb', step: 'both', choosesToolchain: 'by-processor' },
  {
    flags: `-m16 -m31 -m32 -mx32 -m64 -mabi=* -mfloat-abi=* -msoft-float -mlittle-endian -mbig-endian -nostdinc -nostdinc++
      -nostdlibinc -stdlib=* --target=* --gcc-toolchain=/* --gcc-install-dir=/* -resource-dir=/* -mmacosx-version-min=*`,
    step: 'both',
    choosesToolchain: 'always',
  },
  { flags: '-target -arch -isysroot --sysroot', step: 'both', value: 'text', choosesToolchain: 'always' },
  { flags: '-fuse-ld=* --ld-path=*', step: 'link', choosesToolchain: 'always' },

  { flags: '-static -static-pie -pie -no-pie -rdynamic -s -static-libgcc -static-libstdc++', step: 'link' },
  {
    flags: '-shared -r -nostdlib -nostartfiles -nodefaultlibs -mwindows -mconsole',
    step: 'both',
    limit: { shortcuts: ['shared-link'], because: 'changes what a link needs' },
  },
];

/** The words after `-Wl,`. */
export const LINKER_FLAGS: readonly FlagRule[] = [
  { flags: '-rpath-link -rpath', step: 'link', value: 'text' },
  {
    flags: `-zrelro -znorelro -znow -zlazy -znoexecstack -zdefs -znodelete -zpack-relative-relocs -zseparate-code
      --start-group --end-group --as-needed --no-as-needed --allow-shlib-undefined --no-undefined --export-dynamic -E
      --warn-common --sort-common --build-id --build-id=* --hash-style=* --enable-new-dtags
      --disable-new-dtags -O1 -O2 -Bsymbolic -Bsymbolic-functions --dynamicbase --nxcompat --no-seh --high-entropy-va`,
    step: 'link',
  },
  {
    flags: '--fatal-warnings',
    step: 'link',
    limit: { shortcuts: ['shared-link'], because: "lets one library hide another's fault" },
  },
  {
    flags: '--gc-sections --whole-archive --no-whole-archive -Bstatic -Bdynamic -zmuldefs',
    step: 'link',
    limit: { shortcuts: ['shared-link'], because: 'changes what a link takes in' },
  },
  {
    flags: '--version-script --dynamic-list -exported_symbols_list',
    step: 'link',
    value: 'path',
    limit: { shortcuts: ['shared-link'], because: 'treats symbols by name' },
  },
];

/** The words after `-Wp,`. */
export const PREPROCESSOR_FLAGS: readonly FlagRule[] = [{ flags: '-D -U', step: 'compile', value: 'text' }];

/** Words that are no flags. */
export const OPERANDS: readonly FlagRule[] = [
  { flags: '*.a *.so *.so.* *.lib *.dll', step: 'link' },
  { flags: '*.o', step: 'link', limit: { shortcuts: SHARING, because: 'puts unknown code into each program' } },
];

/**
 * Tested flags that neither need another nor hide another's fault, and so can be tested together. Where any warning
 * is fatal, only those of the first kind are.
 */
export const INDEPENDENT_FLAGS = {
  /** Any other `-Wname` too, except those of `ENTANGLED_WARNINGS`. */
  warnings: '-W*',
  others: `-D_* -U_* ${switches('strict-aliasing strict-overflow common wrapv omit-frame-pointer')}
    -fstack-protector-strong -fvisibility=hidden -ftrivial-auto-var-init=zero -fzero-call-used-regs=used-gpr`,
  x86: '-mcx16 -mpopcnt -mbmi -mbmi2 -msse2 -mavx -mavx2',
  linker: `-Wl,-z,relro -Wl,-z,now -Wl,-z,nodelete -Wl,--warn-common -Wl,--no-undefined -Wl,--sort-common -Wl,-O1
    -Wl,-Bsymbolic-functions -Wl,--dynamicbase -Wl,--nxcompat -Wl,--no-seh -Wl,--high-entropy-va`,
} as const;

export const ENTANGLED_WARNINGS = {
  /** They are about the command line itself, or turn warnings into errors. */
  always: '*,* *error* *everything* *unknown-warning* *command-line* *ignored-optimization* *option-ignored*',
  /** GCC warns that a `-Wformat-x` is ignored while `-Wformat` is off. */
  whereFormatIsFatal: '-Wformat* -Wno-format* -Wall -Wno-all',
  /** A later level replaces an earlier one, and with it the warnings. */
  whereAnyIsFatal: '*=*',
} as const;

export const UNKNOWN_LINKER: Limit = { shortcuts: SHORTCUTS, because: 'is not a known linker' };

/** Linkers whose messages and lists of files are understood. */
export const KNOWN_LINKERS: Readonly<Partial<Record<LinkerId, readonly Limit[]>>> = {
  'ld.bfd': [],
  'ld.gold': [],
  'ld.lld': [],
  'ld.mold': [{ shortcuts: ['cache'], because: 'does not list the linker scripts that it reads' }],
};

/** Launchers that can pose as the compiler, and that the probes' environment turns into a plain `exec`. */
export const KNOWN_LAUNCHERS: readonly string[] = ['ccache', 'distcc', 'icecc'];

const ADDS_FLAGS: Limit = { shortcuts: SHORTCUTS, because: 'changes what the compiler runs' };
const ADDS_CODE: Limit = { shortcuts: ['cache'], because: 'puts unknown code into the compiler' };

/** Variables that rule out shortcuts when they are set. */
export const LIMITING_VARIABLES: Readonly<Record<string, Limit>> = {
  CCC_OVERRIDE_OPTIONS: ADDS_FLAGS,
  GCC_COMPARE_DEBUG: ADDS_FLAGS,
  GCC_EXEC_PREFIX: ADDS_FLAGS,
  COMPILER_PATH: ADDS_FLAGS,
  LD_PRELOAD: ADDS_CODE,
  DYLD_INSERT_LIBRARIES: ADDS_CODE,
};

/**
 * Text that is in a program's own file, and not in a shim or launcher of the same name. Only these programs have their
 * output kept. Clang is known by what it says it would run.
 */
export const GCC_MARKS: readonly string[] = ['Using built-in specs'];
export const KNOWN_HELPERS: readonly { readonly names: string; readonly marks: readonly string[] }[] = [
  { names: 'ninja*', marks: ['ninja_required_version'] },
  { names: 'python*', marks: ['Py_BytesMain', 'Py_Main'] },
  { names: '*gdb*', marks: ['GNU gdb'] },
  { names: 'ar ar.exe *-ar *-ar.exe *-ar-*', marks: ['emulation options', 'LLVM Archiver'] },
  { names: 'ld ld.* *-ld *-ld.*', marks: ['Supported emulations'] },
  { names: '*cc* *++*', marks: GCC_MARKS },
  { names: '*windres*', marks: ['--use-temp-file'] },
  { names: 'bison', marks: ['GNU Bison'] },
  { names: 'bash', marks: ['GNU bash, version'] },
];
