import type { Check } from '../../src/configure/declared/types.ts';
import { AUDIO } from './audio.ts';
import { BLOCK } from './block.ts';
import { BUILD } from './build.ts';
import { CRYPTO } from './crypto.ts';
import { DISPLAY } from './display.ts';
import { EMULATION } from './emulation.ts';
import { GUEST_AGENT } from './guest-agent.ts';
import { LIBC } from './libc.ts';
import { LIBRARIES } from './libraries.ts';
import { TOOLCHAIN } from './toolchain.ts';
import { TRACING } from './tracing.ts';

/** Every check that a `configure` script has made since QEMU moved to Meson. A later one's variables win. */
export const CHECKS: readonly Check[] = [
  ...BUILD,
  ...TOOLCHAIN,
  ...LIBC,
  ...LIBRARIES,
  ...EMULATION,
  ...BLOCK,
  ...CRYPTO,
  ...DISPLAY,
  ...AUDIO,
  ...TRACING,
  ...GUEST_AGENT,
];
