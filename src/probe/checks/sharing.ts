/** Which kind of shared run serves each kind of check, and which shortcuts that takes. */
import type { Shortcut } from '../shortcuts/table.ts';
import type { Check } from '../types.ts';
import type { Job } from './plan.ts';
import { shareFlag, shareLinkFlag } from './shared-flags.ts';
import { shareFunction } from './shared-functions.ts';
import { shareHeaders } from './shared-headers.ts';
import { shareLibrary } from './shared-libraries.ts';
import { shareNumber } from './shared-numbers.ts';
import { shareDeclaration, shareLookup } from './shared-programs.ts';
import type { Share, Tools } from './verdict.ts';

export function sharingShortcuts(check: Check, { mode }: Job): Shortcut[] {
  switch (check.kind) {
    case 'flag':
    case 'link-flag':
      return ['shared-flags'];
    case 'library':
      return ['shared-link'];
    case 'function':
    case 'links':
    case 'verbatim':
      return mode === 'link' ? ['shared-source', 'shared-link'] : ['shared-source'];
    case 'sanity':
    case 'runs':
    case 'function-attribute':
    case 'underscore-prefix':
      return [];
    default:
      return ['shared-source'];
  }
}

export function shareOf(check: Check, job: Job, tools: Tools): Share<unknown> | undefined {
  switch (check.kind) {
    case 'flag':
      return shareFlag(check, job, tools);
    case 'link-flag':
      return shareLinkFlag(check, job, tools);
    case 'function':
      return shareFunction(check, job, tools);
    case 'sizeof':
    case 'alignment':
    case 'compute-int':
      return shareNumber(check, job, tools);
    case 'library':
      return shareLibrary(check, job, tools);
    case 'header':
    case 'define':
      return shareLookup(check, job, tools);
    case 'compiles':
    case 'links':
    case 'verbatim':
      return shareHeaders(check, job, tools);
    default:
      return shareDeclaration(check, job, tools);
  }
}
