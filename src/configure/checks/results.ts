/** Turns the answers of the checks into variables, options, files, errors and reasons. */
import { type Diagnostic, DiagnosticError } from '../../host/diagnostics.ts';
import { machineLists } from './alterations.ts';
import { type Catalogue, splitMarker, splitVariable, variablesOf } from './catalogue.ts';
import type { Engine, Outcome } from './engine.ts';
import { FlagLists } from './flag-lists.ts';
import type { Outline } from './outline.ts';
import { forcedVariables } from './reworded.ts';
import type { CheckReason, OptionSetting } from './seam.ts';
import type { Settings } from './shell/settings.ts';

interface Products {
  readonly variables: Map<string, string>;
  readonly options: readonly OptionSetting[];
  readonly files: Map<string, string>;
  readonly machineWords: Map<string, string[]>;
}

function errorsOf({ check, reason, flag }: Outcome): Diagnostic[] {
  const wanted = flag?.startsWith('--enable-') || (flag !== undefined && check.listed !== undefined);
  const without = wanted && !check.listed ? `Leave out ${flag}, or supply what it needs.` : undefined;
  return [reason, ...(reason.also ?? [])].map(({ text, detail, requirement }) => ({
    message: `${wanted ? `${flag} cannot be met` : `this configuration needs ${check.name}`}: ${text}`,
    notes: detail ? [{ message: detail }] : undefined,
    remedy: check.remedy ?? without,
    requirement,
  }));
}

/** Returns what is missing, if the run can go on to find more that is; otherwise fails with all of it. */
export function faultsOf(outcomes: readonly Outcome[]): Diagnostic[] {
  const failed = outcomes.filter(({ error }) => error === 'own');
  const faults = failed.flatMap(errorsOf);
  const [first, ...others] = faults;
  if (first && failed.some(({ check, reason }) => check.required !== undefined || !reason.requirement))
    throw new DiagnosticError(first, others);
  return faults;
}

export function reasonOf(outline: Outline, { check, found, reason, flag, needs }: Outcome): CheckReason {
  const all = [...variablesOf(check), ...(check.providesUnseen ?? [])];
  const seen = all.filter((name) => outline.writes(name) || check.providesUnseen?.includes(name));
  const variables = seen.length > 0 ? seen : all;
  const line = outline.written.get(variables[0] ?? '');
  const hasFlag = check.flag !== undefined && outline.armFor(`--enable-${check.flag}`) !== undefined;
  const remedy = found || reason.requirement || !hasFlag ? undefined : `Pass --enable-${check.flag}.`;
  return {
    name: check.name,
    found,
    variables,
    text: reason.text,
    needs,
    ...(reason.detail && { detail: reason.detail }),
    ...(reason.requirement && { requirement: reason.requirement }),
    ...(flag !== undefined && { flag }),
    ...(remedy && { remedy }),
    ...(line !== undefined && { line }),
  };
}

interface Context {
  readonly outline: Outline;
  readonly catalogue: Catalogue;
  readonly settings: Settings;
  readonly engine: Engine;
}

/** Gives the script's settings and flag lists the values that they have after its checks. */
async function updateSettings({ outline, settings, engine }: Context, outcomes: readonly Outcome[]): Promise<void> {
  const lists = new FlagLists(outline, settings);
  for (const { check, found, effects, fields, flag } of outcomes) {
    const toggle = check.flag === undefined ? undefined : outline.switchFor(check.flag);
    const value = found ? toggle?.on : toggle?.off;
    if (toggle && value !== undefined) settings.set(toggle.setting, value, flag);
    for (const { sets = {}, adds = {}, addsAsScript = [] } of effects) {
      for (const [name, template] of Object.entries(sets))
        settings.set(name, await engine.fill(template, fields), flag);
      for (const [list, template] of Object.entries(adds)) lists.append(list, await engine.fill(template, fields));
      for (const [marker, template] of addsAsScript.map(splitMarker))
        lists.addAsScript(marker, template === undefined ? undefined : await engine.fill(template, fields));
    }
  }
  lists.finish();
}

/** What declared checks add to the machine file, by its entries or by the script's lists that end up there. */
async function machineWordsOf(
  { outline, catalogue, engine }: Context,
  outcomes: readonly Outcome[],
): Promise<Map<string, string[]>> {
  const entries = new Map<string, string[]>();
  const declared = outcomes.filter(({ check }) => catalogue.isDeclared(check.name));
  const lists = machineLists(declared.length > 0 ? outline.text : '');
  for (const { effects, fields } of declared) {
    for (const { adds = {}, machineFile = {} } of effects) {
      const listed = Object.entries(adds).flatMap(([list, text]) =>
        Array.from(lists.get(list) ?? [], (entry) => [entry, text] as const),
      );
      for (const [entry, template] of [...listed, ...Object.entries(machineFile)])
        entries.set(entry, [
          ...(entries.get(entry) ?? []),
          ...((await engine.fill(template, fields)).match(/\S+/g) ?? []),
        ]);
    }
  }
  return entries;
}

export async function collectProducts(context: Context, outcomes: readonly Outcome[]): Promise<Products> {
  const { outline, catalogue, engine } = context;
  await updateSettings(context, outcomes);
  const variables = new Map<string, string>();
  const options: OptionSetting[] = [];
  const files = new Map<string, string>();
  for (const { check, found, effects, fields, flag } of outcomes) {
    const wanted = (text: string): boolean =>
      catalogue.isDeclared(check.name) || outline.writes(splitVariable(text)[0]);
    const provided = effects.flatMap(({ provides = [] }) => provides.filter(wanted));
    for (const [name, template] of [...provided, ...(found ? (check.providesUnseen ?? []) : [])].map(splitVariable)) {
      const value = await engine.fill(template, fields);
      variables.set(name, /FLAGS$|LIBS|INCLUDES$|SUBDIRS/.test(name) ? value.replace(/\s+/g, ' ').trim() : value);
    }
    for (const effect of effects) {
      for (const [name, template] of Object.entries(effect.options ?? {}))
        options.push({ name, value: await engine.fill(template, fields), ...(flag !== undefined && { flag }) });
      for (const [path, template] of Object.entries(effect.files ?? {}))
        files.set(path, await engine.fill(template, fields));
    }
  }
  const provided = new Set(catalogue.expected.filter(({ name }) => !catalogue.isDeclared(name)).flatMap(variablesOf));
  for (const { name, value } of forcedVariables(outline)) if (provided.has(name)) variables.set(name, value);
  // Meson reads these without asking whether they are there.
  const unconditional = new Set(outline.body.flatMap((part) => (part.kind === 'command' ? part.line : [])));
  for (const name of catalogue.expected.flatMap(variablesOf)) {
    if (!variables.has(name) && unconditional.has(outline.written.get(name) ?? 0)) variables.set(name, '');
  }
  return { variables, options, files, machineWords: await machineWordsOf(context, outcomes) };
}
