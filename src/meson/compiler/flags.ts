/** The flags that a check is compiled with. */

import type { Dependency } from '../../graph/dependencies.ts';
import { isWindowsLike, standardName } from '../../graph/toolchains.ts';
import { fail } from '../../host/diagnostics.ts';
import type { CheckFlags } from '../../probe/types.ts';
import { dependencyType, needsBuilding, withNested } from '../dependencies/dependency.ts';
import type { Context } from '../interpreter/context.ts';
import type { KeywordArguments } from '../interpreter/declare.ts';
import { kw, t } from '../interpreter/types.ts';
import { userFlags } from '../machines/compilers.ts';
import { machineInfo } from '../machines/machines.ts';
import { optionsOf } from '../options/of-run.ts';
import { absoluteCompileArgs, includeFlags, toIncludeDirectories } from '../targets/includes.ts';
import { INCLUDES } from '../targets/types.ts';
import type { CompilerValue } from './compiler.ts';

export const FLAG_KEYWORDS = {
  args: t.list(t.str),
  dependencies: t.list(dependencyType),
  include_directories: INCLUDES,
  no_builtin_args: kw(t.bool, { default: false }),
};

export const optionFlags = ({ run }: Context, { compiler, machine }: CompilerValue): CheckFlags =>
  userFlags(run, machine, compiler.language);

/** What the project's language options, such as `c_std`, add. */
function languageFlags({ run, project }: Context, { compiler, machine }: CompilerValue, links: boolean): string[] {
  const { language } = compiler;
  const options = optionsOf(run);
  const scope = { machine, subproject: project.subproject };
  const standard = options.string(`${language}_std`, scope);
  const flags = standard === 'none' ? [] : [`-std=${standardName(compiler, standard)}`];
  if (language === 'cpp') {
    if (options.string('cpp_eh', scope) === 'none') flags.push('-fno-exceptions');
    if (!options.boolean('cpp_rtti', scope)) flags.push('-fno-rtti');
    if (options.boolean('cpp_debugstl', scope)) flags.push('-D_GLIBCXX_DEBUG=1');
  }
  if (links && (language === 'c' || language === 'cpp') && isWindowsLike(machineInfo(run, machine))) {
    flags.push(...options.list(`${language}_winlibs`, scope));
  }
  return flags;
}

function refuseBuilt(dependency: Dependency): void {
  if (!needsBuilding(dependency)) return;
  fail('a check can use only external dependencies: this one has sources or libraries that are not built yet', {
    remedy: 'Pass partial_dependency(compile_args: true, includes: true) of it.',
  });
}

/** `links` says whether the check goes as far as linking. */
export function checkFlags(
  context: Context,
  self: CompilerValue,
  given: KeywordArguments<typeof FLAG_KEYWORDS>,
  links: boolean,
): CheckFlags {
  const dependencies = withNested(given.dependencies);
  dependencies.forEach(refuseBuilt);
  return {
    ...optionFlags(context, self),
    dependencyArgs: dependencies.flatMap((dependency) => absoluteCompileArgs(context, dependency)),
    dependencyLinkArgs: dependencies.flatMap((dependency) => dependency.linkArgs),
    args: [
      ...includeFlags(context, toIncludeDirectories(context, given.include_directories)),
      ...(given.no_builtin_args ? [] : languageFlags(context, self, links)),
      ...given.args,
    ],
  };
}
