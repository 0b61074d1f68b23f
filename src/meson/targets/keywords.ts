/** The keyword arguments of each kind of build target. */

import { LANGUAGES } from '../../graph/suffixes.ts';
import type { Language } from '../../probe/types.ts';
import { dependencyType } from '../dependencies/dependency.ts';
import { NAMED_FILE } from '../functions/files.ts';
import { installModeType } from '../functions/install-mode.ts';
import type { KeywordArguments } from '../interpreter/declare.ts';
import { kw, type ListType, type Type, t } from '../interpreter/types.ts';
import { isArray, isTruthy } from '../interpreter/values.ts';
import { OTHER_LANGUAGES } from '../options/builtin.ts';
import { OPTION_SETTINGS } from '../options/keyword.ts';
import {
  JAR_KEYWORDS,
  OTHER_LANGUAGE_KEYWORDS,
  OTHER_LANGUAGE_LIBRARY_KEYWORDS,
  STRUCTURED_SOURCES,
} from './other-languages.ts';
import { BUILD_TARGET, CUSTOM_OUTPUT, EXTRACTED_OBJECTS, INCLUDES, LINKABLE, SOURCE } from './types.ts';

function perLanguage<const S extends string>(suffix: S, history: { since?: string } = {}) {
  const type = kw(t.list(t.str), history);
  const names = LANGUAGES.map((language) => [`${language}_${suffix}`, type]);
  return Object.fromEntries(names) as Record<`${Language}_${S}`, ListType<string>>;
}

/** `[]` asks for the platform's default, and reaches the handler as `false`. */
const AFFIX: Type<string | false> = {
  name: 'str | []',
  tags: ['str'],
  accept: (value) => (isArray(value) && value.length === 0 ? false : t.str.accept(value)),
};

/** Meson lets build targets and extracted objects stand among the sources, where they mean nothing. */
export const TARGET_SOURCE = t.or(SOURCE, BUILD_TARGET, EXTRACTED_OBJECTS, STRUCTURED_SOURCES);

const INSTALL: Type<boolean> = { ...t.bool, coerce: isTruthy };

const COMMON_KEYWORDS = {
  sources: t.list(TARGET_SOURCE),
  objects: t.list(t.or(SOURCE, EXTRACTED_OBJECTS)),
  extra_files: t.list(NAMED_FILE),
  dependencies: t.list(dependencyType),
  include_directories: INCLUDES,
  implicit_include_directories: kw(t.bool, { default: true, since: '0.42.0' }),
  ...perLanguage('args'),
  c_pch: t.list(t.str),
  cpp_pch: t.list(t.str),
  gnu_symbol_visibility: kw(t.oneOf('', 'default', 'internal', 'hidden', 'protected', 'inlineshidden'), {
    default: '',
    since: '0.48.0',
  }),
  link_args: t.list(t.str),
  link_depends: t.list(t.or(NAMED_FILE, LINKABLE)),
  link_language: kw(t.oneOf(...LANGUAGES, ...OTHER_LANGUAGES), { since: '0.51.0' }),
  link_whole: kw(t.list(LINKABLE), { since: '0.40.0' }),
  link_with: t.list(LINKABLE),
  build_by_default: kw(t.bool, { default: true, since: '0.38.0' }),
  build_rpath: kw(t.str, { default: '', since: '0.42.0' }),
  build_subdir: kw(t.str, { since: '1.10.0' }),
  install: kw(INSTALL, { default: false }),
  install_dir: t.list(t.or(t.str, t.bool)),
  install_mode: kw(installModeType, { since: '0.47.0' }),
  install_rpath: kw(t.str, { default: '' }),
  install_tag: kw(t.list(t.str), { since: '0.60.0' }),
  name_prefix: AFFIX,
  name_suffix: AFFIX,
  native: kw(t.bool, { default: false }),
  override_options: kw(OPTION_SETTINGS, { since: '0.40.0' }),
  gui_app: kw(t.bool, { deprecated: '0.56.0' }),
  win_subsystem: kw(t.str, { since: '0.56.0' }),
  ...OTHER_LANGUAGE_KEYWORDS,
} as const;

const MODULE_DEFINITIONS = t.or(NAMED_FILE, CUSTOM_OUTPUT);

export const EXECUTABLE_KEYWORDS = {
  ...COMMON_KEYWORDS,
  android_exe_type: kw(t.oneOf('executable', 'application'), { since: '1.8.0' }),
  export_dynamic: kw(t.bool, { since: '0.45.0' }),
  implib: kw(t.or(t.bool, t.str), { since: '0.42.0' }),
  pie: kw(t.bool, { since: '0.49.0' }),
  vs_module_defs: kw(MODULE_DEFINITIONS, { since: '1.3.0' }),
} as const;

export const STATIC_LIBRARY_KEYWORDS = {
  ...COMMON_KEYWORDS,
  pic: kw(t.bool, { since: '0.36.0' }),
  pie: kw(t.bool, { since: '0.49.0' }),
  prelink: kw(t.bool, { since: '0.57.0' }),
} as const;

export const SHARED_MODULE_KEYWORDS = { ...COMMON_KEYWORDS, vs_module_defs: MODULE_DEFINITIONS } as const;

export const SHARED_LIBRARY_KEYWORDS = {
  ...SHARED_MODULE_KEYWORDS,
  /** It names the file only on OS/2. */
  shortname: kw(t.str, { since: '1.10.0' }),
  version: t.str,
  soversion: t.or(t.str, t.int),
  darwin_versions: kw(t.list(t.or(t.str, t.int)), { since: '0.48.0' }),
} as const;

export const LIBRARY_KEYWORDS = {
  ...STATIC_LIBRARY_KEYWORDS,
  ...SHARED_LIBRARY_KEYWORDS,
  ...perLanguage('static_args', { since: '1.3.0' }),
  ...perLanguage('shared_args', { since: '1.3.0' }),
  ...OTHER_LANGUAGE_LIBRARY_KEYWORDS,
} as const;

export const ANY_TARGET_KEYWORDS = { ...EXECUTABLE_KEYWORDS, ...LIBRARY_KEYWORDS, ...JAR_KEYWORDS } as const;

/** The keyword arguments of a target of any kind. */
export type TargetArguments = KeywordArguments<typeof COMMON_KEYWORDS> &
  Partial<KeywordArguments<typeof ANY_TARGET_KEYWORDS>>;
