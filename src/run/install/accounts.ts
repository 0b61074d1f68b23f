import { readText } from '../../host/files.ts';
import { run } from '../../host/process.ts';

type Database = 'passwd' | 'group';

const known = new Map<string, readonly string[] | undefined>();

/** The fields of an account's line, by its name or number. */
export async function accountRecord(database: Database, key: string | number): Promise<readonly string[] | undefined> {
  const column = typeof key === 'string' ? 0 : 2;
  const recordIn = (text: string): string[] | undefined =>
    text
      .split('\n')
      .map((line) => line.split(':'))
      .find((fields) => fields[column] === String(key));
  const question = `${database}:${column}:${key}`;
  if (!known.has(question)) {
    // Node cannot ask the name service, so accounts from a directory server take a process.
    const local = recordIn(readText(`/etc/${database}`) ?? '');
    known.set(question, local ?? recordIn((await run(['getent', database, '--', String(key)])).stdout));
  }
  return known.get(question);
}

/** The number of a user or group; -1, which leaves it unchanged, when none is asked for. */
export async function accountId(database: Database, name: string | number | undefined): Promise<number | undefined> {
  if (typeof name !== 'string') return name ?? -1;
  const id = (await accountRecord(database, name))?.[2];
  return id === undefined ? undefined : Number(id);
}
