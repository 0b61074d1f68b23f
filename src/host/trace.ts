export interface Span {
  readonly name: string;
  /** Spans of one lane do not overlap unless they nest: `main`, `look-ahead`, `job 1` and so on. */
  readonly lane: string;
  /** Milliseconds since the process started. */
  readonly start: number;
  readonly duration: number;
  readonly detail?: string | undefined;
}

const now = (): number => process.uptime() * 1000;

/** Where the time of a run went, for `--profile` and the report. */
export class Trace {
  readonly spans: Span[] = [];

  /** Starts a span, and returns the function that ends it. */
  begin(name: string, lane = 'main', detail?: string): () => void {
    const start = now();
    return () => {
      this.spans.push({ name, lane, start, duration: now() - start, detail });
    };
  }

  async during<T>(name: string, action: () => T | Promise<T>, lane?: string): Promise<T> {
    const end = this.begin(name, lane);
    try {
      return await action();
    } finally {
      end();
    }
  }

  /** The Trace Event format, which Perfetto and chrome://tracing open. */
  toChromeTrace(): string {
    const lanes = [...new Set(['main', ...this.spans.map((span) => span.lane).sort()])];
    const names = lanes.map((name, tid) => ({ ph: 'M', name: 'thread_name', pid: 1, tid, args: { name } }));
    const events = this.spans.map(({ name, lane, start, duration, detail }) => ({
      ph: 'X',
      name,
      pid: 1,
      tid: lanes.indexOf(lane),
      ts: Math.round(start * 1000),
      dur: Math.round(duration * 1000),
      args: { detail },
    }));
    return JSON.stringify({ traceEvents: [...names, ...events] });
  }
}
