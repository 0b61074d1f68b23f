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
import { argumentBuiltins } from './functions/arguments.ts';
import { configureFileBuiltins } from './functions/configure-file.ts';
import { devenvBuiltins } from './functions/devenv.ts';
import { fileBuiltins } from './functions/files.ts';
import { findProgramBuiltins } from './functions/find-program.ts';
import { installBuiltins } from './functions/install.ts';
import { languageBuiltins } from './functions/language.ts';
import { manifestBuiltins } from './functions/manifest.ts';
import { optionBuiltins } from './functions/options.ts';
import { projectBuiltins } from './functions/project.ts';
import { runCommandBuiltins } from './functions/run-command.ts';
import { scriptBuiltins } from './functions/scripts.ts';
import { subprojectBuiltins } from './functions/subproject.ts';
import { summaryBuiltins } from './functions/summary.ts';
import { testBuiltins } from './functions/tests.ts';
import type { Builtin } from './interpreter/declare.ts';
import { fsBuiltins } from './modules/fs.ts';
import { girBuiltins } from './modules/gnome/gir.ts';
import { catalogBuiltins } from './modules/i18n/catalogs.ts';
import { translatedFileBuiltins } from './modules/i18n/files.ts';
import { keyvalBuiltins } from './modules/keyval.ts';
import { pkgconfigBuiltins } from './modules/pkgconfig/generate.ts';
import { pythonBuiltins } from './modules/python/installation.ts';
import { pythonPackageBuiltins } from './modules/python/packages.ts';
import { python3Builtins } from './modules/python/python3.ts';
import { rustBuiltins } from './modules/rust.ts';
import { sourceSetBuiltins } from './modules/sourceset.ts';
import { windowsBuiltins } from './modules/windows.ts';
import { configurationDataBuiltins } from './objects/configuration-data.ts';
import { environmentBuiltins } from './objects/environment.ts';
import { featureBuiltins } from './objects/feature.ts';
import { machineBuiltins } from './objects/machine.ts';
import { mesonBuiltins } from './objects/meson.ts';
import { primitiveBuiltins } from './objects/primitives.ts';
import { programBuiltins } from './objects/program.ts';
import { stringBuiltins } from './objects/strings.ts';
import { customBuiltins } from './targets/custom.ts';
import { buildTargetBuiltins } from './targets/functions.ts';
import { generatorBuiltins } from './targets/generator.ts';
import { includeBuiltins } from './targets/includes.ts';
import { targetMethods } from './targets/methods.ts';
import { structuredSourceBuiltins } from './targets/other-languages.ts';
import { preprocessBuiltins } from './targets/preprocess.ts';
import { vcsTagBuiltins } from './targets/vcs-tag.ts';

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
  ...projectBuiltins,
  ...optionBuiltins,
  ...argumentBuiltins,
  ...fileBuiltins,
  ...findProgramBuiltins,
  ...runCommandBuiltins,
  ...scriptBuiltins,
  ...subprojectBuiltins,
  ...summaryBuiltins,
  ...configureFileBuiltins,
  ...featureBuiltins,
  ...environmentBuiltins,
  ...configurationDataBuiltins,
  ...programBuiltins,
  ...mesonBuiltins,
  ...machineBuiltins,
  ...fsBuiltins,
  ...keyvalBuiltins,
  ...rustBuiltins,
  ...includeBuiltins,
  ...customBuiltins,
  ...vcsTagBuiltins,
  ...generatorBuiltins,
  ...buildTargetBuiltins,
  ...targetMethods,
  ...structuredSourceBuiltins,
  ...preprocessBuiltins,
  ...manifestBuiltins,
  ...devenvBuiltins,
  ...python3Builtins,
  ...girBuiltins,
];
