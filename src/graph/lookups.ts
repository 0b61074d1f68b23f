/** What a probe or a search asked, and what came of it. */
import type { Requirement } from '../host/diagnostics.ts';

export type LookupKind =
  | 'package'
  | 'subproject'
  | 'library'
  /** A library that a static link needs. */
  | 'archive'
  | 'program'
  | 'compiler'
  | 'command'
  | 'header'
  | 'symbol'
  | 'function'
  | 'attribute'
  | 'type'
  | 'members'
  | 'flag'
  | 'underscore-prefix'
  | 'macro'
  | 'number'
  /** A test program that must compile or link. */
  | 'build'
  /** A test program that must also exit with 0. */
  | 'run';

export interface Sought {
  readonly kind: LookupKind;
  /** Of several alternatives, the first. Empty for something unnamed, as a test program may be. */
  readonly name: string;
}

export interface Lookup extends Sought {
  readonly found: boolean;
  /** A version, a macro's expansion, a number or an exit status. Always text, as JSON has no 64-bit integers. */
  readonly value?: string | undefined;
}

const INSTALLABLE: Readonly<Partial<Record<LookupKind, Requirement['kind']>>> = {
  package: 'pkg-config',
  library: 'library',
  archive: 'static-library',
  header: 'header',
  program: 'program',
};

/** What a probe or search looked for, if it is something that can be installed. */
export function requirementOf(lookup: Lookup | undefined): Requirement | undefined {
  const kind = lookup && INSTALLABLE[lookup.kind];
  return kind && lookup.name ? { kind, name: lookup.name } : undefined;
}

function answerText({ kind, found, value }: Lookup): string {
  switch (kind) {
    case 'number':
      return value ?? '';
    case 'macro':
      return found ? value || 'defined' : 'undefined';
    case 'command':
      return found ? 'yes' : `no (status ${value})`;
    case 'run':
      if (found) return 'yes';
      return value === undefined ? 'no, it does not compile' : `no, it exits with ${value}`;
    default:
      if (!found) return 'no';
      return value === undefined ? 'yes' : `yes ${value}`;
  }
}

/** The line that people read, such as `Dependency "zlib": yes 1.3`. */
export const lookupText = (title: string, lookup: Lookup): string => `${title}: ${answerText(lookup)}`;
