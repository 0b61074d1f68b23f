/** What is said of a check's answer: its errors, and its reason for `why`. */
import type { Diagnostic } from '../../host/diagnostics.ts';
import { splitFlag } from '../flags/flag-table.ts';
import type { CheckReason } from '../reasons.ts';
import { provisionsOf } from './changes.ts';
import type { Outcome } from './judge.ts';
import { prerequisitesOf } from './references.ts';
import type { ScriptResults } from './script-results.ts';

export function faultsOf({ check, reason, flag, error }: Outcome): Diagnostic[] {
  if (error !== 'own') return [];
  const byFlag = flag?.startsWith('--enable-') || (flag !== undefined && check.listed !== undefined);
  const usual = byFlag && !check.listed ? `Leave out ${flag}, or supply what it needs.` : undefined;
  return [reason, ...(reason.also ?? [])].map(({ text, detail, requirement }) => ({
    message: `${byFlag ? `${flag} cannot be met` : `this configuration needs ${check.name}`}: ${text}`,
    notes: detail ? [{ message: detail }] : undefined,
    remedy: check.remedy ?? usual,
    requirement,
  }));
}

export function reasonOf(script: ScriptResults, { check, found, reason, flag }: Outcome): CheckReason {
  const variables = [...new Set(provisionsOf(check).map((provision) => splitFlag(provision).head))];
  const line = script.writerOf(variables[0] ?? '')?.place?.line;
  const flagWouldHelp = !found && !reason.requirement && check.flag !== undefined;
  return {
    name: check.name,
    found,
    variables,
    text: reason.text,
    needs: prerequisitesOf(check),
    ...(reason.detail && { detail: reason.detail }),
    ...(reason.requirement && { requirement: reason.requirement }),
    ...(flag !== undefined && { flag }),
    ...(flagWouldHelp && { remedy: `Pass --enable-${check.flag}.` }),
    ...(line !== undefined && { line }),
  };
}
