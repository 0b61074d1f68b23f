import { setFlagsFromString } from 'node:v8';

/**
 * Most functions of a configure run are done before optimising them pays, and the optimiser's threads take cores from
 * the compilers. This leaves it to the few that stay hot. Later V8 releases have a cheap middle tier, and no such flag.
 */
export function optimiseOnlyHotCode(): void {
  if (process.versions.v8.startsWith('11.')) setFlagsFromString('--interrupt-budget=1000000');
}
