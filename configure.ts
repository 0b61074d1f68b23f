#!/usr/bin/env node
/** The entry point: reads the command line and runs one command. */
import { writeFileSync } from 'node:fs';
import { version } from './package.json';
import type * as Cli from './src/cli/main.ts';
import { loadBundle } from './src/host/bundle-loader.ts';

const args = process.argv.slice(2);

/** Scripts ask for the version often, so it is answered without loading the commands, unless that fails. */
function answeredVersion(): boolean {
  if (args.length !== 1 || args[0] !== '--version') return false;
  try {
    writeFileSync(1, `${version}\n`);
    return true;
  } catch {
    return false;
  }
}

if (!answeredVersion()) {
  const { main } = loadBundle<typeof Cli>(`${import.meta.dirname}/commands.js`);
  // Exiting outright spares tearing down a large heap.
  void main(args).then((status) => process.exit(status));
}
