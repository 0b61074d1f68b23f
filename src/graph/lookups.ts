/** What a probe or a search asked, and what came of it. */
import type { Requirement } from '../host/diagnostics.ts';

export type LookupKind =
  | 'package'
  | 'subproject'
  | 'library'
  /** A library that a static link needs. */
  | 'archive'
  | 'program'
  | 'python-module'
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
  /**
   * A version, a macro's expansion, a number or an exit status. Always text, as JSON has no 64-bit integers. Where a
   * package or a program is not found, it is the version that is installed and will not do.
   */
  readonly value?: string | undefined;
}

const INSTALLABLE: Readonly<Partial<Record<LookupKind, Requirement['kind']>>> = {
  package: 'pkg-config',
  library: 'library',
  archive: 'static-library',
  header: 'header',
  program: 'program',
  'python-module': 'python-module',
};

/** What a probe or search looked for, if it is something that can be installed. */
export function requirementOf(lookup: Lookup | undefined): Requirement | undefined {
  const kind = lookup && INSTALLABLE[lookup.kind];
  if (!kind || !lookup.name) return undefined;
  const { name, found, value } = lookup;
  return found || value === undefined ? { kind, name } : { kind, name, installed: value };
}

const SEARCHES: Readonly<Record<Requirement['kind'], { readonly kind: LookupKind; readonly noun: string }>> = {
  'pkg-config': { kind: 'package', noun: 'Dependency' },
  library: { kind: 'library', noun: 'Library' },
  'static-library': { kind: 'archive', noun: 'Static library' },
  header: { kind: 'header', noun: 'Header' },
  program: { kind: 'program', noun: 'Program' },
  'python-module': { kind: 'python-module', noun: 'Python module' },
};

/** The failed search that a requirement stands for. */
export function searchFor({ kind, name, installed }: Requirement): { readonly title: string; readonly lookup: Lookup } {
  const search = SEARCHES[kind];
  return { title: `${search.noun} "${name}"`, lookup: { kind: search.kind, name, found: false, value: installed } };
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
