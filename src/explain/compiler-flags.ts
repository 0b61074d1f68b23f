/** Why the compiler or the linker gets a flag, or does not. */
import { readInvocation } from '../configure/build-directory/invocation.ts';
import { Grounds } from '../configure/script/history/grounds.ts';
import type { History } from '../configure/script/history/history.ts';
import type { Cause, CauseId } from '../graph/causes.ts';
import { readText } from '../host/files.ts';
import { basename, join } from '../host/paths.ts';
import { someOf } from '../kconfig/reasons.ts';
import { formatOptionValue } from '../meson/options/values.ts';
import { mentionStep, passage } from './branches.ts';
import type { Build } from './build.ts';
import { contains, type Mention } from './code.ts';
import { optionStep } from './leaves.ts';
import { tracerFor } from './names.ts';
import type { Question } from './question.ts';
import { skippedSteps } from './script.ts';
import { codeStep, linkSteps } from './script-steps.ts';
import type { Answer, Step } from './steps.ts';

const MOST_MENTIONS = 4;
const COMPUTED = 'no meson.build spells it out: it is computed, or follows from the kind of target';

/** The built-in options that stand for flags, each with the value that gives the flag where it is not a switch. */
const BY_OPTION: readonly (readonly [flag: RegExp, option: string, value?: string])[] = [
  [/^-O(\w)$/, 'optimization', '$1'],
  [/^-g$/, 'debug'],
  [/^-Werror$/, 'werror'],
  [/^-W(all|invalid-pch)$/, 'warning_level', '1'],
  [/^-Wextra$/, 'warning_level', '2'],
  [/^-Wpedantic$/, 'warning_level', '3'],
  [/^-std=(\w+\+\+\w+)$/, 'cpp_std', '$1'],
  [/^-std=(\w+)$/, 'c_std', '$1'],
  [/^(-fPIE|-pie)$/, 'b_pie'],
  [/^-fPIC$/, 'b_staticpic'],
  [/^-flto\b.*/, 'b_lto'],
  [/^-fsanitize=(.+)$/, 'b_sanitize', '$1'],
  [/^-fprofile-(generate|use)$/, 'b_pgo', '$1'],
  [/^--coverage$/, 'b_coverage'],
  [/^-fdiagnostics-color=(\w+)$/, 'b_colorout', '$1'],
  [/^-DNDEBUG$/, 'b_ndebug', 'true'],
  [/^-Wl,--as-needed$/, 'b_asneeded'],
  [/^-Wl,--no-undefined$/, 'b_lundef'],
];

const wordsIn = (text: string): string[] => text.split(/[\s"'()]+/);

/** `-DNAME` means `-DNAME=1` too. */
const matcher =
  (flag: string) =>
  (word: string): boolean =>
    word === flag || (!flag.includes('=') && word.startsWith(`${flag}=`));

type Matcher = ReturnType<typeof matcher>;

function takersOf({ targets }: Build, isIt: Matcher, role: 'language' | 'linker'): string[] {
  const has = ({ target_sources: groups }: (typeof targets)[number]): boolean =>
    groups.some((group) => {
      const command = group.linker ?? group.compiler ?? [];
      return group[role] !== undefined && group.language !== 'unknown' && [...command, ...group.parameters].some(isIt);
    });
  return targets.filter(has).map(({ filename, name }) => basename(filename[0] ?? name));
}

function optionSteps(question: Question, flag: string): Step[] {
  const [pattern, name = '', template] = BY_OPTION.find(([each]) => each.test(flag)) ?? [];
  const option = question.build.options.get(name);
  if (!pattern || !option) return [];
  const step = optionStep(question, name, formatOptionValue(option.value));
  if (template === undefined || !step.lead) return [step];
  return [{ ...step, lead: { kind: 'with', flag: `-D${name}=${flag.replace(pattern, template)}` } }];
}

/** The user's own flags and variables, and the options that hold flags. */
function givenSteps(question: Question, isIt: Matcher): Step[] {
  const { build } = question;
  const holds = (text: string): boolean => wordsIn(text).some(isIt);
  const flags = build.args.filter((word) => word.includes('=') && holds(word.slice(word.indexOf('=') + 1)));
  const variables = Object.entries(readInvocation(build.directory).env).filter(([, value]) => holds(value ?? ''));
  const own = [
    ...flags.map((flag) => `the flag ${flag} has it`),
    ...variables.map(([name]) => `the variable ${name} has it`),
  ];
  if (own.length > 0) return own.map((text) => ({ text, because: [] }));
  return build.result.options
    .filter(({ name, value }) => /_args$/.test(name) && [value].flat().some((word) => isIt(String(word))))
    .map(({ name, value }) => optionStep(question, name, formatOptionValue(value)));
}

/** The assignment from which a script took what it has handed to Meson. Its other flags are for guest compilers. */
function originInScript(script: History, spells: (text: string) => boolean): CauseId | undefined {
  const { causes } = script;
  const isHandedOver = ({ kind, text, detail = '' }: Cause): boolean =>
    (kind === 'setting' || (kind === 'write' && /config-(host\.mak|meson\.\w+)/.test(text))) && spells(detail);
  const reached = new Set([...causes.keys()].filter((id) => isHandedOver(script.at(id))));
  for (const id of reached) for (const ground of script.at(id).because) reached.add(ground);
  return [...reached].find((id) => {
    const { kind, place } = script.at(id);
    return (kind === 'assignment' || kind === 'addition') && spells(script.codeAt(place));
  });
}

/** The assignment of the tree's script that gives it, or else those that would. */
function scriptSteps({ script }: Build, isIt: Matcher, on: boolean): Step[] {
  if (!script) return [];
  const spells = (text: string): boolean => text.split(/^\w+=|[\s"'[\]]+/).some(isIt);
  if (!on) {
    const assignments = script.sites.filter(({ command }) => !command.name);
    const sites = assignments.filter(({ source, command }) => spells(source.text.slice(command.pos, command.end)));
    return skippedSteps(script, sites, [-1, script.causes.length]);
  }
  const id = originInScript(script, spells);
  if (id === undefined) return [];
  return [codeStep(script, '', script.placeOf(id), linkSteps(script, new Grounds(script, false).ofCommand(id)))];
}

function dependencySteps({ directory }: Build, isIt: Matcher): Step[] {
  const listed = readText(join(directory, 'meson-info/intro-dependencies.json')) ?? '[]';
  const dependencies: { name: string; type: string; compile_args?: string[]; link_args?: string[] }[] =
    JSON.parse(listed);
  const names = dependencies
    .filter(
      ({ type, compile_args: compile = [], link_args: link = [] }) =>
        type !== 'internal' && [...compile, ...link].some(isIt),
    )
    .map(({ name }) => name);
  const text = `it comes with the ${names.length > 1 ? 'dependencies' : 'dependency'} ${someOf([...new Set(names)])}`;
  return names.length > 0 ? [{ text, because: [] }] : [];
}

/** A flag that a check is run with goes no further. */
function isForCheck({ site, node }: Mention): boolean {
  return site.nodes.some((call) => {
    if (call.kind !== 'call' || !contains(call.place, node.place)) return false;
    const isArgument = call.keywords.some(({ name, value }) => name === 'args' && contains(value.place, node.place));
    return isArgument || /^has_\w*arguments?$/.test(call.name);
  });
}

/** For a flag that nothing names. A `-D` is more likely a mistyped option. */
function unnamedSteps(flag: string): Step[] {
  if (!/^-(?:[fmWgO]|std=)/.test(flag)) return [];
  const text = 'no meson.build, option or dependency names it';
  const lead = { kind: 'with', flag: `--extra-${flag.startsWith('-Wl,') ? 'ld' : 'c'}flags=${flag}` } as const;
  return [{ text, obstacle: text, lead, because: [] }];
}

function buildFileSteps(question: Question, flag: string, isIt: Matcher, on: boolean): Step[] {
  const { build } = question;
  const tracer = tracerFor(question);
  const mentions = build.code.mentions(flag, isIt).filter((mention) => !isForCheck(mention));
  const running = mentions.filter(({ site }) => passage(build, site).ran);
  const checks = [...build.causes.keys()].filter((id) => {
    const { kind, name = '', found } = build.causes[id]?.lookup ?? {};
    return kind === 'flag' && name.split(' ').some(isIt) && found === on;
  });
  const shown = (on ? running : mentions).slice(0, MOST_MENTIONS);
  return [...shown.map((mention) => mentionStep(tracer, mention)), ...tracer.follow(checks)];
}

export function explainCompilerFlag(question: Question, flag: string): Answer[] {
  if (!/^-./.test(flag)) return [];
  const { build } = question;
  const isIt = matcher(flag);
  const uses = (['language', 'linker'] as const).flatMap((role) => {
    const takers = takersOf(build, isIt, role);
    return takers.length > 0 ? [`${role === 'linker' ? 'link' : 'compile'} ${someOf(takers, 2)}`] : [];
  });
  const on = uses.length > 0;
  const inTree = [...scriptSteps(build, isIt, on), ...buildFileSteps(question, flag, isIt, on)];
  const steps = on
    ? [...givenSteps(question, isIt), ...optionSteps(question, flag), ...inTree, ...dependencySteps(build, isIt)]
    : [...inTree, ...optionSteps(question, flag)];
  if (steps.length === 0) steps.push(...(on ? [{ text: COMPUTED, because: [] }] : unnamedSteps(flag)));
  if (steps.length === 0) return [];
  const headline = on ? `${flag} is used to ${uses.join(', and to ')}` : `${flag} is in no command`;
  return [{ kind: 'flag', name: flag, on, headline, steps }];
}
