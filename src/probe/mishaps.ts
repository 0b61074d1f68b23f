/** Signs that a failure says nothing about the question, and may not repeat. */

/** The machine, and not the input, stopped the tool or one of its steps. */
export const INTERRUPTED =
  /(?:Killed|Terminated|Interrupt|Hangup|Quit|limit exceeded)(?: signal terminated program| \(program )|terminated with signal (?:1|2|3|9|15|24|25) |unable to execute command: (?:Killed|Terminated|Interrupt|Hangup)|No space left on device|Disk quota exceeded|virtual memory exhausted|out of memory allocating|Cannot allocate memory|MemoryError|Too many open files|Resource temporarily unavailable/;
/** Projects test for compiler bugs, so a crash is a "no"; but it may not repeat, so it is not stored. */
export const CRASHED =
  /internal compiler error|signal terminated program|terminated with signal|due to signal|PLEASE submit a bug report/;
