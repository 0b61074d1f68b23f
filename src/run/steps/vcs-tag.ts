/** The build step of `vcs_tag()`. */
import { exists } from '../../host/files.ts';
import { dirname, join } from '../../host/paths.ts';
import { run } from '../../host/process.ts';
import { readRequired, writeIfChanged } from './run.ts';

interface Query {
  readonly command: readonly string[];
  readonly revision: RegExp;
}

const FIRST_LINE = /(.*)/;

const SYSTEMS: Readonly<Record<string, Query>> = {
  '.git': { command: ['git', 'describe', '--dirty=+', '--always'], revision: FIRST_LINE },
  '.hg': { command: ['hg', 'id', '-i'], revision: FIRST_LINE },
  '.svn': { command: ['svn', 'info'], revision: /Revision: (.*)/ },
  '.bzr': { command: ['bzr', 'revno'], revision: FIRST_LINE },
};

function detect(directory: string): Query | undefined {
  const found = Object.entries(SYSTEMS).find(([marker]) => exists(join(directory, marker)));
  return found?.[1] ?? (dirname(directory) === directory ? undefined : detect(dirname(directory)));
}

/** Takes `INPUT OUTPUT DIRECTORY PLACEHOLDER FALLBACK [COMMAND...]`. */
export async function tagWithRevision(args: readonly string[]): Promise<number> {
  const [input = '', output = '', cwd = '.', placeholder = '', fallback = '', ...command] = args;
  const query = command.length > 0 ? { command, revision: FIRST_LINE } : detect(cwd);
  const result = query && (await run(query.command, { cwd }));
  const revision = result?.status === 0 ? query?.revision.exec(result.stdout)?.[1]?.trim() : undefined;
  // As Latin-1, every byte of the input survives, whatever its encoding.
  const bytes = (text: string): string => Buffer.from(text).toString('latin1');
  const text = readRequired(input).toString('latin1');
  writeIfChanged(output, Buffer.from(text.split(bytes(placeholder)).join(bytes(revision ?? fallback)), 'latin1'));
  return 0;
}
