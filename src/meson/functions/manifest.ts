/** The dependency manifest: every project of the build with its version and licence, to install beside the licence files. */

import { joinPath, parentPath, relativePath } from '../../graph/files.ts';
import type { InstalledFile } from '../../graph/install.ts';
import type { Run } from '../interpreter/context.ts';
import { type Builtin, defineMethod } from '../interpreter/declare.ts';
import { t } from '../interpreter/types.ts';
import { optionsOf } from '../options/of-run.ts';
import { allProjects } from './project-info.ts';

const requestedPaths = (): string[] => [];

/** Writes the manifest if the project or the option `licensedir` asks for one, and returns what to install. */
export function writeManifest(run: Run): InstalledFile[] {
  const directory = optionsOf(run).string('licensedir');
  const path = run.state.get(requestedPaths).at(-1) ?? (directory && joinPath(directory, 'depmf.json'));
  if (!path) return [];
  const nameOf = (file: string): string => relativePath(run.request.sourceDir, file).replace(/^(\.\.\/)+/, '');
  const projects = allProjects(run).map(({ name, version, licenses, licenseFiles }) => [
    name,
    { version, license: licenses, license_files: licenseFiles.map(nameOf) },
  ]);
  const manifest = joinPath(run.session.buildDir, 'depmf.json');
  run.session.outputs.write(
    manifest,
    JSON.stringify({ type: 'dependency manifest', version: '1.0', projects: Object.fromEntries(projects) }),
  );
  const common = { kind: 'file', group: 'depmf', tag: 'devel' } as const;
  return [
    { ...common, subproject: '', source: manifest, destination: path },
    ...allProjects(run).flatMap(({ subproject, licenseFiles }) =>
      licenseFiles.map((source) => ({
        ...common,
        subproject,
        source,
        destination: joinPath(parentPath(path), nameOf(source)),
      })),
    ),
  ];
}

export const manifestBuiltins: readonly Builtin[] = [
  defineMethod(
    t.object('meson'),
    'install_dependency_manifest',
    {
      effect: 'state',
      summary: 'Installs a list of all projects of the build, with their versions and licences, at this path.',
      positional: { path: t.str },
    },
    (_meson, { path }, { run }) => void run.state.get(requestedPaths).push(path),
  ),
];
