/** A config file in TypeScript or JavaScript. Running it gives the values, and its syntax tree their places. */
import { parse } from '@babel/parser';
import { createJiti } from 'jiti';
import { fail, type Place } from '../host/diagnostics.ts';
import { addEntry, type Complain, type ConfigNode, placeFinder, refuseSyntax } from './nodes.ts';
import { defineConfig } from './types.ts';

type Statement = ReturnType<typeof parse>['program']['body'][number];
type Expression = Extract<Statement, { type: 'ExpressionStatement' }>['expression'];
type Syntax =
  | Statement
  | Expression
  | NonNullable<Extract<Expression, { type: 'CallExpression' }>['arguments'][number]>
  | Extract<Expression, { type: 'ObjectExpression' }>['properties'][number]
  | Extract<
      Extract<Expression, { type: 'ObjectExpression' }>['properties'][number],
      { type: 'ObjectProperty' }
    >['value'];

/** Needs no TypeScript compiler, and `tsconfigure` can be imported wherever it is installed. */
export async function runCode(source: string, file: string): Promise<unknown> {
  const virtualModules = { tsconfigure: { defineConfig } };
  const jiti = createJiti(file, { virtualModules, fsCache: false, moduleCache: false, interopDefault: false });
  try {
    const exported = await jiti.evalModule(source, { filename: file, async: true, forceTranspile: true });
    return await ((exported as { default?: unknown } | null)?.default ?? exported);
  } catch (error) {
    const { message = String(error), stack = '' } = Object(error) as Partial<Error>;
    const [reason = ''] = message.split('\n');
    // A syntax error has the place in its message, and any other in its stack. The translation keeps only the lines.
    const line = Number(`${message}\n${stack}`.split(`${file}:`)[1]?.match(/^\d+/)?.[0]);
    if (line > 0) refuseSyntax(reason.trim(), { file, line });
    return fail(`cannot load ${file}: ${reason.trim()}`);
  }
}

function statementsOf(source: string, file: string): readonly Statement[] {
  try {
    const plugins = /ts$/i.test(file) ? ['typescript' as const] : [];
    return parse(source, { sourceType: 'module', errorRecovery: true, plugins }).program.body;
  } catch {
    // The file has run, so this is syntax that only the loader knows. It costs the places, and no more.
    return [];
  }
}

function exportOf(statement: Statement, source: string): Syntax | undefined {
  if (statement.type === 'ExportDefaultDeclaration') return statement.declaration;
  if (statement.type === 'TSExportAssignment') return statement.expression;
  if (statement.type !== 'ExpressionStatement' || statement.expression.type !== 'AssignmentExpression')
    return undefined;
  const { left, right } = statement.expression;
  return source.slice(left.start ?? 0, left.end ?? 0) === 'module.exports' ? right : undefined;
}

function variablesOf(statements: readonly Statement[]): Map<string, Syntax> {
  const variables = new Map<string, Syntax>();
  for (const statement of statements) {
    const declaration = statement.type === 'ExportNamedDeclaration' ? statement.declaration : statement;
    if (declaration?.type !== 'VariableDeclaration') continue;
    for (const { id, init } of declaration.declarations)
      if (id.type === 'Identifier' && init) variables.set(id.name, init);
  }
  return variables;
}

function keyOf(property: Syntax): string | undefined {
  if (property.type !== 'ObjectProperty' || property.computed) return undefined;
  const { key } = property;
  if (key.type === 'Identifier') return key.name;
  return key.type === 'StringLiteral' || key.type === 'NumericLiteral' ? String(key.value) : undefined;
}

/** The literals of the export, followed through the variables at the top. What is computed is an empty scalar. */
export function outlineCode(source: string, file: string, warn: Complain): ConfigNode {
  const placeOf = placeFinder(file, source);
  const statements = statementsOf(source, file);
  const variables = variablesOf(statements);
  const outlines = new Map<string, ConfigNode | undefined>();

  const variable = (name: string): ConfigNode | undefined => {
    const value = variables.get(name);
    // Taken out first, so that a variable that names itself ends here.
    if (value && variables.delete(name)) outlines.set(name, convert(value));
    return outlines.get(name);
  };

  const mapOf = (properties: readonly Syntax[], place: Place): ConfigNode => {
    const own = new Map<string, ConfigNode>();
    const entries = new Map<string, ConfigNode>();
    for (const property of properties) {
      const key = keyOf(property);
      if (property.type === 'SpreadElement') {
        const spread = convert(property.argument);
        for (const [name, node] of spread.kind === 'map' ? spread.entries : []) entries.set(name, node);
      } else if (property.type === 'ObjectProperty' && key !== undefined) {
        const node = convert(property.value, placeOf(property.start ?? 0));
        addEntry(own, key, node, warn);
        entries.set(key, node);
      }
    }
    return { kind: 'map', place, entries };
  };

  /** After a spread of something computed, the positions of the items are not known. */
  const itemsOf = (elements: readonly (Syntax | null)[]): ConfigNode[] => {
    const items: ConfigNode[] = [];
    for (const element of elements) {
      if (!element) break;
      const node = convert(element.type === 'SpreadElement' ? element.argument : element);
      if (element.type !== 'SpreadElement') items.push(node);
      else if (node.kind === 'list') items.push(...node.items);
      else break;
    }
    return items;
  };

  const convert = (node: Syntax, place: Place = placeOf(node.start ?? 0)): ConfigNode => {
    const computed: ConfigNode = { kind: 'scalar', place, text: '' };
    switch (node.type) {
      case 'ObjectExpression':
        return mapOf(node.properties, place);
      case 'ArrayExpression':
        return { kind: 'list', place, items: itemsOf(node.elements) };
      case 'StringLiteral':
        return { kind: 'scalar', place, text: node.value };
      case 'TSAsExpression':
      case 'TSSatisfiesExpression':
        return convert(node.expression, place);
      case 'Identifier':
        return { ...(variable(node.name) ?? computed), place };
      case 'CallExpression': {
        const [argument] = node.arguments;
        const isDefinition = source.slice(node.callee.start ?? 0, node.callee.end ?? 0).endsWith('defineConfig');
        return isDefinition && argument ? convert(argument, place) : computed;
      }
      default:
        return computed;
    }
  };

  const exported = statements.map((statement) => exportOf(statement, source)).findLast(Boolean);
  return exported ? convert(exported) : { kind: 'scalar', place: { file, line: 1 }, text: '' };
}
