/** Cuts text that arrives in arbitrary pieces into lines. `end` delivers a last line that has no newline. */
export function lineSplitter(onLine: (line: string) => void): { push(text: string): void; end(): void } {
  let unfinished = '';
  return {
    push(text) {
      const lines = text.split('\n');
      lines[0] = unfinished + lines[0];
      unfinished = lines.pop() ?? '';
      for (const line of lines) onLine(line.replace(/\r$/, ''));
    },
    end() {
      if (unfinished !== '') onLine(unfinished);
      unfinished = '';
    },
  };
}
