/** Bounds on input, far above real use, so that a runaway file is refused quickly. See docs/reliability.md. */
export const LIMITS = {
  inputFileBytes: 16 * 1024 * 1024,
  /** Brackets and blocks inside one another. */
  nesting: 200,
  /** Operators, or method calls and indexes, one after the other. */
  chain: 2000,
  /** `subdir()`, `subproject()`, Kconfig `source` and `.mak` `include`. */
  includeDepth: 100,
  /** Characters of a string, and items of an array or range. */
  valueLength: 32 * 1024 * 1024,
  /** Of a product. */
  integerBits: 2 * 1024 * 1024,
} as const;
