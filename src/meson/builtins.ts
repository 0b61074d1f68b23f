/** Every function and method of the language. */
import type { Builtin } from './interpreter/declare.ts';

export const BUILTINS: readonly Builtin[] = [
  // END
];
