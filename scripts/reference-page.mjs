// The text of docs/reference.md.
import { BUILTINS } from '../src/meson/builtins.ts';
import { importBuiltins } from '../src/meson/functions/import.ts';

const INTRODUCTION = `# Meson language reference

Every function and method that tsconfigure has, with the arguments that it checks. \`npm run reference\` writes this page
from their declarations. A \`list\` takes one item or nested arrays of them. "Since" is the Meson release that added a
feature: a project whose \`meson_version\` allows an older one gets a warning.`;

const code = (text) => `\`${text}\``;
const cell = (text) => text.replaceAll('|', '\\|');
const byName = (a, b) => (a.name < b.name ? -1 : Number(a.name > b.name));

const history = ({ since, deprecated }) =>
  [since && `since ${since}`, deprecated && `deprecated in ${deprecated}`].filter(Boolean);

function defaultOf({ default: value }) {
  if (value === undefined || typeof value === 'object') return [];
  return [`default ${code(typeof value === 'string' ? `'${value}'` : value)}`];
}

function keywordTable(keywords) {
  const rows = Object.entries(keywords).map(([name, keyword]) => {
    const notes = [...(keyword.required ? ['required'] : defaultOf(keyword)), ...history(keyword)];
    return `| ${code(name)} | ${cell(code(keyword.name))} | ${cell(notes.join('; '))} |`;
  });
  return ['| Keyword | Type | Notes |', '| --- | --- | --- |', ...rows].join('\n');
}

/** `tables` has the keyword tables printed so far, so that one that several builtins share stands once. */
function entry({ name, signature }, owner, tables) {
  const { summary, positional = {}, optional = {}, rest, keywords = {} } = signature;
  const parameters = [
    ...Object.entries(positional).map(([parameter, type]) => `${parameter}: ${type.name}`),
    ...Object.entries(optional).map(([parameter, type]) => `${parameter}?: ${type.name}`),
    ...(rest ? [`...${rest.name}`] : []),
  ];
  const call = code(name === '[]' ? `[${parameters}]` : `${name}(${parameters.join(', ')})`);
  const dates = history(signature).join(', ');
  const head = `**${call}** ${summary}${dates && ` (${dates})`}`;
  if (Object.keys(keywords).length === 0) return head;
  const table = keywordTable(keywords);
  if (tables.has(table)) return `${head} Its keywords are those of ${tables.get(table)}.`;
  if (Object.keys(keywords).length > 2) tables.set(table, code(`${owner && `${owner}.`}${name}()`));
  return `${head}\n\n${table}`;
}

function headingOf({ receiver }) {
  if (!receiver) return 'Functions';
  const modules = receiver.tags.filter((tag) => tag.startsWith('module:'));
  if (modules.length > 1) return 'Module objects';
  return modules.length === 1
    ? `Module ${modules[0].slice('module:'.length)}`
    : `Methods of ${receiver.tags.join(', ')}`;
}

export function referencePage() {
  const sections = new Map();
  for (const builtin of [...BUILTINS, ...importBuiltins(BUILTINS)].sort(byName)) {
    const heading = headingOf(builtin);
    sections.set(heading, [...(sections.get(heading) ?? []), builtin]);
  }
  const tables = new Map();
  const parts = [...sections.keys()]
    .sort()
    .flatMap((heading) => [
      `## ${heading}`,
      ...sections
        .get(heading)
        .map((builtin) => entry(builtin, builtin.receiver?.tags[0].replace('module:', '') ?? '', tables)),
    ]);
  return `${[INTRODUCTION, ...parts].join('\n\n')}\n`;
}
