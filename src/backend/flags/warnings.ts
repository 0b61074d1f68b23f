/** The flags of each `warning_level`. */
import type { Compiler, Language } from '../../probe/types.ts';

/** GCC has no `-Weverything`. These stand in for it, by the major release that has them all. */
const GCC_WARNINGS: Readonly<Record<Language | 'all', Readonly<Record<number, string>>>> = {
  all: {
    5: `array-bounds=2 cast-qual conversion date-time disabled-optimization double-promotion float-equal
      format-signedness format=2 inline logical-op missing-declarations missing-include-dirs multichar normalized=nfc
      packed padded redundant-decls shadow stack-protector strict-aliasing=3 strict-overflow=5 suggest-attribute=const
      suggest-attribute=format suggest-attribute=noreturn suggest-attribute=pure switch-default switch-enum trampolines
      undef uninitialized unsafe-loop-optimizations unused-macros vector-operation-performance vla write-strings`,
    6: 'duplicated-cond null-dereference shift-negative-value shift-overflow=2 unused-const-variable=2',
    7: 'alloc-zero alloca duplicated-branches format-overflow=2 format-truncation=2 stringop-overflow=3',
    8: 'cast-align=strict suggest-attribute=cold suggest-attribute=malloc',
    9: 'attribute-alias=2',
    10: 'analyzer-too-complex arith-conversion',
    12: 'bidi-chars=ucn openacc-parallelism trivial-auto-var-init',
  },
  c: {
    5: 'bad-function-cast c++-compat init-self missing-prototypes nested-externs old-style-definition strict-prototypes',
  },
  cpp: {
    5: `abi-tag conditionally-supported ctor-dtor-privacy effc++ noexcept non-virtual-dtor old-style-cast
      overloaded-virtual sign-promo strict-null-sentinel suggest-final-methods suggest-final-types suggest-override
      useless-cast zero-as-null-pointer-constant`,
    6: 'multiple-inheritance placement-new=2 virtual-inheritance',
    7: 'aligned-new=all noexcept-type register',
    8: 'catch-value=3 extra-semi',
    9: 'deprecated-copy-dtor redundant-move',
    10: 'comma-subscript mismatched-tags redundant-tags volatile',
    11: 'deprecated-enum-enum-conversion deprecated-enum-float-conversion invalid-imported-macros',
  },
  objc: { 5: 'assign-intercept selector strict-selector-match undeclared-selector' },
  objcpp: { 5: 'assign-intercept selector strict-selector-match undeclared-selector' },
};

const LEVELS = [[], ['-Wall', '-Winvalid-pch'], ['-Wextra'], ['-Wpedantic']];

export function warningFlags({ id, language, version }: Compiler, level: string): string[] {
  if (level !== 'everything') return LEVELS.slice(0, Number(level) + 1).flat();
  if (id === 'clang') return ['-Weverything'];
  const more = [GCC_WARNINGS.all, GCC_WARNINGS[language]]
    .flatMap((table) => Object.entries(table))
    .filter(([since]) => Number(since) <= Number.parseInt(version, 10))
    .flatMap(([, names]) => names.split(/\s+/));
  return [...LEVELS.flat(), ...more.map((name) => `-W${name}`)];
}
