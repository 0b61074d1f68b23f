/** What a compiler check with a yes or a no for its answer looks for. */
import type { Sought } from '../../graph/lookups.ts';
import type { Check } from '../../probe/types.ts';

/** `label` names a test program, which its check does not. */
export function soughtBy(check: Check, label: string = ''): Sought {
  switch (check.kind) {
    case 'header':
    case 'usable-header':
      return { kind: 'header', name: check.header };
    case 'header-symbol':
      return { kind: 'symbol', name: check.symbol };
    case 'function':
      return { kind: 'function', name: check.name };
    case 'function-attribute':
      return { kind: 'attribute', name: check.name };
    case 'type':
    case 'members':
      return { kind: check.kind, name: check.type };
    case 'flag':
    case 'link-flag':
      return { kind: 'flag', name: check.tested.join(' ') };
    case 'underscore-prefix':
      return { kind: check.kind, name: '' };
    default:
      return { kind: 'build', name: label };
  }
}
