/** Every function and method of the language. */

import { compilerBuiltins } from './compiler/compiler.ts';
import { declarationChecks } from './compiler/declarations.ts';
import { libraryChecks } from './compiler/libraries.ts';
import { programChecks } from './compiler/programs.ts';
import { supportChecks } from './compiler/support.ts';
import { declareBuiltins } from './dependencies/declare.ts';
import { lookupBuiltins } from './dependencies/lookup.ts';
import { dependencyMethods } from './dependencies/methods.ts';
import { overrideBuiltins } from './dependencies/overrides.ts';
import { installBuiltins } from './functions/install.ts';
import { languageBuiltins } from './functions/language.ts';
import { testBuiltins } from './functions/tests.ts';
import type { Builtin } from './interpreter/declare.ts';
import { catalogBuiltins } from './modules/i18n/catalogs.ts';
import { translatedFileBuiltins } from './modules/i18n/files.ts';
import { pkgconfigBuiltins } from './modules/pkgconfig/generate.ts';
import { pythonBuiltins } from './modules/python/installation.ts';
import { pythonPackageBuiltins } from './modules/python/packages.ts';
import { sourceSetBuiltins } from './modules/sourceset.ts';
import { windowsBuiltins } from './modules/windows.ts';
import { primitiveBuiltins } from './objects/primitives.ts';
import { stringBuiltins } from './objects/strings.ts';

export const BUILTINS: readonly Builtin[] = [
  ...languageBuiltins,
  ...stringBuiltins,
  ...primitiveBuiltins,
  ...testBuiltins,
  ...installBuiltins,
  ...compilerBuiltins,
  ...declarationChecks,
  ...programChecks,
  ...supportChecks,
  ...libraryChecks,
  ...declareBuiltins,
  ...dependencyMethods,
  ...overrideBuiltins,
  ...sourceSetBuiltins,
  ...pkgconfigBuiltins,
  ...pythonBuiltins,
  ...pythonPackageBuiltins,
  ...windowsBuiltins,
  ...lookupBuiltins,
  ...catalogBuiltins,
  ...translatedFileBuiltins,
  // END
];
