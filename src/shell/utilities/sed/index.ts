/** `sed`. */
import type { Call, Result } from '../../types.ts';
import { inLocale } from '../locale.ts';
import { must, NO_SUCH_FILE, pathOf, readInputs } from '../operands.ts';
import type { Syntax } from '../regex/index.ts';
import { type CommandLine, decline, isPosixlyCorrect, type Signature, SUCCESS, utility } from '../signature.ts';
import { Editor } from './editor.ts';
import { Script } from './script.ts';

const SIGNATURE: Signature = {
  flags: 'nEr',
  values: 'e',
  optionalValues: 'i',
  long: { quiet: 'n', silent: 'n', expression: 'e', 'regexp-extended': 'E', 'in-place': 'i' },
};

const scripts = new Map<string, Script>();

function scriptFor(call: Call, source: string, syntax: Syntax): Script {
  const key = `${syntax} ${source}`;
  const script = scripts.get(key) ?? new Script(source, syntax);
  scripts.set(key, script);
  for (const regex of script.regexes) regex.checkLocale(call);
  return script.usesExtensions && isPosixlyCorrect(call) ? decline() : script;
}

function edit(line: CommandLine, call: Call, source: string, texts: readonly string[]): Result {
  return inLocale(call, [source, ...texts], ([localSource = '', ...localTexts]) => {
    const { commands } = scriptFor(call, localSource, line.has('Er') ? 'extended' : 'basic');
    if (localTexts.some((text) => text.includes('\0'))) decline();
    return new Editor(commands, line.has('n'), localTexts).run();
  });
}

/** Only one file, since the hold space and `q` would reach across several. */
function editInPlace(line: CommandLine, call: Call, source: string, names: readonly string[]): Result {
  const { files } = call;
  const path = names.length === 1 ? pathOf(call, names[0] ?? '') : decline();
  const status = files.linkStatus(path);
  if (status?.kind !== 'file') decline();
  const { stdout = '', unread, status: exitStatus } = edit(line, call, source, [files.read(path) ?? decline()]);
  if (unread || exitStatus !== 0) decline();
  const suffix = line.value('i') ?? '';
  if (/[*/]/.test(suffix)) decline();
  must(suffix ? files.rename(path, path + suffix) : files.remove(path));
  must(files.write(path, stdout) && files.setMode(path, status.mode));
  return SUCCESS;
}

export const sed = utility(SIGNATURE, (line, call) => {
  const names = [...line.operands];
  const source = line.has('e') ? line.values('e').join('\n') : (names.shift() ?? decline());
  if (line.has('i')) return editInPlace(line, call, source, names);
  const inputs = readInputs(call, names);
  const texts = inputs.map(({ text }) => text ?? '');
  const { status, stdout, unread } = edit(line, call, source, texts);
  const missing = inputs.filter(({ text }) => text === undefined);
  // A script that quits may not get as far as the other inputs.
  if (inputs.length > 1 && (missing.length > 0 || names.includes('-')) && /q/i.test(source)) decline();
  const stderr = missing.map(({ name }) => `sed: can't read ${name}: ${NO_SUCH_FILE}\n`).join('');
  return { status: stderr ? 2 : status, stdout, stderr, unread: call.inputIsFile ? unread : '' };
});
