#!/usr/bin/env node
/** The entry point: reads the command line and runs one command. */
import { version } from './package.json';
import type * as Cli from './src/cli/main.ts';
import { loadBundle } from './src/host/bundle-loader.ts';

const args = process.argv.slice(2);

// Scripts ask for the version often, so it is answered without loading the commands.
if (args.length === 1 && args[0] === '--version') {
  process.stdout.write(`${version}\n`);
} else {
  const { main } = loadBundle<typeof Cli>(`${import.meta.dirname}/commands.js`);
  void main(args).then((status) => {
    // Exiting outright, once the output is written, spares tearing down a large heap.
    process.stdout.write('', () => process.stderr.write('', () => process.exit(status || process.exitCode)));
  });
}
