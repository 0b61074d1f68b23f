/** The entry point: reads the command line and runs one command. */
import { main } from './src/cli/main.ts';

void main(process.argv.slice(2)).then((status) => {
  process.exitCode = status;
});
