import { setFlagsFromString } from 'node:v8';

/**
 * Most functions of a configure run are done before optimising them pays, and the optimiser's threads take cores from
 * the compilers. This leaves it to those that stay hot, and keeps each of its jobs short. Later V8 releases have a cheap
 * middle tier, and no such budget. Nearly every pattern is used more than once, so interpreting it first is wasted.
 * `--no-regexp-tier-up` would do the same, but then V8 crashes on a pattern that it has interpreted before.
 */
export function optimiseOnlyHotCode(): void {
  if (process.versions.v8.startsWith('11.'))
    setFlagsFromString('--interrupt-budget=150000 --no-turbo-inlining --regexp-tier-up-ticks=0');
}
