/** The targets of a run, and the rules for their names. */

import { createHash } from 'node:crypto';
import { joinPath, parentPath } from '../../graph/files.ts';
import { outputPaths, type Target } from '../../graph/targets.ts';
import { fail, type Place } from '../../host/diagnostics.ts';
import { exists } from '../../host/files.ts';
import type { Context, Run } from '../interpreter/context.ts';
import { outputDirectory } from './outputs.ts';

const targets = (): Target[] => [];
const ids = () => new Map<string, Place>();
const outputs = () => new Map<string, Place>();
const hashes = () => new Map<string, string>();

/** In the order of their definition. */
export function allTargets(run: Run): readonly Target[] {
  return run.state.get(targets);
}

const RESERVED = new Set(
  `all benchmark build.ninja clean clean-ctlist clean-gcda clean-gcno coverage coverage-html coverage-text coverage-xml
  dist distcheck install phony PHONY reconfigure scan-build test uninstall`.split(/\s+/),
);

export function refuseReservedName(name: string): void {
  const internal = name.startsWith('meson-internal__') || (name.startsWith('meson-') && !name.includes('.'));
  if (internal || RESERVED.has(name)) {
    fail(`"${name}" is reserved, and cannot name a target`, { remedy: 'Choose another name.' });
  }
}

function checkName(context: Context, name: string): void {
  if (name.trim() === '') fail('a target has a blank name');
  refuseReservedName(name);
  if (!/[/\\]/.test(name)) return;
  const directory = parentPath(name.replaceAll('\\', '/'));
  if (exists(joinPath(context.sourceDir, directory))) {
    fail(`the target name "${name}" leads into the source directory ${directory}`, {
      remedy: "Define the target in that directory's meson.build.",
    });
  }
  context.warn(`the target name "${name}" holds a path separator`, { remedy: 'Use build_subdir instead.' });
}

/** The fields that say which target this is and where it stands. `idSuffix` tells apart targets of one name. */
export function identify(context: Context, name: string, idSuffix: string, buildSubdir = '') {
  checkName(context, name);
  const outputDir = outputDirectory(context, buildSubdir);
  const directoryHashes = context.run.state.get(hashes);
  let prefix = outputDir && directoryHashes.get(outputDir);
  if (prefix === undefined) {
    prefix = `${createHash('sha256').update(outputDir).digest('hex').slice(0, 7)}@@`;
    directoryHashes.set(outputDir, prefix);
  }
  return {
    name,
    id: prefix + name.replace(/[/\\]/g, '@') + idSuffix,
    subdir: context.subdir,
    outputDir,
    subproject: context.project.subproject,
    cause: context.cause(),
  };
}

export function addTarget<T extends Target>(context: Context, target: T): T {
  const { state } = context.run;
  const claim = (taken: Map<string, Place>, key: string, complaint: string): void => {
    const place = taken.get(key);
    if (place) fail(complaint, { notes: [{ message: 'the other one is here', place }] });
    taken.set(key, context.place);
  };
  claim(state.get(ids), target.id, `a target named "${target.name}" already exists`);
  for (const path of outputPaths(target)) claim(state.get(outputs), path, `multiple targets produce ${path}`);
  state.get(targets).push(target);
  return target;
}
