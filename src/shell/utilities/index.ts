/** The built-in utilities, by name. */
import type { Utility } from '../types.ts';

/** Those that are part of the shell itself. They follow dash, and no real program can serve in their place. */
export const SHELL_UTILITIES: ReadonlyMap<string, Utility> = new Map<string, Utility>([]);

/** Those that are programs. They follow GNU's. */
export const UTILITIES: ReadonlyMap<string, Utility> = new Map<string, Utility>([]);
