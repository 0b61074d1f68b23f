/** Python as something to compile against. */
import { type Interpreter, inspectPython, locatePython } from '../modules/python/interpreter.ts';
import { byPkgConfig, findPackage } from './pkg-config.ts';
import { type Finder, hit, miss } from './search.ts';
import { byCompiler } from './system.ts';

/** `embed` asks for what a program needs that contains Python; otherwise it is for an extension module. */
function bySysconfig(chosen: Interpreter | undefined, embed: boolean): Finder {
  return byCompiler('system', async ({ context, compiler, flags, ask }) => {
    const python = chosen ?? locatePython(context, 'python3');
    if (!python) return miss('there is no python3', { requirement: { kind: 'program', name: 'python3' } });
    const { version, variables, paths } = await inspectPython(context, python);
    const text = (name: string): string => String(variables[name] ?? '');
    const headers = new Set([text('INCLUDEPY'), paths.include, paths.platinclude].filter(Boolean));
    const compileArgs = [...headers].map((directory) => `-I${directory}`);
    if (!(await ask({ kind: 'header', header: 'Python.h' }, compileArgs)).ok) {
      return miss('there is no Python.h', { requirement: { kind: 'header', name: 'Python.h' } });
    }
    if (!embed && variables.LIBPYTHON === '') return hit({ kind: 'system', name: 'python', version, compileArgs });
    const name = `python${text('LDVERSION') || text('py_version_nodot')}`;
    const dirs = [text('LIBDIR'), `${text('installed_base')}/libs`].filter(Boolean);
    const { linkArgs } = await context.probes.findLibrary({ compiler, flags, name, dirs, type: 'prefer-shared' });
    if (!linkArgs) return miss(`there is no library "${name}"`, { requirement: { kind: 'library', name } });
    return hit({ kind: 'system', name: 'python', version, compileArgs, linkArgs });
  });
}

/** For one installation, or for whichever the system has. */
export function pythonFinders(python?: Interpreter, embed = false): Finder[] {
  if (!python) return [byPkgConfig('python3'), bySysconfig(undefined, embed)];
  const byOwnPackage: Finder = {
    method: 'pkg-config',
    async find(search) {
      const { version, variables } = await inspectPython(search.context, python);
      if (!variables.LIBPC) return miss('this Python has no pkg-config files');
      const name = `python-${variables.LDVERSION ?? version}${embed ? '-embed' : ''}`;
      return findPackage(search, name, [String(variables.LIBPC)]);
    },
  };
  return [byOwnPackage, bySysconfig(python, embed)];
}
