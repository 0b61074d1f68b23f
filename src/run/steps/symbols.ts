/** Records a shared library's interface, so that its users are linked again only when that changes. */
import { createHash } from 'node:crypto';
import { run } from '../../host/process.ts';
import { readRequired, writeIfChanged } from './run.ts';

/** A program copies a library's variables, so their sizes are part of the interface. Addresses are not. */
function signature(line: string): string {
  const [name, type = '', , size] = line.split(' ');
  return /^[BDGRSV]$/.test(type) ? `${name} ${type} ${size}` : `${name} ${type}`;
}

/** Takes `OUTPUT LIBRARY NM-COMMAND...`. Where nm cannot tell, any change to the library counts. */
export async function listSymbols([output = '', library = '', ...command]: readonly string[]): Promise<number> {
  const { status, stdout } = await run(command);
  const text =
    status === 0 && stdout.trim() !== ''
      ? stdout.split(/\r?\n/).map(signature).join('\n')
      : createHash('sha256').update(readRequired(library)).digest('hex');
  writeIfChanged(output, Buffer.from(text));
  return 0;
}
