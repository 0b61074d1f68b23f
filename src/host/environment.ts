import { onWindows } from './paths.ts';

export type Environment = Readonly<Record<string, string | undefined>>;

/** A plain copy, which is much faster to read than `process.env`. Windows ignores case, so names are upper-cased there. */
export function copyEnvironment(source: Environment = process.env, windows: boolean = onWindows): Environment {
  return Object.fromEntries(
    Object.entries(source).map(([name, value]) => [windows ? name.toUpperCase() : name, value]),
  );
}
