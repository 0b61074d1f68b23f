/** `@INPUT@`, `@BASENAME@` and their kin. */
import { fail } from '../host/diagnostics.ts';
import { fileName, fileStem, parentPath } from './files.ts';

const PLACEHOLDER = /@(INPUT|OUTPUT|PLAINNAME|BASENAME|OUTDIR)(\d*)@/g;

function pick(paths: readonly string[], role: string, placeholder: string, index: string): string {
  if (paths.length === 0) fail(`${placeholder} is used, but there is no ${role} file`);
  if (index === '' && paths.length > 1) {
    fail(`${placeholder} is ambiguous here: there is more than one ${role} file`, {
      remedy: `Choose one by its number, as in ${placeholder.slice(0, -1)}0@.`,
    });
  }
  return paths[Number(index)] ?? fail(`${placeholder} is out of range: there are only ${paths.length} ${role} files`);
}

/** Fills in the placeholders of one word. */
export function substitutePaths(word: string, inputs: readonly string[], outputs: readonly string[]): string {
  if (!word.includes('@')) return word;
  return word.replace(PLACEHOLDER, (placeholder, name: string, index: string) => {
    if (name === 'OUTPUT') return pick(outputs, 'output', placeholder, index);
    if (name === 'OUTDIR') return index ? placeholder : parentPath(pick(outputs, 'output', placeholder, '0')) || '.';
    const input = pick(inputs, 'input', placeholder, index);
    if (name === 'INPUT') return input;
    return name === 'PLAINNAME' ? fileName(input) : fileStem(input);
  });
}

/** As `substitutePaths`, but a word that is only `@INPUT@` or `@OUTPUT@` becomes one word for each file. */
export function expandPaths(word: string, inputs: readonly string[], outputs: readonly string[]): readonly string[] {
  if (word === '@INPUT@' && inputs.length > 0) return inputs;
  if (word === '@OUTPUT@' && outputs.length > 0) return outputs;
  return [substitutePaths(word, inputs, outputs)];
}

/** Fills in only `@PLAINNAME@` and `@BASENAME@`. */
export function substituteNames(pattern: string, input: string): string {
  return pattern.replace(/@(PLAIN|BASE)NAME@/g, (_, which) => (which === 'PLAIN' ? fileName(input) : fileStem(input)));
}
