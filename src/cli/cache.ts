import { failUsage } from '../host/diagnostics.ts';
import { remove } from '../host/files.ts';
import { didYouMean } from '../host/suggest.ts';
import { CACHE_FORMAT, cacheDirectory, cacheLimitBytes, listCacheFiles, readCacheFile } from '../probe/cache/folder.ts';
import { columns, defineCommand, JSON_FLAG, printJson } from './arguments.ts';
import { print } from './terminal.ts';

const ACTIONS = ['show', 'dir', 'clear'];

const size = (bytes: number): string =>
  bytes < 2 ** 20 ? `${Math.ceil(bytes / 2 ** 10)} KB` : `${Number((bytes / 2 ** 20).toFixed(1))} MB`;

function show(directory: string, json: boolean): void {
  const files = listCacheFiles(directory).map(({ path, bytes, usedAt }) => {
    const file = readCacheFile(path);
    return {
      tool: file?.label ?? null,
      answers: file?.entries.length ?? 0,
      format: file?.format ?? null,
      bytes,
      used: new Date(usedAt).toISOString(),
    };
  });
  const bytes = files.reduce((sum, file) => sum + file.bytes, 0);
  const limitBytes = cacheLimitBytes(process.env);
  if (json) {
    printJson({ format: CACHE_FORMAT, directory, bytes, limitBytes, files });
    return;
  }
  print(`${directory}: ${size(bytes)} of ${size(limitBytes)}`);
  const rows = files.map((file): [string, string] => {
    const outdated = file.format !== null && file.format !== CACHE_FORMAT ? ', of an earlier release' : '';
    return [
      file.tool ?? '(damaged, or of another format)',
      `${file.answers} answers, ${size(file.bytes)}, last used ${file.used.slice(0, 10)}${outdated}`,
    ];
  });
  if (rows.length > 0) print(columns(rows, 50));
}

function clear(directory: string, json: boolean): void {
  const files = listCacheFiles(directory);
  for (const { path } of files) remove(path);
  const bytes = files.reduce((sum, file) => sum + file.bytes, 0);
  if (json) printJson({ directory, removedBytes: bytes });
  else print(`Removed ${size(bytes)} from ${directory}`);
}

export const main = defineCommand(
  {
    synopsis: `cache [${ACTIONS.join('|')}]`,
    description: 'Shows the probe cache that build directories share, prints its folder, or empties it.',
    flags: JSON_FLAG,
    operands: 1,
  },
  ({ json }, [action = 'show']) => {
    const directory = cacheDirectory(process.env);
    if (action === 'show') show(directory, json);
    else if (action === 'clear') clear(directory, json);
    else if (action !== 'dir')
      failUsage(`"cache" has no action "${action}"`, {
        remedy: didYouMean(action, ACTIONS) ?? `Its actions are ${ACTIONS.join(', ')}.`,
      });
    else if (json) printJson({ directory });
    else print(directory);
    return 0;
  },
);
