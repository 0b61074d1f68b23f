/** Which object files a target's sources become. */
import { createHash } from 'node:crypto';
import type { Language } from '../probe/types.ts';
import {
  builtFile,
  type File,
  isAbsolutePath,
  isWithin,
  joinPath,
  normalPath,
  type Roots,
  relativePath,
} from './files.ts';
import { fileKind, isCompiled, languageOf, SOURCE_SUFFIXES } from './suffixes.ts';
import {
  type BuildTarget,
  type CompiledTarget,
  type ExtractedObjects,
  type Generated,
  outputNames,
  outputPaths,
  privateDir,
} from './targets.ts';

/** One run of the compiler. */
export interface CompileUnit {
  readonly source: File;
  readonly language: Language;
  /** Relative to the build directory. */
  readonly object: string;
  /** In a unity build, the sources that `source` includes. */
  readonly members?: readonly File[];
}

/** The files that a generated source gives a target, relative to the build directory. */
export function generatedPaths(target: CompiledTarget, source: Generated): readonly string[] {
  if (source.type !== 'generated_list') return outputPaths(source);
  const directory = privateDir(target);
  return outputNames(source).map((name) => joinPath(directory, name));
}

const headersOnly = new WeakMap<Generated, boolean>();

/** Large projects give each target hundreds of generated headers, so these are ruled out once. */
function yieldsOnlyHeaders(source: Generated): boolean {
  let answer = headersOnly.get(source);
  if (answer === undefined) {
    answer = outputNames(source).every((name) => ['header', 'other'].includes(fileKind(name)));
    headersOnly.set(source, answer);
  }
  return answer;
}

/** The generated files that may be compiled or linked, each once. */
export function generatedFiles(target: CompiledTarget, sources: readonly Generated[]): File[] {
  const paths = sources
    .filter((source) => !yieldsOnlyHeaders(source))
    .flatMap((source) => generatedPaths(target, source));
  return [...new Set(paths)].map((path) => builtFile('', path));
}

export function isUnityBuild(target: CompiledTarget): boolean {
  const unity = target.settings.options.get('unity');
  return unity === 'on' || (unity === 'subprojects' && target.subproject !== '');
}

/** With its separator. */
const HASH_LENGTH = 41;

/** A deep path keeps its last five steps behind a hash, to stay within the limit on file names. */
function flatten(path: string): string {
  const tail = path.length > HASH_LENGTH ? path.split('/').slice(-5).join('/') : path;
  const name =
    path.length > tail.length + HASH_LENGTH ? `${createHash('sha1').update(path).digest('hex')}_${tail}` : path;
  return name.replace(/[/\\:]/g, '_');
}

function objectPath(target: CompiledTarget, source: File, roots: Roots): string {
  const directory = privateDir(target);
  let name = source.path;
  if (source.built) {
    if (isWithin(roots.buildDir, name)) name = relativePath(roots.buildDir, name);
    name = `meson-generated_${relativePath(directory, name)}`;
  } else if (!isAbsolutePath(name)) {
    name = target.subdir === '' ? normalPath(name) : relativePath(target.subdir, name);
  }
  return `${directory}/${flatten(name)}.${target.objectSuffix}`;
}

function unityGroups(target: CompiledTarget, files: readonly File[]): Omit<CompileUnit, 'object'>[] {
  const size = Number(target.settings.options.get('unity_size') ?? 4);
  return target.languages.flatMap((language) => {
    const own = files.filter((file) => languageOf(file.path, target.languages) === language);
    return Array.from({ length: Math.ceil(own.length / size) }, (_, index) => ({
      source: builtFile(privateDir(target), `${target.name}-unity${index}.${SOURCE_SUFFIXES[language][0]}`),
      language,
      members: own.slice(index * size, (index + 1) * size),
    }));
  });
}

/** The compiler runs for some of a target's files. What cannot be compiled is left out. */
export function compileUnits(target: CompiledTarget, files: readonly File[], roots: Roots): CompileUnit[] {
  const unity = isUnityBuild(target);
  const units: CompileUnit[] = [];
  const merged: File[] = [];
  for (const source of files) {
    const kind = fileKind(source.path);
    const language = isCompiled(kind) ? languageOf(source.path, target.languages) : undefined;
    if (language === undefined) continue;
    if (unity && kind === 'source') merged.push(source);
    else units.push({ source, language, object: objectPath(target, source, roots) });
  }
  if (!unity) return units;
  const groups = unityGroups(target, merged);
  return [...units, ...groups.map((group) => ({ ...group, object: objectPath(target, group.source, roots) }))];
}

const everything = {
  own: new WeakMap<BuildTarget, ExtractedObjects>(),
  recursive: new WeakMap<BuildTarget, ExtractedObjects>(),
};

/** The objects of all its sources, and if `recursive`, those that it was given. One object for each, to cache by. */
export function allObjects(target: BuildTarget, recursive: boolean): ExtractedObjects {
  const known = recursive ? everything.recursive : everything.own;
  const { sources, generated } = target;
  const objects = known.get(target) ?? {
    type: 'extracted_objects',
    target,
    sources,
    generated,
    objects: recursive ? target.objects : [],
  };
  known.set(target, objects);
  return objects;
}

const extracted = new WeakMap<ExtractedObjects, readonly File[]>();

export function extractedFiles(objects: ExtractedObjects, roots: Roots): readonly File[] {
  let files = extracted.get(objects);
  if (!files) {
    const inputs = [...objects.sources, ...generatedFiles(objects.target, objects.generated)];
    files = [
      ...objectFiles(objects.objects, roots),
      ...inputs.filter((file) => fileKind(file.path) === 'object'),
      ...compileUnits(objects.target, inputs, roots).map((unit) => builtFile('', unit.object)),
    ];
    extracted.set(objects, files);
  }
  return files;
}

/** The files that an `objects:` list stands for. One may come more than once. */
export function objectFiles(objects: readonly (File | ExtractedObjects)[], roots: Roots): File[] {
  return objects.flatMap((entry) => (entry.type === 'file' ? entry : extractedFiles(entry, roots)));
}
