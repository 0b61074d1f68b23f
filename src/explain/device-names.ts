/** Why an emulator has what `-device` or `-machine` calls by a name, or lacks it. */
import { someOf } from '../kconfig/reasons.ts';
import { DeviceTypes } from './device-types.ts';
import type { Question } from './question.ts';
import { explainSource } from './sources.ts';
import type { Answer, Step } from './steps.ts';
import { emulatorTargets } from './variables.ts';

/** Trials of one tree share its files. */
const typesByTree = new Map<string, DeviceTypes>();

/** `word` may have the properties that follow the name on the emulator's command line. */
export function explainDevice(question: Question, word: string): Answer[] {
  const { build } = question;
  const { sourceDir } = build.result;
  const [first = '', ...properties] = word.split(',');
  const named = [first, ...properties].map((part) => /^(?:driver|type)=(.+)/.exec(part)?.[1]).find(Boolean);
  if (emulatorTargets(build).length === 0) return [];
  const known = typesByTree.get(sourceDir) ?? new DeviceTypes(sourceDir);
  typesByTree.set(sourceDir, known);
  // A few names have a comma of their own.
  const asked = [word, named ?? first].find((name) => known.named(name).length > 0);
  if (asked === undefined) return [];

  const files = known
    .named(asked)
    .flatMap((type) => explainSource(question, type.place.file).map((file) => ({ type, file })));
  const built = files.filter(({ file }) => file.on);
  const shown = built.length > 0 ? built : files;
  const [{ type }] = shown as [(typeof shown)[number]];
  const steps = shown.map(({ type: { place }, file }): Step => {
    return { text: `${file.headline}, and registers it:`, place, code: build.code.excerpt(place), because: file.steps };
  });
  const others = [...new Set(shown.map((each) => each.type.name))].filter((name) => name !== asked);
  const relation = type.kind === 'machine' ? 'taken as a version of' : 'another name for';
  const subject = others.length > 0 ? `${asked}, ${relation} ${someOf(others)},` : asked;
  const on = built.length > 0;
  return [
    { kind: 'device', name: asked, on, headline: `The ${type.kind} ${subject} is ${on ? '' : 'not '}built`, steps },
  ];
}
