/**
 * Whole programs that start with the same slow headers, in one compile. They may define nothing but functions, which
 * get private names, so no program can see another. Only a run without a single message counts; else each runs alone.
 */
import type { Check } from '../types.ts';
import { canShareLink, linkProgram } from './joint-link.ts';
import type { Job } from './plan.ts';
import { EMPTY_MAIN, hasSlowHeaders, lines } from './programs.ts';
import { batchTitle, type Share, type Tools } from './verdict.ts';

interface Program {
  readonly body: string;
  readonly functions: readonly string[];
}

const INCLUDES = /^(?:\s*#\s*include\s*<[\w./-]+>[ \t]*\n)+/;
/** Whatever could reach beyond a function, depend on its name or place, or hide a brace. */
const UNCONTAINED =
  /[#'\\]|\/[/*]|"[^"\n]*[{}]|<%|%>|\?\?|\b(?:extern|_Pragma|_*asm_*|__(?:func|FUNCTION|LINE|COUNTER)__)\b/;
const ATTRIBUTE = /__attribute__\s*\(\(\s*target\s*\("[\w,.=+-]+"\)\s*\)\)/g;
const HELPER_HEAD = /^static(?: inline)? (?:int|void|unsigned|long) (\w+) ?\([\w ,*]*\)$/;
const MAIN_HEAD = /^int (main) ?\((?:void|int \w+, char ?\*(?: ?\w+\[\]|\* ?\w+))\)$/;

/** The names of the functions, if the text is only their definitions. */
function functionsOf(body: string): string[] | undefined {
  if (UNCONTAINED.test(body.replace(ATTRIBUTE, ''))) return undefined;
  let outline = body.replace(ATTRIBUTE, '');
  while (/\{[^{}]*\}/.test(outline)) outline = outline.replace(/\{[^{}]*\}/g, '#');
  const heads = outline.split('#').map((head) => head.trim().replace(/\s+/g, ' '));
  if (heads.pop() !== '') return undefined;
  const names = heads.flatMap((head) => (MAIN_HEAD.exec(head) ?? HELPER_HEAD.exec(head))?.[1] ?? []);
  return names.length === heads.length && heads.some((head) => MAIN_HEAD.test(head)) ? names : undefined;
}

function jointProgram(includes: string, members: readonly Program[]): string {
  const helpers = new Set(members.flatMap(({ functions }) => functions.filter((name) => name !== 'main')));
  const sections = members.flatMap(({ body, functions }, index) => [
    ...functions.map((name) => `#define ${name} tsprobe_${index}_${name}`),
    body,
    ...functions.map((name) => `#undef ${name}`),
  ]);
  // Under its own name, a function would clash with what the headers declare. So does this.
  const clashes = [...helpers].map((name) => `enum { ${name} };`);
  return includes + lines(...sections, ...clashes, EMPTY_MAIN);
}

export function shareHeaders(check: Check, job: Job, tools: Tools): Share<Program> | undefined {
  const onlyYesOrNo = check.kind !== 'verbatim' || (['compile', 'link'].includes(check.mode) && !check.wantOutput);
  const includes = INCLUDES.exec(job.source)?.[0];
  if (!onlyYesOrNo || !includes || !hasSlowHeaders(includes) || job.file || job.files || job.compiler.language !== 'c')
    return undefined;
  if (job.name !== undefined && !job.name.endsWith('.c')) return undefined;
  const body = job.source.slice(includes.length);
  const functions = functionsOf(body);
  if (!functions || (job.mode === 'link' && !canShareLink(job))) return undefined;
  return {
    key: ['headers', includes.replace(/\s/g, ''), job.before, job.after, job.inBuildDir],
    item: { body, functions },
    slow: true,
    async attempt(members, ticket) {
      const joint = { ...job, title: batchTitle(job, members), source: jointProgram(includes, members) };
      const { ok, messages, basis } = await (job.mode === 'link'
        ? linkProgram(joint, tools, ticket)
        : tools.runner.compile(joint, tools.toolchain, ticket));
      return members.map(() => (ok && messages === '' ? { value: { ok, output: '' }, basis } : undefined));
    },
  };
}
