import type { Config } from './types.ts';

export async function loadConfig(_file: string): Promise<Config> {
  return {};
}
