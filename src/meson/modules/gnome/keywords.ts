/** The keywords of `gnome.generate_gir()`. */
import type { BothLibraries, CustomTarget, SharedLibrary, StaticLibrary } from '../../../graph/targets.ts';
import { dependencyType } from '../../dependencies/dependency.ts';
import type { KeywordArguments } from '../../interpreter/declare.ts';
import { kw, t } from '../../interpreter/types.ts';
import { ENVIRONMENT } from '../../objects/environment.ts';
import { INCLUDES, SOURCE } from '../../targets/types.ts';

const strings = t.list(t.str);
const LIBRARY = t.object<SharedLibrary | StaticLibrary | BothLibraries>(
  'shared_library',
  'shared_module',
  'static_library',
  'both_libraries',
);

export const GIR_KEYWORDS = {
  namespace: kw(t.str, { required: true }),
  nsversion: kw(t.str, { required: true }),
  sources: t.list(SOURCE),
  header: strings,
  identifier_prefix: strings,
  symbol_prefix: strings,
  export_packages: strings,
  includes: t.list(t.or(t.str, t.object<CustomTarget>('custom_target'))),
  include_directories: INCLUDES,
  dependencies: t.list(dependencyType),
  link_with: t.list(LIBRARY),
  extra_args: strings,
  doc_format: kw(t.str, { since: '1.8.0' }),
  fatal_warnings: kw(t.bool, { default: false, since: '0.55.0' }),
  env: kw(ENVIRONMENT, { since: '1.2.0' }),
  build_by_default: kw(t.bool, { default: true, since: '0.40.0' }),
  install: kw(t.bool, { default: false }),
  install_gir: kw(t.bool, { since: '0.61.0' }),
  install_typelib: kw(t.bool, { since: '0.61.0' }),
  install_dir_gir: t.or(t.str, t.bool),
  install_dir_typelib: t.or(t.str, t.bool),
} as const;

export type GirArguments = KeywordArguments<typeof GIR_KEYWORDS>;
