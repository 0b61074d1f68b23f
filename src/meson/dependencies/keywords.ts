/** The keywords of `dependency()`, which a Python installation's method of that name shares. */
import type { KeywordArguments } from '../interpreter/declare.ts';
import { kw, t } from '../interpreter/types.ts';
import { NATIVE } from '../machines/machines.ts';
import { REQUIRED } from '../objects/feature.ts';
import { OPTION_SETTINGS } from '../options/keyword.ts';

export const includeTypeType = t.oneOf('preserve', 'system', 'non-system');

const strings = t.list(t.str);

/** Two lookups of one name are the same lookup only if they agree on these, and on `static`. */
const STEERING_KEYWORDS = {
  method: kw(
    t.oneOf(
      ...(['auto', 'pkg-config', 'config-tool', 'system', 'builtin', 'extraframework', 'cmake', 'dub'] as const),
      // Older spellings of `system` and `config-tool`.
      ...(['sysconfig', 'sdlconfig', 'cups-config', 'pcap-config', 'libwmf-config', 'qmake'] as const),
    ),
    { default: 'auto', since: '0.40.0' },
  ),
  language: kw(t.str, { since: '0.42.0' }),
  modules: strings,
  optional_modules: strings,
  main: kw(t.bool, { default: false }),
  private_headers: kw(t.bool, { default: false }),
  components: kw(strings, { since: '0.54.0' }),
  cmake_args: kw(strings, { since: '0.50.0' }),
  cmake_module_path: kw(strings, { since: '0.50.0' }),
  cmake_package_version: kw(t.str, { default: '', since: '0.57.0' }),
};

const SEARCH_KEYWORDS = {
  ...STEERING_KEYWORDS,
  version: strings,
  static: t.bool,
  native: NATIVE,
  required: REQUIRED,
  disabler: kw(t.bool, { default: false, since: '0.49.0' }),
  include_type: kw(includeTypeType, { default: 'preserve', since: '0.52.0' }),
  not_found_message: kw(t.str, { default: '', since: '0.50.0' }),
};

export const DEPENDENCY_KEYWORDS = {
  ...SEARCH_KEYWORDS,
  fallback: t.or(t.str, t.array(t.str)),
  allow_fallback: kw(t.bool, { since: '0.56.0' }),
  default_options: kw(OPTION_SETTINGS, { since: '0.38.0' }),
};

export type SearchArguments = KeywordArguments<typeof SEARCH_KEYWORDS>;
export type DependencyArguments = KeywordArguments<typeof DEPENDENCY_KEYWORDS>;

/** Empty when every steering keyword has its default. */
export function steeringOf(args: SearchArguments): string {
  return Object.entries(STEERING_KEYWORDS)
    .flatMap(([name, keyword]) => {
      const value = String([args[name as keyof typeof STEERING_KEYWORDS] ?? ''].flat().sort());
      return value === String('default' in keyword ? keyword.default : '') ? [] : [`${name}=${value}`];
    })
    .join('\n');
}
