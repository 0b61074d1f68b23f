/** Steps for what a tree's script has decided: the lines of its makefiles, and the options that it hands to Meson. */
import { Grounds } from '../configure/script/history/grounds.ts';
import { type History, isForFlag, type Span } from '../configure/script/history/history.ts';
import { allLinks, type Link, meansOff } from '../configure/script/history/links.ts';
import type { CauseId } from '../graph/causes.ts';
import { basename, dirname, join } from '../host/paths.ts';
import type { Site } from '../shell/branches.ts';
import type { Build } from './build.ts';
import { codeStep, everyStep, linkSteps } from './script-steps.ts';
import type { Step } from './steps.ts';

export interface Asking {
  readonly build: Build;
  /** Keep every link, and not only those that decided. */
  readonly all?: boolean | undefined;
}

const textOf = ({ source, command }: Site): string => source.text.slice(command.pos, command.end);

/** What the script wrote to config-host.mak, or to a target's own makefile, and the part of the run that did. */
function writesTo(history: History, target: string | undefined): { writes: CauseId[]; span: Span } {
  const all = [...history.causes.keys()].filter((id) => history.at(id).kind === 'write');
  const paths = [...new Set(all.map((id) => history.at(id).text))];
  // Folders for tests have files of the same names.
  const [host = ''] = paths.filter((path) => basename(path) === 'config-host.mak').sort((a, b) => a.length - b.length);
  const path = target === undefined ? host : join(dirname(host), target, 'config-target.mak');
  const writes = all.filter((id) => history.at(id).text === path);
  if (target === undefined) return { writes, span: [-1, history.causes.length] };
  const next = all.find((id) => id > (writes.at(-1) ?? 0) && basename(history.at(id).text) === 'config-target.mak');
  return { writes, span: [writes[0] ?? 0, next ?? history.causes.length] };
}

/** The command that wrote a variable to the first of these makefiles that has it. `undefined` is the host's. */
export function writtenSteps({ build, all }: Asking, name: string, targets: readonly (string | undefined)[]): Step[] {
  const history = build.script;
  if (!history) return [];
  const isLine = (line: string): boolean => line.startsWith(`${name}=`) || line.startsWith(`${name}+=`);
  for (const target of targets) {
    const id = writesTo(history, target).writes.findLast((write) => history.at(write).detail?.split('\n').some(isLine));
    if (id === undefined) continue;
    const because = all ? everyStep(history, id) : linkSteps(history, new Grounds(history, false).ofCommand(id));
    return [codeStep(history, '', history.placeOf(id), because)];
  }
  return [];
}

export function skippedSteps(history: History, sites: readonly Site[], span: Span): Step[] {
  const links = new Grounds(history, true).ofSkipped(sites, span);
  return linkSteps(
    history,
    links.filter(({ because }, index) => index === 0 || because.length > 0),
  );
}

/** The commands that would have written a variable. Those for a target's makefile are asked about `target`. */
export function unwrittenSteps({ build }: Asking, name: string, target: string | undefined): Step[] {
  const history = build.script;
  if (!history) return [];
  const sites = history.sites.filter(
    (site) =>
      ['echo', 'printf'].includes(site.command.name?.text ?? '') &&
      textOf(site)
        .split(/[\s"']/)
        .some((word) => word.startsWith(`${name}=`)),
  );
  const own = writesTo(history, target);
  const steps = own.writes.length > 0 ? skippedSteps(history, sites, own.span) : [];
  return steps.length > 0 ? steps : skippedSteps(history, sites, [-1, history.causes.length]);
}

/** The commands that would have given Meson another value for an option. */
function otherSettings(history: History, name: string, value: string): Site[] {
  const isOther = (word: string): boolean => word.startsWith(`-D${name}=`) && !word.includes('$');
  return history.sites.filter((site) => {
    const word = textOf(site)
      .split(/[\s"']/)
      .find(isOther);
    return word !== undefined && word !== `-D${name}=${value}` && !isForFlag(site);
  });
}

/** Why the script gave an option its value, or left it alone. */
export function settingSteps({ build, all }: Asking, name: string, value: string, isDefault: boolean): Step[] {
  const history = build.script;
  if (!history) return [];
  if (isDefault) return skippedSteps(history, otherSettings(history, name, value), [-1, history.causes.length]);
  const id = history.causes.findLastIndex(({ kind, text }) => kind === 'setting' && text === name);
  if (id < 0) return [];
  if (all) return everyStep(history, id);
  const grounds = new Grounds(history, meansOff(value));
  const { because, detail } = history.at(id);
  // The option's own step stands at the line of the last assignment, so that is not told again.
  const links = detail === undefined ? grounds.ofReads(because, id) : grounds.ofVariable(because[0] as CauseId, id);
  const isPlain = allLinks(links).every(({ kind }) => kind === 'default' || kind === 'value' || kind === 'addition');
  const inner = (link: Link): readonly Link[] =>
    link.kind === 'value' || link.kind === 'addition' ? link.because : [link];
  return isPlain && !meansOff(value) ? [] : linkSteps(history, links.flatMap(inner));
}
