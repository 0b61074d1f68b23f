/** What a target may say about languages that are not built here. It applies only to their sources, which are refused. */

import { fail } from '../../host/diagnostics.ts';
import { NAMED_FILE } from '../functions/files.ts';
import { type Builtin, defineFunction } from '../interpreter/declare.ts';
import { kw, type ListType, t } from '../interpreter/types.ts';
import { OTHER_LANGUAGES } from '../options/builtin.ts';
import { toSources } from './sources.ts';
import { INCLUDES, SOURCE } from './types.ts';

function perOtherLanguage(suffix: string, languages: readonly string[], history: { since?: string } = {}) {
  const typeFor = (language: string): ListType<unknown> => t.list<unknown>(language === 'vala' ? NAMED_FILE : t.str);
  return Object.fromEntries(languages.map((language) => [`${language}_${suffix}`, kw(typeFor(language), history)]));
}

const LIBRARY_LANGUAGES = [...OTHER_LANGUAGES].filter((language) => language !== 'java');
const D_IDENTIFIERS = t.list(t.or(t.str, t.int));

// No handler reads these by name, so their types say nothing of them.
export const OTHER_LANGUAGE_KEYWORDS: Record<never, never> = {
  ...perOtherLanguage('args', [...OTHER_LANGUAGES]),
  d_debug: D_IDENTIFIERS,
  d_import_dirs: INCLUDES,
  d_module_versions: D_IDENTIFIERS,
  d_unittest: t.bool,
  resources: t.list(t.str),
  rust_abi: kw(t.oneOf('rust', 'c'), { since: '1.3.0' }),
  rust_crate_type: kw(t.oneOf('bin', 'lib', 'rlib', 'dylib', 'cdylib', 'staticlib', 'proc-macro'), {
    deprecated: '1.3.0',
  }),
  rust_dependency_map: kw(t.dict(t.str), { since: '1.2.0' }),
  swift_interoperability_mode: kw(t.oneOf('c', 'cpp'), { since: '1.9.0' }),
  swift_module_name: kw(t.str, { since: '1.9.0' }),
  vala_gir: t.str,
  vala_header: t.str,
  vala_vapi: t.str,
};

export const OTHER_LANGUAGE_LIBRARY_KEYWORDS: Record<never, never> = {
  ...perOtherLanguage('static_args', LIBRARY_LANGUAGES, { since: '1.3.0' }),
  ...perOtherLanguage('shared_args', LIBRARY_LANGUAGES, { since: '1.3.0' }),
};

export interface StructuredSources {
  readonly type: 'structured_sources';
  readonly empty: boolean;
}

export const STRUCTURED_SOURCES = t.object<StructuredSources>('structured_sources');

export const JAR_KEYWORDS = { java_resources: STRUCTURED_SOURCES, main_class: t.str } as const;

export const structuredSourceBuiltins: readonly Builtin[] = [
  defineFunction(
    'structured_sources',
    {
      summary:
        'Sources with their places in a folder of their own. Only Rust and Java use them, so a target refuses any.',
      effect: 'none',
      since: '0.62.0',
      positional: { root: t.list(SOURCE) },
      optional: { folders: t.dict(t.list(SOURCE)) },
      keepArrays: true,
    },
    ({ root, folders }, context): StructuredSources => {
      if (folders?.has('')) fail('a folder of structured_sources() has an empty name');
      const sources = toSources(context, [root, ...(folders?.values() ?? [])].flat());
      return { type: 'structured_sources', empty: sources.length === 0 };
    },
  ),
];
