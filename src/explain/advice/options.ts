/** The flags that give an option of a chain another value. */
import type { OptionReport } from '../../configure/build-directory/result-types.ts';
import type { Build } from '../build.ts';

interface OptionFlag {
  readonly flag: string;
  /** For a tree whose script has no such flag. */
  readonly plain: string;
  /** The option does not itself say no: it is on auto, or is one of several choices. */
  readonly isLongShot: boolean;
}

const MOST_CHOICES = 3;

const isOff = ({ options }: Build, { value }: OptionReport): boolean =>
  value === 'disabled' || (value === 'auto' && options.get('auto_features')?.value === 'disabled');

function switched({ name, setBy }: OptionReport, verb: 'enable' | 'disable', isLongShot: boolean): OptionFlag {
  const plain = `-D${name}=${verb}d`;
  // A `-D` wins over the flags of a tree's script, wherever it stands.
  const needsPlain = name.includes(':') || setBy.text.startsWith('-D');
  return { flag: needsPlain ? plain : `--${verb}-${name.replaceAll('_', '-')}`, plain, isLongShot };
}

function setTo({ name }: OptionReport, value: string, isLongShot: boolean): OptionFlag {
  const flag = `-D${name}=${value}`;
  return { flag, plain: flag, isLongShot };
}

function otherChoices(option: OptionReport, subject: string): OptionFlag[] {
  const current = [option.value].flat().map(String);
  const others = (option.choices ?? []).filter((choice) => !current.includes(choice));
  const named = others.filter((choice) => subject.toLowerCase().includes(choice.toLowerCase()));
  if (option.type === 'array') return named.map((choice) => setTo(option, [...current, choice].join(','), false));
  if (named.length > 0) return named.map((choice) => setTo(option, choice, false));
  return others.length > MOST_CHOICES ? [] : others.map((choice) => setTo(option, choice, true));
}

/** The flags for the features that are off and that an error speaks of, as in "sdl-image required, but SDL was disabled". */
export function flagsForMentioned(build: Build, message: string): string[] {
  const words = (text: string): string => ` ${text.toLowerCase().replace(/[^a-z0-9]+/g, ' ')} `;
  const said = words(message);
  const isNamed = ({ name }: OptionReport): boolean => said.includes(words(name)) || said.includes(words(`lib${name}`));
  const features = build.result.options.filter(({ type, section }) => type === 'feature' && section === 'user');
  return features
    .filter((option) => isOff(build, option) && isNamed(option))
    .map((option) => switched(option, 'enable', false).flag);
}

/** `isInTheWay` tells that what the option has turned on is what keeps `subject` off. */
export function flagsForOption(build: Build, name: string, subject: string, isInTheWay: boolean): OptionFlag[] {
  const option = build.options.get(name);
  if (!option) return [];
  const { type, value } = option;
  if (type === 'boolean') return [setTo(option, String(!value), false)];
  if (name === 'auto_features') return [];
  if (type !== 'feature') return otherChoices(option, subject);
  if (isOff(build, option)) return [switched(option, 'enable', false)];
  if (isInTheWay) return [switched(option, 'disable', true)];
  return value === 'auto' ? [switched(option, 'enable', true)] : [];
}
