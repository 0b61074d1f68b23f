/** Why a target is built, or a library linked. */
import { configuredTargets } from '../configure/build-directory/variables.ts';
import { requirementOf } from '../graph/lookups.ts';
import { basename } from '../host/paths.ts';
import { someOf } from '../kconfig/reasons.ts';
import { causeOfSite, mentionStep, passage } from './branches.ts';
import type { Build } from './build.ts';
import type { Mention } from './code.ts';
import { tracerFor } from './names.ts';
import type { Question } from './question.ts';
import { namesOfLibrary } from './requirements.ts';
import type { Answer } from './steps.ts';
import { emulatorTargets, targetListStep } from './variables.ts';

const TARGET_FUNCTIONS =
  /^(executable|(static_|shared_)?library|both_libraries|shared_module|(build|custom|run|alias)_target)$/;
const SEARCHES = /^(dependency|find_library|find_program)$/;

/** The calls of these functions that have the name among their positional arguments. */
function callsNaming({ code }: Build, name: string, functions: RegExp): Mention[] {
  return code
    .mentions(name)
    .filter(({ site, node }) =>
      site.nodes.some((call) => call.kind === 'call' && functions.test(call.name) && call.positional.includes(node)),
    );
}

function explainEmulator({ build }: Question, word: string): Answer[] {
  if (emulatorTargets(build).length === 0) return [];
  const { name: project } = build.result.project;
  const arch = word.startsWith(`${project}-`) ? word.slice(project.length + 1) : undefined;
  const meant =
    arch === undefined
      ? [word]
      : arch.startsWith('system-')
        ? [`${arch.slice('system-'.length)}-softmmu`]
        : [`${arch}-linux-user`, `${arch}-bsd-user`];
  const configured = configuredTargets(build.directory);
  const name =
    meant.find((target) => configured.includes(target)) ??
    meant.find((target) => emulatorTargets(build).includes(target));
  if (name === undefined) return [];
  const hasHeader = build.record.headers.some(({ path }) => path === `${name}-config-target.h`);
  const on = configured.includes(name) && hasHeader;
  const listed = targetListStep(build);
  const leftOut = 'meson.build leaves it out on this host';
  const steps = [
    { ...listed, lead: { kind: 'target', name } as const, ...(configured.includes(name) && { obstacle: leftOut }) },
  ];
  const passedOver = configured.includes(name) && !on ? `, as ${leftOut}` : '';
  return [{ kind: 'target', name, on, headline: `The target ${name} is ${on ? '' : 'not '}built${passedOver}`, steps }];
}

export function explainTarget(question: Question, word: string): Answer[] {
  const { build } = question;
  const emulator = explainEmulator(question, word);
  if (emulator.length > 0) return emulator;
  const built = build.result.buildTargets.find(
    ({ name, outputs }) => name === word || outputs.some((path) => path === word || basename(path) === word),
  );
  const name = built?.name ?? word;
  const calls = callsNaming(build, name, TARGET_FUNCTIONS);
  const tracer = tracerFor(question);
  const steps = calls
    .filter(({ site }) => passage(build, site).ran === (built !== undefined))
    .map((call) => mentionStep(tracer, call));
  if (!built)
    return steps.length > 0
      ? [{ kind: 'target', name, on: false, headline: `The target ${name} is not built`, steps }]
      : [];
  const declaration = build.causes[build.record.declarations[build.result.buildTargets.indexOf(built)] ?? -1];
  if (steps.length === 0 && declaration?.place) {
    const { place, under } = declaration;
    steps.push({ text: '', place, code: build.code.excerpt(place), because: tracer.cause(under) });
  }
  const headline = `The target ${name} is built${built.buildByDefault ? '' : ' on request'}`;
  return [{ kind: 'target', name, on: true, headline, steps }];
}

/** The names of all that the run searched for. */
export function searchedNames({ causes }: Build): string[] {
  return [...new Set(causes.flatMap(({ lookup }) => requirementOf(lookup)?.name ?? []))];
}

export function explainLibrary(question: Question, word: string): Answer[] {
  const { build } = question;
  const bare = word.replace(/^(-l|lib)/, '').replace(/\.(a|pc|so[.\d]*|dylib|dll)$/, '');
  const searched = searchedNames(build);
  const versioned = searched.filter((name) => [word, bare].includes(name.replace(/-[\d.]+$/, '')));
  const candidates = [word, bare, `lib${bare}`, ...versioned, ...namesOfLibrary(bare)];
  const name = candidates.find((known) => searched.includes(known) || callsNaming(build, known, SEARCHES).length > 0);
  if (name === undefined) return [];
  const tracer = tracerFor(question);
  const results = [...build.causes.keys()].filter((id) => requirementOf(build.causes[id]?.lookup)?.name === name);
  const on = results.some((id) => build.causes[id]?.lookup?.found);
  const steps = callsNaming(build, name, SEARCHES)
    .filter(({ site }) => !on || passage(build, site).ran)
    .slice(0, on ? 1 : 3)
    .map((call) => {
      const cause = passage(build, call.site).ran ? causeOfSite(build, call.site) : undefined;
      return mentionStep(tracer, call, cause === undefined ? undefined : tracer.part(cause, call.site.root));
    });
  const linking = on
    ? build.targets.filter(({ dependencies, type }) => type !== 'static library' && dependencies?.includes(name))
    : [];
  const state = on ? 'was found' : results.length > 0 ? 'was not found' : 'was not looked for';
  const users =
    linking.length > 0
      ? `, and goes into ${someOf(
          linking.map((target) => target.name),
          3,
        )}`
      : '';
  return [
    { kind: 'library', name, on, headline: `${name} ${state}${users}`, steps: [...steps, ...tracer.follow(results)] },
  ];
}
