/** Every function and method of the language. */

import { languageBuiltins } from './functions/language.ts';
import type { Builtin } from './interpreter/declare.ts';
import { primitiveBuiltins } from './objects/primitives.ts';
import { stringBuiltins } from './objects/strings.ts';

export const BUILTINS: readonly Builtin[] = [
  ...languageBuiltins,
  ...stringBuiltins,
  ...primitiveBuiltins,
  // END
];
