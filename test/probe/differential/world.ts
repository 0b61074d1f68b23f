/** A sysroot, include folders and library folders that the checks read, and the random changes that are made to them. */
import { copyFileSync, mkdirSync, readdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import fc from 'fast-check';
import { exec, scratch } from '../../support/index.ts';

export const of = (...values) => fc.constantFrom(...values);

/** The versions that each header can have. They are made to trip one another up. */
export const HEADERS = {
  'first.h': [
    '#define FROM_FIRST 1\ntypedef int number;\nstruct pair { int left; };\nint in_one(void);\nint nowhere(void);\n',
    '#pragma once\n#define FROM_FIRST 0x7fffffffffffffff\ntypedef short number;\nint in_one(void);\n',
    '#include "inner.h"\n#include_next <first.h>\n',
  ],
  'inner.h': ['#pragma once\n#define INNER 3\n', '#ifndef INNER\n#define INNER (-4)\n#endif\n', '#error not today\n'],
  'needs-first.h': [
    'number doubled(number value);\n',
    '#include <first.h>\n#include <inner.h>\nnumber doubled(number);\n',
  ],
  'clash.h': ['typedef long number;\nstruct pair { int right; };\n#define in_one in_two\nint in_two(void);\n'],
  'inline.h': [
    'int nowhere(void);\nint in_one(void);\nstatic __inline int wraps(void) { return nowhere(); }\n',
    'int in_two(void);\nstatic int wraps(void) { return in_two(); }\nstatic int old;\n',
    'int nowhere(void);\nint wraps(void) { return nowhere(); }\n',
  ],
  'my-intrin.h': ['int taken(int);\nint in_one(void);\nint nowhere(void);\n', 'int in_one(void);\n'],
  'broken.h': ['#error not for you\n', '__asm__("no_such_instruction r0");\n', '#include <absent.h>\n'],
  'hostile.h': [
    '#define BRACE }\n#define OPEN {\nstruct opaque;\nint old(void) __attribute__((deprecated));\n',
    '#define BRACE __COUNTER__\n#define OPEN __COUNTER__\n#define INNER __LINE__\nvoid old(void) __attribute__((noreturn));\n',
  ],
  'tests.h': [
    '#if __has_include(<sub/deep.h>)\n#define INNER 1\n#endif\n',
    '#define NAME <inner.h>\n#include NAME\n',
    '#define HAS __has_include\n#if HAS(<inner.h>)\n#define INNER 9\n#endif\n',
  ],
  'sub/deep.h': ['#include "../inner.h"\n', '#include "inner.h"\nstruct opaque { char bytes[300]; };\n'],
};

const SHARED = ['-shared', '-fPIC'];
/** Each is built once, by its C text and the flags that link it. An archive has none. */
const BUILDS = {
  'one.a': ['int in_one(void) { return 1; }'],
  'other.a': ['int other(void) { return 1; }'],
  'needy.a': ['int callback(void); int needy(void) { return callback(); }'],
  'needs-two.a': ['int in_two(void); int needy(void) { return in_two(); }'],
  'one.so': ['int in_one(void) { return 1; }', SHARED],
  'two.so': ['int in_two(void) { return 2; }', SHARED],
  'underlinked.so': ['int callback(void); int in_two(void) { return callback(); }', SHARED],
  'dep.so': ['int callback(void) { return 0; }', [...SHARED, '-Wl,-soname,libdep.so.1']],
  'needs-dep.so': ['int callback(void); int in_two(void) { return callback(); }', [...SHARED, 'dep.so']],
  'program.so': ['int in_two(void) { return 2; } int main(void) { return 0; }', ['-fPIE', '-pie']],
};
const TEXTS = { 'script.so': 'INPUT(-lone)\n', 'damaged.so': '\x7fELF and nothing more' };
const LIBRARIES = {
  'libone.a': ['one.a', 'other.a'],
  'libone.so': ['one.so', 'two.so'],
  'libtwo.so': ['two.so', 'underlinked.so', 'needs-dep.so', 'program.so', 'script.so', 'damaged.so'],
  'libneedy.a': ['needy.a', 'needs-two.a'],
  'libdep.so.1': ['dep.so', 'one.so'],
};

const SYSROOT_HEADERS = ['root/usr/local/include', 'root/usr/include', 'root/usr/local/include/TRIPLE'];
const SYSROOT_LIBRARIES = ['root/usr/lib', 'root/usr/local/lib', 'root/opt/dep'];

const placed = (versions, names, folders) =>
  of(...names).chain((name) =>
    fc.record({
      name: fc.constant(name),
      folder: fc.oneof(of('near', 'far'), of('far', ...folders)),
      version: of(...versions[name], undefined),
    }),
  );

/** Mostly of the files that `text` names, and of those that they lead to. */
export function changeFor(text) {
  const headers = Object.keys(HEADERS).filter((name) => text.includes(name));
  const libraries = Object.keys(LIBRARIES).filter((name) => text.includes(`-l${/lib(\w+)/.exec(name)[1]}`));
  const header = (names) => placed(HEADERS, names, SYSROOT_HEADERS).map((file) => ({ header: file }));
  const library = (names) => placed(LIBRARIES, names, SYSROOT_LIBRARIES).map((file) => ({ library: file }));
  return fc.oneof(
    ...(headers.length > 0 ? [{ weight: 6, arbitrary: header(headers) }] : []),
    ...(libraries.length > 0 ? [{ weight: 5, arbitrary: library(libraries) }] : []),
    { weight: 2, arbitrary: header(['inner.h', 'first.h', 'sub/deep.h']) },
    library(['libdep.so.1', 'libone.a']),
    fc.record({ alias: of('inner.h', 'clash.h'), target: of('first.h', 'inner.h'), folder: of('near', 'far') }),
    fc.record({ loaderPath: of('', '/opt/dep\n', 'include ld.so.conf.d/*.conf\n'), included: of('', '/opt/dep\n') }),
    fc.record({ emptied: of('near', 'near', 'root/usr/local') }),
  );
}

function build(folder) {
  for (const [name, [source, flags]] of Object.entries(BUILDS)) {
    const steps = flags
      ? [['gcc', '-xc', '-', '-xnone', ...flags, '-o', name]]
      : [
          ['gcc', '-c', '-fPIC', '-xc', '-', '-o', 'member.o'],
          ['ar', 'crD', name, 'member.o'],
        ];
    for (const step of steps) {
      const { status, output } = exec(step, { cwd: folder, input: step[0] === 'gcc' ? source : undefined });
      if (status !== 0) throw new Error(output);
    }
  }
  return folder;
}

export class World {
  root = scratch();
  #built = build(scratch(TEXTS));
  #triple = exec(['gcc', '-print-multiarch']).stdout.trim();

  constructor() {
    const link = (path) => symlinkSync(path, this.#vacant(`root${path}`));
    for (const name of readdirSync('/usr/include')) link(`/usr/include/${name}`);
    for (const path of ['/lib', '/lib64', '/usr/lib/gcc', `/usr/lib/${this.#triple}`]) link(path);
    this.repair();
  }

  /** Without this, the changes would soon leave little that compiles. */
  repair() {
    this.#vacant('near');
    for (const [name, [version]] of Object.entries(HEADERS)) this.apply({ header: { name, folder: 'far', version } });
    for (const name of ['libone.a', 'libtwo.so', 'libneedy.a'])
      this.apply({ library: { name, folder: 'far', version: LIBRARIES[name][0] } });
  }

  /** The path, with its folder made and nothing at it. */
  #vacant(relative) {
    const path = `${this.root}/${relative.replace('TRIPLE', this.#triple)}`;
    mkdirSync(dirname(path), { recursive: true });
    rmSync(path, { force: true, recursive: true });
    return path;
  }

  apply({ header, library, alias, target, folder, loaderPath, included, emptied }) {
    const file = header ?? library;
    if (file) {
      const path = this.#vacant(`${file.folder}/${file.name}`);
      if (header?.version) writeFileSync(path, header.version);
      if (library?.version) copyFileSync(`${this.#built}/${library.version}`, path);
    } else if (alias) {
      if (alias !== target) symlinkSync(target, this.#vacant(`${folder}/${alias}`));
    } else if (emptied) this.#vacant(emptied);
    else {
      writeFileSync(this.#vacant('root/etc/ld.so.conf'), loaderPath);
      writeFileSync(this.#vacant('root/etc/ld.so.conf.d/more.conf'), included);
    }
  }
}
