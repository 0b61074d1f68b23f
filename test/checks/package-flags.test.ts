import { beforeEach, expect, test } from 'vitest';
import { pcFile } from '../probe/support.ts';
import { needs, scratch } from '../support/index.ts';
import { check, script } from './support.ts';

beforeEach((context) => needs(context, 'cc', 'pkg-config'));

test.for([[['laser']], [['laser', 'lens']]])('the checks take a path from %j whole', async ([packages]) => {
  const root = scratch({ 'à côté/laser.h': '' });
  const files = {
    'pc/laser.pc': pcFile('laser', `Version: 1\nCflags: "-I${root}/à côté"`),
    'pc/lens.pc': pcFile('lens', 'Version: 1'),
  };
  const extra = [{ name: 'lasers', packages, headers: ['laser.h'], provides: ['LASER_CFLAGS={cflags}'] }];
  const { variables } = await check(script({ writes: ['LASER_CFLAGS=$c'] }), { extra, files });
  expect(variables.LASER_CFLAGS).toBe(`-I${root}/à\\ côté`);
});
