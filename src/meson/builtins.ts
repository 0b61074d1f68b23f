/** Every function and method of the language. */

import { installBuiltins } from './functions/install.ts';
import { languageBuiltins } from './functions/language.ts';
import { testBuiltins } from './functions/tests.ts';
import type { Builtin } from './interpreter/declare.ts';
import { primitiveBuiltins } from './objects/primitives.ts';
import { stringBuiltins } from './objects/strings.ts';

export const BUILTINS: readonly Builtin[] = [
  ...languageBuiltins,
  ...stringBuiltins,
  ...primitiveBuiltins,
  ...testBuiltins,
  ...installBuiltins,
  // END
];
