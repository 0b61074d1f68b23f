import { homedir } from 'node:os';
import { isDirectory, listDirectory } from '../../host/files.ts';
import { join, resolve } from '../../host/paths.ts';

/** A whole word, and what it means. */
export type Candidate = readonly [word: string, description?: string];

export const plain = (words: Iterable<string>): Candidate[] => [...words].map((word) => [word]);

export const prefixed = (prefix: string, candidates: readonly Candidate[]): Candidate[] =>
  candidates.map(([word, description = '']) => [prefix + word, description]);

/** The next item of a list with commas. */
export function listItems(typed: string, choices: readonly string[]): Candidate[] {
  const done = typed.slice(0, typed.lastIndexOf(',') + 1);
  return prefixed(done, plain(choices.filter((choice) => !done.split(',').includes(choice))));
}

export function paths(typed: string, kind: 'directory' | 'file'): Candidate[] {
  const parent = typed.slice(0, typed.lastIndexOf('/') + 1);
  const directory = resolve(parent.replace(/^~(?=\/)/, homedir()));
  const names = listDirectory(directory)
    .map(({ name }) => (isDirectory(join(directory, name)) ? `${name}/` : name))
    .filter((name) => (kind === 'file' || name.endsWith('/')) && (name[0] !== '.' || typed[parent.length] === '.'));
  return prefixed(parent, plain(names));
}
