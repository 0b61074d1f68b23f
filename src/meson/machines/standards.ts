import type { Compiler } from '../../probe/types.ts';
import { compareVersions } from '../interpreter/version.ts';

/** The first releases that take each of the newer `-std=` names, without their `c` or `gnu`. */
const FIRST_RELEASES: Readonly<Record<string, Readonly<Record<'gcc' | 'clang' | 'apple', string>>>> = {
  '17': { gcc: '8', clang: '6', apple: '10' },
  '18': { gcc: '8', clang: '8', apple: '11' },
  '2x': { gcc: '9', clang: '9', apple: '11' },
  '23': { gcc: '14', clang: '18', apple: '17' },
  '2y': { gcc: '15', clang: '19', apple: '17' },
  '++23': { gcc: '11', clang: '12', apple: '13' },
  '++26': { gcc: '14', clang: '17', apple: '16' },
};

export function hasStandard({ id, apple, version }: Compiler, standard: string): boolean {
  const first = FIRST_RELEASES[standard.replace(/^(c|gnu|iso9899:20)/, '')]?.[apple ? 'apple' : id];
  return first === undefined || compareVersions(version, first) >= 0;
}
