/** Where this copy of tsconfigure is. */
import { version } from '../../package.json';
import { basename, forwardSlashes, join, resolve } from './paths.ts';

export const VERSION: string = version;

// This file runs from dist/ when bundled, and from src/host/ under the tests.
export const PACKAGE_ROOT: string = resolve(
  import.meta.dirname,
  basename(import.meta.dirname) === 'dist' ? '..' : '../..',
);

/** The words that start tsconfigure from build.ninja or a script. */
export const SELF_COMMAND: readonly string[] = [
  forwardSlashes(process.execPath),
  join(PACKAGE_ROOT, 'dist/tsconfigure.cjs'),
];
