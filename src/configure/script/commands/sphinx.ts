/** Sphinx is sought and tried in one way, whether a script asks for its package, tries it, or leaves that to Meson. */
import type { Lookup } from '../../../graph/lookups.ts';
import { type Diagnostic, UNKNOWN_VERSION } from '../../../host/diagnostics.ts';
import { join } from '../../../host/paths.ts';
import type { OptionSetting } from '../../../meson/options/types.ts';
import { unescapeCharacters } from '../../../shell/bytes.ts';
import type { StagedFiles } from '../../../shell/staged-files.ts';
import type { ProgramCall, Result } from '../../../shell/types.ts';
import { decided, givenValue } from '../../flags/settings.ts';
import { askedOfDocumentation, type Documentation, type Wanted } from '../../tools/documentation.ts';
import { asOneWord } from '../escaping.ts';
import { HOST_MAKEFILE, rewrite } from '../hand-over.ts';
import type { ScriptTools, ToolStandIn } from './tools.ts';
import type { Caller } from './types.ts';

/** A fault with nothing to install is in a Sphinx that is there. */
function lookupOf(fault: Diagnostic | undefined): Lookup {
  const value = fault && !fault.requirement ? UNKNOWN_VERSION : undefined;
  return { kind: 'program', name: 'sphinx-build', found: !fault, value };
}

/** Only says whether it is there. The trial is slow, and goes on beside the evaluation. */
export async function ensureSphinx(call: ProgramCall, caller: Caller, tools: ScriptTools): Promise<Result> {
  tools.sphinxSearch = 'package';
  const sphinx = await tools.manuals.findSphinx();
  const fault = 'message' in sphinx ? sphinx : undefined;
  const causes = tools.answered('Sphinx', lookupOf(fault), call, caller, fault);
  // If it is required, its absence is reported later, beside all else that is missing.
  const isRequired = askedOfDocumentation(tools.context.settings).wanted === 'enabled';
  return { status: fault && !isRequired ? 1 : 0, causes };
}

/** A script's own trial: some program, on the tree's `docs`, with the HTML builder. */
export const trySphinx: ToolStandIn = async (call, caller, tools) => {
  const after = (flag: string): string => unescapeCharacters(call.words[call.words.indexOf(flag) + 1] ?? '');
  if (after('-b') !== 'html' || after('-c') !== join(tools.context.tree.sourceDir, 'docs')) return undefined;
  if (caller.guessing) return { status: 0 };
  tools.sphinxSearch = 'trial';
  const { fault } = await tools.manuals.trial(call.words.includes('-W'));
  const causes = tools.answered('Sphinx', lookupOf(fault), call, caller, fault);
  return { status: fault ? 1 : 0, stderr: fault && `${fault.message}\n`, causes };
};

/** Such a script has settled the matter, and its tree has no option for it. */
async function afterTrial(tools: ScriptTools, files: StagedFiles): Promise<Documentation> {
  const { manuals, context } = tools;
  const sphinx = await manuals.findSphinx();
  const program = 'message' in sphinx ? undefined : manuals.programFor(sphinx);
  const name = (text: string): string => text.replace(/^SPHINX_BUILD=$/m, (line) => line + asOneWord(program ?? ''));
  rewrite(files, join(context.session.buildDir, HOST_MAKEFILE), name);
  const fault = [...tools.diagnoses.values()].find(({ message }) => message.includes('Sphinx'));
  return { program, options: [], standIns: [], required: false, fault: async () => fault };
}

function wantedBy(options: readonly OptionSetting[]): Wanted {
  const value = givenValue({ options }, 'docs');
  if (value === 'enabled' || value === 'disabled') return value;
  return givenValue({ options }, 'auto_features') === 'disabled' ? 'disabled' : 'auto';
}

/** Returns the options too, without a verdict that the script drew from `ensureSphinx`. */
export async function decideDocumentation(
  tools: ScriptTools,
  handed: readonly OptionSetting[],
  files: StagedFiles,
): Promise<{ docs: Documentation; options: readonly OptionSetting[] }> {
  const { manuals, sphinxSearch, virtualEnvironment, context } = tools;
  if (sphinxSearch === 'trial') return { docs: await afterTrial(tools, files), options: handed };
  const { settings } = context;
  const isChosen = settings.flags.has('docs') || givenValue(settings, 'docs') !== undefined;
  const isOpen = sphinxSearch === 'package' && !isChosen;
  const options = isOpen && manuals.exist ? handed.filter(({ key }) => key !== 'docs') : handed;
  const isOff = settings.flags.toggle('docs') === false && givenValue({ options }, 'docs') === undefined;
  const wanted = isOff ? 'disabled' : wantedBy(options);
  const virtualPython = virtualEnvironment?.python;
  const docs = await manuals.decide({ wanted: isOpen ? 'auto' : wanted, chosen: [], options, virtualPython });
  const named =
    docs.program && !virtualPython ? [decided('sphinx_build', docs.program, 'the Sphinx that was found')] : [];
  return { docs, options: [...options, ...named] };
}
