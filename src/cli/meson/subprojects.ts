import { failUsage } from '../../host/diagnostics.ts';
import { copyEnvironment } from '../../host/environment.ts';
import { listDirectory } from '../../host/files.ts';
import { Inputs } from '../../host/inputs.ts';
import { join, resolve } from '../../host/paths.ts';
import { didYouMean } from '../../host/suggest.ts';
import { evaluateConstant } from '../../meson/interpreter/constant.ts';
import { parse } from '../../meson/syntax/parser.ts';
import { fetchSubproject } from '../../meson/wraps/fetch.ts';
import { wrapsIn } from '../../meson/wraps/wrap.ts';
import { defineCommand } from '../arguments.ts';
import { print, terminalReporter } from '../terminal.ts';

function subprojectFolder(sourceDir: string, inputs: Inputs): string {
  const path = join(sourceDir, 'meson.build');
  const [first] = parse(inputs.read(path), path).statements;
  const named = first?.kind === 'call' ? first.keywords.find(({ name }) => name === 'subproject_dir') : undefined;
  return join(sourceDir, named ? String(evaluateConstant(named.value)) : 'subprojects');
}

export const main = defineCommand(
  {
    synopsis: 'meson subprojects download [NAME...]',
    description: 'Fetches the subprojects that are not there yet, or only the named ones.',
    operands: 'any',
    flags: { sourcedir: { value: 'DIR', help: 'The root of the project [the current directory]' } },
  },
  async (flags, [action, ...names]) => {
    if (action !== 'download') failUsage('"meson subprojects" has only the action download');
    const [sourceDir, inputs] = [resolve(flags.sourcedir ?? '.'), new Inputs()];
    const home = subprojectFolder(sourceDir, inputs);
    const wraps = wrapsIn(home, inputs);
    const known = wraps.map(({ name }) => name);
    const unknown = names.find((name) => !known.includes(name));
    if (unknown) failUsage(`there is no subproject ${unknown} in ${home}`, { remedy: didYouMean(unknown, known) });
    const { line: say, warning: warn } = terminalReporter(process.stdout);
    const settings = { sourceDir, home, env: copyEnvironment(), offline: false, say, warn };
    for (const wrap of wraps.filter(({ name }) => names.length === 0 || names.includes(name))) {
      const root = join(home, wrap.directory);
      const present = listDirectory(root).length > 0;
      if (!present) await fetchSubproject(wrap, root, settings);
      print(`${wrap.name}: ${present ? 'already there' : 'fetched'}`);
    }
    return 0;
  },
);
