/** The back ends of `--enable-trace-backends`. */
import type { Check } from '../../src/configure/declared/types.ts';

const backend = (word: string, rest: Partial<Check> = {}): Check => ({
  name: `trace-${word}`,
  applies: 'writes:TRACE_BACKENDS',
  listed: { setting: 'trace_backends', word },
  ...rest,
  provides: [`CONFIG_TRACE_${word.toUpperCase()}`, ...(rest.provides ?? [])],
});

export const TRACING: readonly Check[] = [
  { name: 'trace-backends', provides: ['TRACE_BACKENDS={set:trace_backends}', 'CONFIG_TRACE_FILE={set:trace_file}'] },
  backend('nop'),
  backend('log'),
  backend('simple', { provides: ['CONFIG_TRACE_FILE="{set:trace_file}-" FMT_pid'] }),
  backend('ftrace', { needs: 'os:linux' }),
  // The script looks for "log" anywhere in the list.
  backend('syslog', { headers: ['syslog.h'], functions: ['openlog', 'syslog'], provides: ['CONFIG_TRACE_LOG'] }),
  backend('dtrace', { program: 'dtrace' }),
  {
    name: 'systemtap',
    when: 'trace-dtrace',
    program: 'stap',
    provides: ['CONFIG_TRACE_SYSTEMTAP'],
    addsAsScript: ['-DSTAP_SDT_V2'],
  },
  { name: 'urcu', either: [{ packages: ['liburcu-bp'] }, { libs: '-lurcu-bp' }] },
  backend('ust', {
    either: [{ packages: ['lttng-ust'] }, { headers: ['lttng/tracepoint.h'], libs: '-llttng-ust -ldl' }],
    provides: ['LTTNG_UST_LIBS={libs}', 'URCU_BP_LIBS={urcu.libs}'],
    addsAsScript: ['$lttng_ust_libs <- {libs} {urcu.libs}'],
  }),
];
