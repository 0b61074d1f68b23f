/** One HTML page that needs nothing else: the features, the device graph and the timeline of a configuration. */
import { configuredTargets } from '../configure/build-directory/variables.ts';
import { fail } from '../host/diagnostics.ts';
import { readBytes, readText } from '../host/files.ts';
import { PACKAGE_ROOT } from '../host/installation.ts';
import { join } from '../host/paths.ts';
import { joinWords } from '../host/shell-words.ts';
import { linksOf } from '../kconfig/links.ts';
import { Reasons } from '../kconfig/reasons.ts';
import { NO_ADVICE, untriedAdvice } from './advice/wording.ts';
import type { Build } from './build.ts';
import { featuresOf } from './features.ts';
import type { PackageHost } from './requirements.ts';
import { TIMELINE } from './stored-record.ts';
import { shortPlace, showSteps } from './text.ts';

interface TraceEvent {
  readonly ph: string;
  readonly name: string;
  readonly tid: number;
  readonly ts: number;
  readonly dur: number;
  readonly args: { readonly name?: string; readonly detail?: string };
}

/** In milliseconds. Empty when the logs have been removed. */
function timelineOf({ directory }: Build) {
  let events: readonly TraceEvent[] = [];
  try {
    events = JSON.parse(readBytes(join(directory, TIMELINE))?.toString() ?? '').traceEvents ?? [];
  } catch {
    // The page says that there is no timeline.
  }
  return events
    .filter(({ ph }) => ph === 'M')
    .map(({ tid, args }) => ({
      name: args.name,
      spans: events
        .filter((event) => event.ph === 'X' && event.tid === tid)
        .map((event) => ({
          name: event.name,
          start: event.ts / 1000,
          duration: event.dur / 1000,
          detail: event.args.detail?.slice(0, 400),
        })),
    }));
}

/** Targets share the graph and most sentences, so each has only a row of numbers for a symbol. */
function devicesOf(build: Build) {
  const models = build.systemTargets.map((target) => build.devices(target).model);
  const model = models.find(({ problem }) => problem.layer) ?? models[0];
  const symbols = [...(model?.symbols.values() ?? [])].sort((a, b) => (a.name < b.name ? -1 : 1));
  const indexes = new Map(symbols.map(({ name }, index) => [name, index]));
  const sentences = new Map<string, number>();
  const sentence = (text: string): number => sentences.get(text) ?? sentences.set(text, sentences.size).size - 1;
  const targets = build.systemTargets.map((name) => {
    const solution = build.devices(name);
    const verdicts = symbols.map((symbol) => {
      const { text, place, because } = new Reasons(solution).ofSymbol(symbol.name);
      const grounds = because.flatMap((reason) => indexes.get(reason.symbol) ?? []);
      return [
        Number(solution.isOn(symbol.name)),
        sentence(text),
        sentence(place ? shortPlace(build, place) : ''),
        ...grounds,
      ];
    });
    return { name, verdicts };
  });
  return {
    symbols: symbols.map(({ name, place }) => ({ name, at: shortPlace(build, place) })),
    links: (model ? linksOf(model) : []).flatMap(({ from, kind, to }) =>
      indexes.has(to) ? [[indexes.get(from), kind, indexes.get(to)]] : [],
    ),
    sentences: [...sentences.keys()],
    targets,
  };
}

const asset = (name: string): string =>
  readText(join(PACKAGE_ROOT, 'assets', name)) ?? fail(`this installation of tsconfigure lacks assets/${name}`);

export function reportPage(build: Build, host: PackageHost): string {
  const { project, compilers } = build.result;
  const data = {
    title: `${project.name} ${project.version}`,
    command: joinWords(['tsconfigure', ...build.args]),
    compiler: compilers.slice(0, 1).map(({ id, version }) => `${id} ${version}`)[0],
    targets: configuredTargets(build.directory),
    features: featuresOf(build).map(({ name, description, enabled, reason, steps }) => ({
      name,
      description,
      enabled,
      reason,
      steps: showSteps(build, steps),
      ...(enabled ? NO_ADVICE : untriedAdvice(steps, host)),
    })),
    devices: devicesOf(build),
    timeline: timelineOf(build),
  };
  // All text reaches the page as JSON and is set with textContent. Without a "<", nothing in it can end the script.
  const json = JSON.stringify(data).replaceAll('<', '\\u003c');
  const parts: Readonly<Record<string, string>> = {
    style: `<style>\n${asset('report.css')}</style>`,
    script: `<script type="application/json" id="data">${json}</script>\n<script type="module">\n${asset('report.js')}</script>`,
  };
  return asset('report.html').replace(/<!-- (style|script) -->/g, (_, name: string) => parts[name] ?? '');
}
