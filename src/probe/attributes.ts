/** For each attribute that `has_function_attribute()` knows, a program that uses it where it is allowed. */

const on = (declaration: string, attribute: string): string => `${declaration} __attribute__((${attribute}));\n`;
const before = (attribute: string, definition: string): string => `__attribute__((${attribute})) ${definition}\n`;
const withCName = (code: string): string => `#ifdef __cplusplus\nextern "C"\n#endif\n${code}\n`;

const FUNCTION = 'int subject(void)';
const BODY = `${FUNCTION} { return 1; }`;
const visibility = (kind: string): string => on(`int seen_${kind}(void)`, `visibility("${kind}")`);

const PLAIN = ['cold', 'const', 'constructor', 'destructor', 'externally_visible', 'flatten', 'hot', 'leaf', 'noclone'];
const MORE_PLAIN = ['noinline', 'noreturn', 'nothrow', 'pure', 'unused', 'used', 'warn_unused_result', 'weak'];

export const attributePrograms: Readonly<Record<string, string>> = {
  ...Object.fromEntries([...PLAIN, ...MORE_PLAIN].map((name) => [name, on(FUNCTION, name)])),
  alias: withCName(BODY) + on('int second_name(void)', 'alias("subject")'),
  aligned: on(FUNCTION, 'aligned(32)'),
  alloc_size: on('void *subject(int bytes)', 'alloc_size(1)'),
  always_inline: before('always_inline', `inline ${BODY}`),
  artificial: before('artificial', `inline ${BODY}`),
  constructor_priority: on(FUNCTION, 'constructor(1000)'),
  counted_by: `struct list { unsigned length; ${on('char items[]', 'counted_by(length)')}};\n`,
  deprecated: on(FUNCTION, 'deprecated("old")'),
  dllexport: `__declspec(dllexport) ${BODY}\n`,
  dllimport: `__declspec(dllimport) ${FUNCTION};\n`,
  error: on(FUNCTION, 'error("never")'),
  fallthrough: `int subject(int n) { switch (n) { case 0: n++; ${on('', 'fallthrough')} default: return n; } }\n`,
  force_align_arg_pointer: before('force_align_arg_pointer', BODY),
  format: on('int subject(const char *format, ...)', 'format(printf, 1, 2)'),
  format_arg: on('char *subject(const char *format)', 'format_arg(1)'),
  gnu_inline: before('gnu_inline', `inline ${BODY}`),
  ifunc: `${BODY}\n${withCName('int (*choose(void))(void) { return subject; }')}${on('int chosen(void)', 'ifunc("choose")')}`,
  malloc: on('void *subject(void)', 'malloc'),
  nonnull: on('int subject(int *pointer)', 'nonnull(1)'),
  null_terminated_string_arg: on('int subject(const char *text)', 'null_terminated_string_arg(1)'),
  optimize: before('optimize(3)', BODY),
  packed: 'struct __attribute__((packed)) pair { char small; long large; };\n',
  retain: before('retain', 'int kept;'),
  returns_nonnull: on('void *subject(void)', 'returns_nonnull'),
  section: `#ifdef __MACH__\n${on('extern int placed', 'section("__DATA,__probe")')}#else\n${on('extern int placed', 'section(".probe")')}#endif\n`,
  sentinel: on('int subject(int first, ...)', 'sentinel'),
  vector_size: on('typedef int vector', 'vector_size(32)'),
  visibility: ['default', 'hidden', 'internal'].map(visibility).join(''),
  ...Object.fromEntries(
    ['default', 'hidden', 'internal', 'protected'].map((kind) => [`visibility:${kind}`, visibility(kind)]),
  ),
  warning: on(FUNCTION, 'warning("rarely")'),
  weakref: `static ${BODY}\n${on('static int reference(void)', 'weakref("subject")')}`,
};

export const functionAttributes: readonly string[] = Object.keys(attributePrograms).sort();
