import { fail } from '../../host/diagnostics.ts';
import type { Context } from '../interpreter/context.ts';
import type { Wrap } from './wrap.ts';

export async function fetchSubproject(_context: Context, wrap: Wrap, root: string): Promise<void> {
  fail(`the subproject ${wrap.name} has no meson.build in ${root}`);
}
