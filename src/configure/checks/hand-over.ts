/** The options that the script passes to `meson setup`. */
import { FRAME_OPTIONS } from '../../../build-defs/checks/frame.ts';
import type { Outline } from './outline.ts';
import { optionOf, type Prelude } from './prelude.ts';
import type { OptionSetting } from './seam.ts';

interface HandOver {
  readonly options: readonly OptionSetting[];
  /** Options whose values come from a command. */
  readonly unreadable: readonly string[];
}

/** Call it once the checks have changed the settings. */
export function readHandOver(outline: Outline, { settings, options: added }: Prelude): HandOver {
  settings.read(outline.handOver);
  const words = outline.mesonSetup?.words ?? [];
  const options: OptionSetting[] = [];
  const unreadable: string[] = [];
  for (const [index, word] of words.entries()) {
    const whole = /^--[\w-]+$/.test(word) ? `${word}=${words[index + 1] ?? ''}` : word;
    // What is left of the line is the command, the directories and the machine file.
    if (!whole.startsWith('-') && !whole.includes('-D')) continue;
    const text = settings.expand(whole);
    if (text === undefined) unreadable.push(/-[-D]([\w-]+)/.exec(whole)?.[1] ?? whole);
    else options.push(...optionOf(text, settings.cause));
  }
  return { options: [...options, ...added].filter(({ name }) => !FRAME_OPTIONS.has(name)), unreadable };
}
