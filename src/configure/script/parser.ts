/** Parsing a script takes several times as long as reading its tree back, so the trees of long ones are kept. */
import { parse } from 'unbash';
import { devDependencies } from '../../../package.json';
import type { ProbeService } from '../../probe/types.ts';
import type { Parser } from '../../shell/dash-syntax.ts';

const SHORTEST_KEPT = 10_000;

export function keepingParser(probes: ProbeService): Parser {
  return (text) =>
    text.length < SHORTEST_KEPT
      ? parse(text)
      : probes.derive('shell script', [devDependencies.unbash, text], () => parse(text));
}
