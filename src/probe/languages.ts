import type { Language } from './types.ts';

/** Each language as a compiler's `-x` takes it, and as people write it. */
export const LANGUAGE_NAMES: Readonly<Record<Language, { readonly flag: string; readonly title: string }>> = {
  c: { flag: 'c', title: 'C' },
  cpp: { flag: 'c++', title: 'C++' },
  objc: { flag: 'objective-c', title: 'Objective-C' },
  objcpp: { flag: 'objective-c++', title: 'Objective-C++' },
};
