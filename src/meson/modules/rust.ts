/** The rust module can be imported, since projects do that even with Rust off. Using it is refused. */
import { fail } from '../../host/diagnostics.ts';
import { type Builtin, defineMethod, moduleType } from '../interpreter/declare.ts';
import { t } from '../interpreter/types.ts';

const KEYWORDS = Object.fromEntries(
  `args bindgen_version c_args dependencies depends env include_directories input install is_parallel language
   link_whole link_with output output_inline_wrapper override_options priority protocol rust_args rust_dependency_map
   should_fail suite timeout verbose workdir`
    .split(/\s+/)
    .map((name) => [name, t.any]),
);

export const rustBuiltins: readonly Builtin[] = ['bindgen', 'doctest', 'proc_macro', 'test'].map((name) =>
  defineMethod(
    moduleType('rust'),
    name,
    { effect: 'none', summary: 'Refused: tsconfigure does not build Rust.', rest: t.any, keywords: KEYWORDS },
    () =>
      fail(`rust.${name}() cannot be used: tsconfigure does not build Rust`, { remedy: 'Configure with Rust off.' }),
  ),
);
