/** What a source tree says of itself without being configured, in the form of Meson's introspection. */
import { DiagnosticError, fail } from '../host/diagnostics.ts';
import { isFile, listDirectory, realPath } from '../host/files.ts';
import { Inputs } from '../host/inputs.ts';
import { join, relative } from '../host/paths.ts';
import { evaluateConstant } from './interpreter/constant.ts';
import { flatten, isDict, type Value } from './interpreter/values.ts';
import { systemLibraryDirectory } from './machines/this-machine.ts';
import { OPTION_VALUE } from './options/keyword.ts';
import { optionRecord } from './options/of-run.ts';
import { readOptionDeclarations } from './options/option-file.ts';
import { OptionStore } from './options/store.ts';
import type { OptionSetting } from './options/types.ts';
import type { Block, Call, Expression, Statement } from './syntax/ast.ts';
import { parse } from './syntax/parser.ts';
import { subexpressions } from './syntax/walk.ts';

/** Nothing for what only a configure run can compute. */
function constant(node: Expression | undefined): Value | undefined {
  try {
    return node && evaluateConstant(node);
  } catch (error) {
    if (error instanceof DiagnosticError) return undefined;
    throw error;
  }
}

const keywordNode = (call: Call, name: string) => call.keywords.find((given) => given.name === name)?.value;
const keyword = (call: Call, name: string): Value | undefined => constant(keywordNode(call, name));
const texts = (value: Value | undefined): string[] => flatten([value ?? []]).filter((item) => typeof item === 'string');

function buildFile(directory: string, inputs: Inputs): Block {
  const path = join(directory, 'meson.build');
  return parse(inputs.read(path), path);
}

function projectCall(directory: string): Call {
  const [first] = buildFile(directory, new Inputs()).statements;
  if (first?.kind === 'call' && first.name === 'project') return first;
  return fail(`${directory}/meson.build does not start with project()`, { remedy: 'Name the top of the source tree.' });
}

function expressionsOf(statement: Statement): readonly Expression[] {
  switch (statement.kind) {
    case 'assign':
      return [statement.value];
    case 'if':
      return statement.branches.flatMap(({ condition }) => condition ?? []);
    case 'foreach':
      return [statement.items];
    default:
      return ['break', 'continue'].includes(statement.kind) ? [] : [statement as Expression];
  }
}

/** Every function call of a project, through each `subdir()` with a constant name and down every branch. */
function allCalls(root: string, inputs: Inputs): { call: Call; conditional: boolean }[] {
  const found: { call: Call; conditional: boolean }[] = [];
  const seen = new Set<string>();
  const enter = (directory: string, conditional: boolean): void => {
    if (seen.has(realPath(directory)) || !isFile(join(directory, 'meson.build'))) return;
    seen.add(realPath(directory));
    visit(buildFile(directory, inputs), directory, conditional);
  };
  const visit = ({ statements }: Block, directory: string, conditional: boolean): void => {
    for (const statement of statements) {
      for (const call of expressionsOf(statement).flatMap(subexpressions)) {
        if (call.kind !== 'call' || call.receiver) continue;
        found.push({ call, conditional });
        const [subdir] = call.name === 'subdir' ? texts(constant(call.positional[0])) : [];
        if (subdir !== undefined) enter(join(directory, subdir), conditional);
      }
      const bodies = statement.kind === 'if' ? statement.branches : statement.kind === 'foreach' ? [statement] : [];
      for (const { body } of bodies) visit(body, directory, true);
    }
  };
  enter(root, false);
  return found;
}

function defaultOptions(project: Call): OptionSetting[] {
  const given = keyword(project, 'default_options');
  const pairs = isDict(given) ? [...given] : texts(given).map((text) => text.split(/=(.*)/s) as [string, string]);
  const origin = { kind: 'project', text: 'default_options', place: project.place } as const;
  return pairs.map(([key, value = '']) => ({ key, value: OPTION_VALUE.accept(value) ?? '', origin }));
}

/** The main project's options and the built-in ones, with their defaults. */
export function declaredOptions(sourceDir: string) {
  const project = projectCall(sourceDir);
  const store = new OptionStore({ cross: false, defaults: { libdir: systemLibraryDirectory() }, user: [], warn() {} });
  store.addMainProject(readOptionDeclarations(sourceDir, new Inputs()), defaultOptions(project));
  const languages = project.positional.slice(1).flatMap((node) => texts(constant(node)));
  for (const language of languages) store.addLanguage(language, 'host', () => true);
  return store.all().map(optionRecord);
}

function describeProject(directory: string, sourceDir: string) {
  const project = projectCall(directory);
  const inputs = new Inputs();
  readOptionDeclarations(directory, inputs);
  allCalls(directory, inputs);
  const licenses = texts(keyword(project, 'license'));
  return {
    descriptive_name: texts(constant(project.positional[0]))[0] ?? '',
    version: texts(keyword(project, 'version'))[0] ?? 'undefined',
    license: licenses.length > 0 ? licenses : ['unknown'],
    license_files: texts(keyword(project, 'license_files')),
    buildsystem_files: inputs.list().map((path) => relative(sourceDir, path)),
  };
}

export function declaredProject(sourceDir: string) {
  const [folder = 'subprojects'] = texts(keyword(projectCall(sourceDir), 'subproject_dir'));
  const subprojects = listDirectory(join(sourceDir, folder))
    .filter(({ name }) => isFile(join(sourceDir, folder, name, 'meson.build')))
    .map(({ name }) => ({ name, ...describeProject(join(sourceDir, folder, name), sourceDir) }));
  return { ...describeProject(sourceDir, sourceDir), subproject_dir: folder, subprojects };
}

export function declaredDependencies(sourceDir: string) {
  return allCalls(sourceDir, new Inputs()).flatMap(({ call, conditional }) => {
    const [name] = call.name === 'dependency' ? texts(constant(call.positional[0])) : [];
    if (!name) return [];
    return {
      name,
      required: keywordNode(call, 'required') ? (keyword(call, 'required') ?? 'unknown') : true,
      version: texts(keyword(call, 'version')),
      has_fallback: keywordNode(call, 'fallback') !== undefined,
      conditional,
    };
  });
}
