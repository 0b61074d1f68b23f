import { readText } from '../../host/files.ts';
import { run } from '../../host/process.ts';

type Database = 'passwd' | 'group';

const known = new Map<string, number | undefined>();

function idIn(records: string, name: string): number | undefined {
  const id = records
    .split('\n')
    .find((record) => record.startsWith(`${name}:`))
    ?.split(':')[2];
  return id === undefined ? undefined : Number(id);
}

/** The number of a user or group; -1, which leaves it unchanged, when none is asked for. */
export async function accountId(database: Database, name: string | number | undefined): Promise<number | undefined> {
  if (typeof name !== 'string') return name ?? -1;
  const key = `${database}:${name}`;
  if (!known.has(key)) {
    // Node cannot ask the name service, so accounts from a directory server take a process.
    const local = idIn(readText(`/etc/${database}`) ?? '', name);
    known.set(key, local ?? idIn((await run(['getent', database, '--', name])).stdout, name));
  }
  return known.get(key);
}
