/** CI services take some lines of a job's output for commands. Only tsconfigure's own annotations may be such. */

interface Service {
  /** A variable that its jobs have. */
  readonly variable: string;
  /** Each matches up to the place where a backslash breaks the command. */
  readonly commands: () => readonly RegExp[];
}

// The runners skip white space, and compare texts in a way that ignores invisible characters.
const INVISIBLE = String.raw`(?:(?![\r\n])[\p{Zs}\p{Cc}\p{Cf}])*`;
const leadingColons = (): RegExp => new RegExp(`^${INVISIBLE}(?=:${INVISIBLE}:)`, 'gmu');

const SERVICES: readonly Service[] = [
  { variable: 'GITHUB_ACTIONS', commands: () => [leadingColons(), /##(?=\[)/g] },
  { variable: 'GITLAB_CI', commands: () => [/section_(?:start|end)(?=:\d)/g] },
  { variable: 'TF_BUILD', commands: () => [/##(?:vso)?(?=\[)/gi] },
  { variable: 'TEAMCITY_VERSION', commands: () => [/##teamcity(?=\[)/g] },
];

/** A tsconfigure that starts another, through Ninja, knows the inner one's annotations by this word before them. */
const PASS = 'TSCONFIGURE_ANNOTATION_PASS';

const inheritedPass = process.env[PASS] ?? '';
const ownPass = `tsconfigure-${Math.random().toString(36).slice(2)}`;
const COMMANDS = SERVICES.flatMap(({ variable, commands }) => (process.env[variable] ? commands() : []));

export const outputIsReadForCommands: boolean = COMMANDS.length > 0;

/** The text, with a backslash in whatever this job's service would obey. */
export function asPlainText(text: string): string {
  return COMMANDS.reduce((result, command) => result.replace(command, '$&\\'), text);
}

/** The same for JSON, where a command can only stand inside a string, and an escape keeps the value. */
export function asPlainJson(json: string): string {
  if (!outputIsReadForCommands) return json;
  return json.replace(/#(?=#)|[\u2028\u2029]|_(?=(?:start|end):\d)/g, (character) => {
    return `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  });
}

/** The line that makes the service obey one of our own commands. */
export const asCommand = (command: string): string => inheritedPass + command;

/** For the environment of a child whose output goes through `relayedLine`. */
export const RELAY_VARIABLES: Readonly<Record<string, string>> = outputIsReadForCommands ? { [PASS]: ownPass } : {};

export function relayedLine(line: string): string {
  return line.startsWith(ownPass) ? asCommand(line.slice(ownPass.length)) : asPlainText(line);
}
