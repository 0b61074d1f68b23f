/** Whether a statement ran, and which conditions let it run or kept it out. */
import type { CauseId } from '../graph/causes.ts';
import { dirname, join, relative } from '../host/paths.ts';
import type { Build } from './build.ts';
import { contains, type Guard, type Mention, placeKey, type Site, stringOf } from './code.ts';
import { indexBy, oncePer } from './indexes.ts';
import type { Step } from './steps.ts';
import type { Tracer } from './tracer.ts';

export interface Passage {
  readonly ran: boolean;
  /** The conditions that let it run, outermost first; or the one that kept it out. */
  readonly conditions: readonly CauseId[];
}

const skippedByPlace = oncePer(({ skipped }: Build) => indexBy(skipped, ({ place }) => [placeKey(place)]));

const callsIn = oncePer((sites: readonly Site[]) =>
  indexBy(sites, ({ root }) => (root.kind === 'call' ? [root.name] : [])),
);

const passagesOf = oncePer((_: Build) => new Map<Site, Passage>());

/** The condition under which a branch was taken, in any round of a loop. */
function taken(build: Build, { choice, branch }: Guard): CauseId | undefined {
  const condition = branch.condition ?? choice.branches.at(-2)?.condition;
  const wanted = String(branch.condition !== undefined);
  return (condition ? build.causesAt(condition.place) : []).find((id) => {
    const { kind, text } = build.causes[id] ?? {};
    return kind === 'condition' && text === wanted;
  });
}

function throughGuards(build: Build, guards: readonly Guard[]): Passage {
  const conditions: CauseId[] = [];
  for (const guard of guards) {
    const condition = taken(build, guard);
    if (condition === undefined) {
      const [skipped] = skippedByPlace(build).get(placeKey(guard.branch.place)) ?? [];
      return { ran: false, conditions: skipped ? [skipped.cause] : [] };
    }
    conditions.push(condition);
  }
  return { ran: true, conditions };
}

/** The `subdir()` call that names the directory of a meson.build. */
function entrance(build: Build, file: string): Site | undefined {
  const directory = dirname(file);
  for (let above = dirname(directory); above.length >= build.result.sourceDir.length; above = dirname(above)) {
    const entering = callsIn(build.code.sites(join(above, 'meson.build'))).get('subdir') ?? [];
    const name = relative(above, directory);
    const found = entering.filter(
      ({ root }) => root.kind === 'call' && stringOf(root.positional[0])?.replace(/\/$/, '') === name,
    );
    if (found.length > 0) return found.find((site) => passage(build, site).ran) ?? found[0];
    if (above === dirname(above)) break;
  }
  return undefined;
}

export function passage(build: Build, site: Site): Passage {
  const known = passagesOf(build);
  const found = known.get(site) ?? findPassage(build, site);
  known.set(site, found);
  return found;
}

function findPassage(build: Build, site: Site): Passage {
  const { file, line } = site.place;
  const door = entrance(build, file);
  const outer = door ? passage(build, door) : { ran: true, conditions: [] };
  if (!build.record.buildFiles.includes(file)) return outer.ran ? { ran: false, conditions: [] } : outer;
  for (const { guards, place } of callsIn(build.code.sites(file)).get('subdir_done') ?? []) {
    if (place.line >= line) break;
    const exit = throughGuards(build, guards);
    if (exit.ran) return { ran: false, conditions: exit.conditions };
  }
  const inner = throughGuards(build, site.guards);
  return inner.ran ? { ran: true, conditions: [...(outer.ran ? outer.conditions : []), ...inner.conditions] } : inner;
}

/** The statement's own cause. Of a loop's rounds, the last. */
export function causeOfSite(build: Build, { place }: Site): CauseId | undefined {
  return build
    .causesAt(place)
    .findLast((id) => ['assignment', 'condition', 'call'].includes(build.causes[id]?.kind ?? ''));
}

/**
 * A step for a string in a meson.build, with the conditions and ternaries that decide whether it counts. The caller's
 * own grounds, `more`, take the place of the conditions that merely let it run.
 */
export function mentionStep(tracer: Tracer, { site, node }: Mention, more?: readonly Step[]): Step {
  const { build } = tracer;
  const { ran, conditions } = passage(build, site);
  const cause = ran ? causeOfSite(build, site) : undefined;
  const ternary = site.nodes.find((part) => part.kind === 'ternary' && contains(part.place, node.place));
  const chosen = ternary?.kind === 'ternary' && cause !== undefined ? tracer.part(cause, ternary.condition) : [];
  // Of a long statement, the line with the string says more than the start.
  const isLong = (site.place.endLine ?? 0) > site.place.line + 1;
  const shown = ternary?.place ?? (isLong ? { file: node.place.file, line: node.place.line } : site.place);
  const neverEntered = !ran && conditions.length === 0 && !build.record.buildFiles.includes(site.place.file);
  return {
    text: ran ? '' : neverEntered ? 'no subdir() enters this directory:' : 'this does not run:',
    place: shown,
    code: build.code.excerpt(shown),
    because: [
      ...(more ?? []),
      ...chosen,
      ...(ran && (more ?? ternary) && !tracer.keepsAll ? [] : tracer.follow(conditions)),
    ],
  };
}
