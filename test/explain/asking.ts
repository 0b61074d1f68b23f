import { Adviser } from '../../src/explain/advice/search.ts';
import { Trials } from '../../src/explain/advice/trials.ts';
import { NO_ADVICE } from '../../src/explain/advice/wording.ts';
import { Build } from '../../src/explain/build.ts';
import { distributionOf } from '../../src/explain/requirements.ts';
import { showAnswer } from '../../src/explain/text.ts';
import { why } from '../../src/explain/why.ts';
import { scratch } from '../support/index.ts';

const DEBIAN = { distribution: distributionOf('ID=debian', {}, 'linux'), env: {}, root: false };

/** The first answer for a word, with the advice that a user of Debian gets. */
export async function ask(directory, word, settings = {}) {
  const question = { build: new Build(directory), ...settings };
  const trials = new Trials(question.build, { ...process.env, TSCONFIGURE_CACHE_DIR: scratch() });
  const [found] = why(question, word);
  const advice = found.on === false ? await new Adviser(trials, DEBIAN).advise(question, found) : NO_ADVICE;
  trials.remove();
  return showAnswer(question.build, found, advice);
}

/** The headline, each step's place and words in order, the remedies after `->` and the obstacles after `x`. */
export async function answer(directory, word, settings = {}) {
  const { headline, steps, remedies, obstacles } = await ask(directory, word, settings);
  const lines = (shown) =>
    shown.flatMap(({ at, text, code, because }) => [[at, text || code].filter(Boolean).join(' '), ...lines(because)]);
  return [
    headline,
    ...lines(steps),
    ...remedies.map((remedy) => `-> ${remedy}`),
    ...obstacles.map((obstacle) => `x ${obstacle}`),
  ];
}
