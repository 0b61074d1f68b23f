import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { configureProject, exec, needs, repoRoot, scratch, tsconfigure } from '../support/index.ts';
import { NO_PACKAGES, PROJECT } from './project.ts';

/** Opens the page in Chromium, runs `steps` in it as a user's actions, and returns what they return. */
function inBrowser(page, steps) {
  const folder = scratch();
  const driver = `<script type="module">
    const result = await (${steps})(
      (selector) => [...document.querySelectorAll(selector)].map((node) => node.textContent),
      (id, value, event = 'input') => Object.assign(document.getElementById(id), { value }).dispatchEvent(new Event(event)),
    ).catch(String);
    document.body.textContent = 'RESULT ' + encodeURIComponent(JSON.stringify(result));
  </script>`;
  writeFileSync(
    join(folder, 'page.html'),
    readFileSync(page, 'utf8').replace('</body>', () => `${driver}</body>`),
  );
  const offline = [
    '--disable-background-networking',
    '--disable-component-update',
    '--no-first-run',
    '--host-resolver-rules=MAP * ~NOTFOUND',
  ];
  const flags = [
    '--headless',
    '--no-sandbox',
    '--disable-gpu',
    `--user-data-dir=${folder}/profile`,
    '--virtual-time-budget=5000',
    ...offline,
  ];
  const { stdout, output } = exec(['chromium', ...flags, '--dump-dom', `file://${folder}/page.html`]);
  const result = /<body[^>]*>RESULT ([^<\s]*)/.exec(stdout)?.[1];
  expect(result, output.slice(-2000)).toBeDefined();
  return JSON.parse(decodeURIComponent(result));
}

test('features, the device graph and the timeline can be searched and followed', (context) => {
  needs(context, 'chromium');
  const cwd = scratch();
  tsconfigure([`--source-path=${repoRoot}examples/pocket`, '--disable-docs', '--no-cache'], { cwd });
  const page = tsconfigure(['report'], { cwd }).stdout.trim();
  expect(readFileSync(page, 'utf8')).not.toMatch(/\b(src|href)="[^#]|@import|url\(/);
  const seen = inBrowser(
    page,
    `async (texts, type) => {
      const first = texts('#chain p');
      type('feature-state', 'false', 'change');
      type('feature-search', 'DOC');
      type('device-search', 'config_pocket-ua');
      const matches = texts('#symbol-list a');
      document.querySelector('#symbol-list a').click();
      await new Promise((resolve) => addEventListener('hashchange', resolve));
      return { first, matches, features: texts('summary'), chain: texts('#chain .at'), graph: texts('#graph a text'), jobs: texts('.job span').length };
    }`,
  );
  expect(seen).toEqual({
    first: ['POCKET_VIRT is on'],
    matches: ['POCKET_UART'],
    features: ['offdocsthe option docs is disabled, set by --disable-docs'],
    chain: ['hw/riscv/Kconfig:4', 'default-configs/riscv32-softmmu.mak:2'],
    graph: ['POCKET_VIRT', 'POCKET_UART'],
    jobs: expect.toSatisfy((count) => count > 2),
  });
});

test('what a user typed stays text', (context) => {
  needs(context, 'chromium');
  const motto = '</script><!-- script --><img id=made>$&"';
  const { build } = configureProject(PROJECT, [`-Dmotto=${motto}`], NO_PACKAGES);
  const page = join(scratch(), 'out.html');
  expect(tsconfigure(['report', '-C', build, '-o', page]).status).toBe(0);
  const seen = inBrowser(
    page,
    `async (texts) => [texts('#command')[0], texts('#made, disks').length, texts('#feature-iscsi p')[0], document.body.className]`,
  );
  expect(seen).toEqual([expect.stringContaining(motto), 0, 'iSCSI <disks>', 'without-devices']);
});
