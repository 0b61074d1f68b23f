/** Apple's frameworks. */

import { isApple } from '../../graph/toolchains.ts';
import { isDirectory, listDirectory } from '../../host/files.ts';
import { EMPTY_MAIN } from '../../probe/checks/programs.ts';
import { evidenceNotes } from '../compiler/asking.ts';
import { machineInfo } from '../machines/machines.ts';
import { type Finding, hit, miss } from './search.ts';
import { byCompiler, type CompilerSearch } from './system.ts';

const forApple = ({ context, machine }: CompilerSearch): boolean => isApple(machineInfo(context.run, machine));

const tryLinking = ({ ask }: CompilerSearch, linkArgs: readonly string[]) =>
  ask({ kind: 'links', source: EMPTY_MAIN }, linkArgs);

/** The system frameworks that `modules` names. */
export const appleFrameworks = byCompiler('system', async (search): Promise<Finding> => {
  if (search.modules.length === 0) return miss('it needs at least one framework in modules');
  if (!forApple(search)) return miss('only Apple systems have frameworks');
  const linkArgs = search.modules.flatMap((name) => ['-framework', name]);
  const answer = await tryLinking(search, linkArgs);
  if (answer.ok) return hit({ kind: 'appleframeworks', name: 'appleframeworks', linkArgs });
  return miss(`${search.modules.join(', ')} cannot be linked`, { notes: evidenceNotes(answer) });
});

const frameworkDirectories = ({ compiler }: CompilerSearch): Iterable<string> =>
  new Set([...compiler.frameworkDirs, '/Library/Frameworks']);

/** A framework with the name of the dependency, in any case, whose headers are included without its name. */
export const extraFramework = byCompiler('extraframework', async (search): Promise<Finding> => {
  const wanted = `${search.name}.framework`.toLowerCase();
  for (const directory of forApple(search) ? frameworkDirectories(search) : []) {
    const bundle = listDirectory(directory).find((entry) => entry.name.toLowerCase() === wanted)?.name;
    if (!bundle) continue;
    const name = bundle.slice(0, -'.framework'.length);
    const linkArgs = [`-F${directory}`, '-framework', name];
    if (!(await tryLinking(search, linkArgs)).ok) continue;
    const path = `${directory}/${bundle}`;
    const headers = [`${path}/Headers`, `${path}/Versions/Current/Headers`].find(isDirectory);
    const compileArgs = [`-F${path}`, ...(headers ? [`-idirafter${headers}`] : [])];
    return hit({ kind: 'extraframeworks', name, compileArgs, linkArgs });
  }
  return miss(`there is no framework "${search.name}"`);
});
