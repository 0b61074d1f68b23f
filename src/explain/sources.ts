/** Why a source file is compiled, or is not. */
import { isFile } from '../host/files.ts';
import { basename, dirname, isInside, join, relative, resolve } from '../host/paths.ts';
import { someOf } from '../kconfig/reasons.ts';
import type { Call, Expression } from '../meson/syntax/ast.ts';
import { causeOfSite, mentionStep, passage } from './branches.ts';
import type { Build } from './build.ts';
import { contains, type Mention, type Site, stringOf } from './code.ts';
import { macroSteps, macrosOf } from './macros.ts';
import { nameSteps, tracerFor } from './names.ts';
import type { Question } from './question.ts';
import { type Answer, allSteps, type Step } from './steps.ts';
import { withoutSystemTarget } from './symbols.ts';
import { explainTarget } from './targets.ts';
import type { Tracer } from './tracer.ts';
import { emulatorTargets, targetListStep } from './variables.ts';

/** Variables that carry a file from where it is named to the target that builds it. */
const MOST_CARRIERS = 3;

function keySteps(tracer: Tracer, question: Question, key: string, at: Expression): Step[] {
  const named = nameSteps(tracer, question, key);
  if (named) return named;
  const macro = macrosOf(tracer.build).find(({ name }) => name === key);
  if (macro) return macroSteps(tracer, question, macro);
  const targets =
    emulatorTargets(tracer.build).length > 0 && tracer.tells('targets') ? [targetListStep(tracer.build)] : [];
  const absent = withoutSystemTarget(question, key.replace(/^CONFIG_/, ''));
  return [absent ?? { text: `nothing in this configuration sets ${key}`, place: at.place, because: targets }];
}

const isSwitch = (node: Expression | undefined): boolean =>
  node?.kind === 'variable' || /^CONFIG_/.test(stringOf(node) ?? '');

/** The `when:` of a source set's rule, or the dependency that stands beside the file in a row of a table. */
function conditionSteps(tracer: Tracer, question: Question, { site, node }: Mention): Step[] | undefined {
  const { root, nodes } = site;
  const cause = causeOfSite(tracer.build, site);
  if (cause === undefined) return undefined;
  const when = root.kind === 'call' ? root.keywords.find(({ name }) => name === 'when')?.value : undefined;
  const row = nodes.findLast(
    (part) => part.kind === 'array' && part !== root && contains(part.place, node.place) && part.items.some(isSwitch),
  );
  const beside =
    site.statement.kind === 'foreach' && row?.kind === 'array' ? row.items.filter(isSwitch).slice(0, 1) : undefined;
  const conditions = when ? (when.kind === 'array' ? when.items : [when]) : beside;
  return conditions?.flatMap((item) => {
    const key = stringOf(item);
    return key === undefined ? tracer.part(cause, item) : keySteps(tracer, question, key, item);
  });
}

const addsTo = (root: Expression): root is Call =>
  root.kind === 'call' && (root.name === 'add' || root.name === 'add_all');

/** The next statement of the same file that uses the variable or set which holds the file. */
function nextUse(build: Build, { statement, root, place }: Site): Mention | undefined {
  const receiver = addsTo(root) && root.receiver?.kind === 'variable' ? root.receiver.name : undefined;
  const carrier = statement.kind === 'assign' ? statement.name : receiver;
  const uses = build.code.sites(place.file).flatMap((site) => {
    const node = site.nodes.find((part) => part.kind === 'variable' && part.name === carrier);
    const refills = addsTo(site.root) && site.root.receiver === node;
    return node && !refills && site.place.line > place.line && site.statement.kind !== 'if' ? [{ site, node }] : [];
  });
  return uses.find(({ site }) => passage(build, site).ran) ?? uses[0];
}

function mentionSteps(tracer: Tracer, question: Question, first: Mention, on: boolean): Step[] {
  const steps: Step[] = [];
  let mention: Mention | undefined = first;
  for (let carriers = 0; mention && carriers <= MOST_CARRIERS; carriers++) {
    const { site, node }: Mention = mention;
    const otherwise =
      site.root.kind === 'call' &&
      site.root.keywords.some(({ name, value }) => name === 'if_false' && contains(value.place, node.place));
    const step = mentionStep(
      tracer,
      mention,
      conditionSteps(tracer, question, mention) ?? (on && carriers === 0 ? undefined : []),
    );
    if (carriers === 0 || step.because.length > 0)
      steps.push(otherwise ? { ...step, text: step.text || 'a stand-in for when this fails:' } : step);
    mention = passage(tracer.build, site).ran ? nextUse(tracer.build, site) : undefined;
  }
  return steps;
}

/** The file that a word means: relative to the source tree, the current directory or the build directory. */
function locate(build: Build, word: string, compiled: ReadonlySet<string>): string[] {
  const outputs = new Set(build.targets.flatMap(({ filename }) => filename));
  const exact = [build.result.sourceDir, '.', build.directory]
    .map((base) => resolve(base, word))
    .find((path) => compiled.has(path) || (isFile(path) && !outputs.has(path)));
  if (exact) return [exact];
  const named = [...compiled].filter((path) => path.endsWith(`/${word}`));
  if (named.length > 0) return named;
  const mentions = build.code.mentions(word, (text) => text === word || text.endsWith(`/${word}`));
  return [...new Set(mentions.map(({ node }) => resolve(dirname(node.place.file), stringOf(node) ?? '')))].filter(
    isFile,
  );
}

/** Each compiled file with the targets that compile it. */
export function compiledFiles(build: Build): Map<string, string[]> {
  const files = new Map<string, string[]>();
  const note = (path: string | undefined, user: string): void => {
    const users = path === undefined ? undefined : (files.get(path) ?? files.set(path, []).get(path));
    if (users?.at(-1) !== user) users?.push(user);
  };
  for (const { id, filename, target_sources: groups } of build.targets) {
    const pool = build.record.pools.find((known) => known.id === id);
    const paths = pool?.sources.map((path) => resolve(path)) ?? [];
    const pooled = new Set(paths);
    for (const [taker, positions] of pool?.takers ?? []) for (const position of positions) note(paths[position], taker);
    for (const { sources = [], generated_sources: generated = [] } of groups) {
      for (const path of [...sources, ...generated]) if (!pooled.has(path)) note(path, basename(filename[0] ?? ''));
    }
  }
  return files;
}

/** A library that only hands its objects on stands for the programs that take them. */
function lentOn({ record, targets }: Build, name: string): string[] {
  const id = targets.find(({ filename }) => basename(filename[0] ?? '') === name)?.id;
  const pool = record.pools.find((known) => known.id === id);
  return pool?.takers.length === 1 ? pool.takers.map(([taker]) => taker) : [name];
}

/** For a file under the directory of an architecture that no target has, unless its chain has said so already. */
function foreignStep(build: Build, name: string, steps: readonly Step[]): Step | undefined {
  const [, folder, arch] = /^(target|hw|linux-user|bsd-user)\/(\w+)\//.exec(name) ?? [];
  const pattern = new RegExp(`^${arch}(64)?-${folder?.endsWith('-user') ? folder : 'softmmu'}$`);
  const target = emulatorTargets(build).find((known) => pattern.test(known));
  const isBuilt = macrosOf(build).some((macro) => macro.name === `TARGET_${arch?.toUpperCase()}`);
  if (!target || isBuilt || allSteps(steps).some(({ lead }) => lead?.kind === 'target' && lead.name)) return undefined;
  return {
    text: `it belongs to the ${arch} architecture`,
    obstacle: `it belongs to the ${arch} architecture`,
    lead: { kind: 'target', name: target },
    because: [targetListStep(build)],
  };
}

function unnamed(name: string, on: boolean): string {
  if (on) return 'its name is computed, and stands in no meson.build';
  return `no meson.build names it${/\.(h|inc|hpp)$/.test(name) ? '; other files may include it' : ''}`;
}

export function explainSource(question: Question, word: string): Answer[] {
  const { build } = question;
  const { sourceDir } = build.result;
  if (!/\.\w+$/.test(word)) return [];
  const compiled = compiledFiles(build);
  return locate(build, word, new Set(compiled.keys())).map((path) => {
    const generated =
      isInside(build.directory, path) && !(isInside(build.directory, sourceDir) && isInside(sourceDir, path));
    const name = relative(generated ? build.directory : sourceDir, path);
    const [base, inTree] = [basename(path), join(sourceDir, name)];
    const means = (text: string, file: string): boolean =>
      resolve(dirname(file), text) === inTree || (text !== base && text === name);
    const above = name.split('/').map((_, depth, parts) => join(sourceDir, ...parts.slice(0, depth), 'meson.build'));
    const files = [...new Set([...above.toReversed(), ...build.code.files])];
    const stem = base.replace(/\.\w+$/, '');
    const exact = build.code.mentions(base, means, files);
    // The directory may come from a variable, and a loop over names often adds the suffix.
    const joined = () =>
      build.code
        .mentions(base, undefined, above)
        .filter(({ site, node }) => site.nodes.some((part) => part.kind === 'binary' && part.right === node));
    const mentions = exact.length > 0 ? exact : [...joined(), ...build.code.mentions(stem, undefined, above.slice(-2))];
    const users = (compiled.get(path) ?? []).flatMap((user) => lentOn(build, user));
    const on = users.length > 0;
    const running = mentions.filter(({ site }) => passage(build, site).ran);
    const tracer = tracerFor(question);
    const steps = (on && running.length > 0 ? running : mentions).flatMap((mention) =>
      mentionSteps(tracer, question, mention, on),
    );
    const blocked = steps.some(({ because }) => because.length > 0);
    const foreign = on ? undefined : foreignStep(build, name, steps);
    const maker = generated ? build.targets.find(({ filename }) => filename.includes(path)) : undefined;
    if (maker)
      steps.push(
        ...explainTarget(question, maker.name)
          .flatMap((answer) => answer.steps)
          .map((step) => ({ ...step, text: 'this makes it:' })),
      );
    if (steps.length === 0) steps.push({ text: unnamed(name, on), because: [] });
    else if (foreign) steps.push(foreign);
    else if (!on && !blocked)
      steps.push({
        text: 'no target takes the list that holds it',
        because: emulatorTargets(build).length > 0 ? [targetListStep(build)] : [],
      });
    const headline = on ? `${name} is built into ${someOf([...new Set(users)], 3)}` : `${name} is not built`;
    return { kind: 'source', name, on, headline, steps };
  });
}
