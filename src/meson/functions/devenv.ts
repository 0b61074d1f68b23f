/** The environment in which a build's programs run as if they were installed. */
import type { BuildGraph } from '../../graph/build.ts';
import type { EnvironmentChange } from '../../graph/environment.ts';
import { joinPath } from '../../graph/files.ts';
import { isBuildTarget } from '../../graph/targets.ts';
import { isApple, isWindowsLike } from '../../graph/toolchains.ts';
import { storedFile } from '../../host/stored.ts';
import type { Run } from '../interpreter/context.ts';
import { type Builtin, defineMethod } from '../interpreter/declare.ts';
import { t } from '../interpreter/types.ts';
import { ENVIRONMENT, ENVIRONMENT_KEYWORDS, toEnvironment } from '../objects/environment.ts';

export const storedDevenv = storedFile<readonly EnvironmentChange[]>('devenv', 1);

const requested = (): EnvironmentChange[] => [];

export function addToDevenv(run: Run, changes: readonly EnvironmentChange[]): void {
  run.state.get(requested).push(...changes);
}

export function storeDevenv(run: Run, { targets, toolchains, buildDir, projects }: BuildGraph): void {
  const installed = targets.filter(isBuildTarget).filter(({ machine, install }) => machine === 'host' && install);
  const directories = (type: string): string[] => [
    ...new Set(
      installed.filter((target) => target.type === type).map(({ outputDir }) => joinPath(buildDir, outputDir)),
    ),
  ];
  const { machine } = toolchains.host;
  const libraryPath = isWindowsLike(machine) ? 'PATH' : isApple(machine) ? 'DYLD_LIBRARY_PATH' : 'LD_LIBRARY_PATH';
  const searched: readonly (readonly [string, string[]])[] = [
    [libraryPath, directories('shared_library')],
    ['PATH', directories('executable')],
    ['PKG_CONFIG_PATH', [joinPath(buildDir, 'meson-uninstalled')]],
  ];
  storedDevenv.write(run.session.outputs, [
    ...toEnvironment(['MESON_DEVENV=1', `MESON_PROJECT_NAME=${projects[0]?.name}`]),
    ...run.state.get(requested),
    ...searched.flatMap((entry) => (entry[1].length > 0 ? toEnvironment(new Map([entry]), 'prepend') : [])),
  ]);
}

export const devenvBuiltins: readonly Builtin[] = [
  defineMethod(
    t.object('meson'),
    'add_devenv',
    {
      effect: 'state',
      since: '0.58.0',
      summary: 'Adds variables to the environment of `tsconfigure meson devenv`.',
      rest: ENVIRONMENT,
      keywords: ENVIRONMENT_KEYWORDS,
    },
    (_meson, { rest, method, separator }, { run }) => {
      for (const variables of rest) addToDevenv(run, toEnvironment(variables, method, separator));
    },
  ),
];
