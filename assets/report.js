// Draws the report from the JSON that stands in the page. Text is only ever added as text.
const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId('data').textContent);
const { symbols, links, sentences, targets } = data.devices;
const SVG_TAGS = ['svg', 'g', 'rect', 'text', 'path', 'title'];

function element(tag, attributes, ...children) {
  const isSvg = SVG_TAGS.includes(tag) || attributes.inSvg;
  const node = isSvg ? document.createElementNS('http://www.w3.org/2000/svg', tag) : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) if (name !== 'inSvg') node.setAttribute(name, value);
  node.append(...children.flat().filter(Boolean));
  return node;
}

const note = (text) => element('p', { class: 'note' }, text);
const badge = (on) => element('span', { class: on ? 'state on' : 'state' }, on ? 'on' : 'off');
const plain = (text) =>
  text
    .toLowerCase()
    .replaceAll('-', '_')
    .replace(/^config_/, '')
    .trim();
const seconds = (milliseconds) => `${(milliseconds / 1000).toFixed(2)} s`;

function chain(steps) {
  const item = ({ at, text, code, quote, because }) =>
    element(
      'li',
      {},
      at && [element('code', { class: 'at' }, at), ' '],
      `${text} `,
      code && element('code', {}, code),
      quote && element('pre', {}, quote),
      chain(because),
    );
  return steps.length > 0 && element('ul', {}, steps.map(item));
}

function drawFeatures() {
  const [word, state] = [plain(byId('feature-search').value), byId('feature-state').value];
  const rows = data.features
    .filter(({ name, description, reason }) => plain(`${name} ${description} ${reason}`).includes(word))
    .filter(({ enabled }) => state === '' || state === String(enabled))
    .map(({ name, description, enabled, reason, steps, remedies, obstacles }) =>
      element(
        'details',
        { id: `feature-${name}` },
        element(
          'summary',
          {},
          badge(enabled),
          element('span', { class: 'name' }, name),
          element('span', { class: 'reason' }, reason),
        ),
        element(
          'div',
          { class: 'why' },
          description && element('p', {}, description),
          chain(steps),
          remedies.map((remedy) => element('p', {}, 'To turn it on: ', element('code', {}, remedy))),
          obstacles.map((obstacle) => element('p', {}, `In its way: ${obstacle}`)),
          !enabled &&
            remedies.length === 0 &&
            element('p', {}, element('code', {}, `tsconfigure why ${name}`), ' tries flags that may turn it on.'),
        ),
      ),
    );
  byId('feature-list').replaceChildren(...(rows.length > 0 ? rows : [note('No feature matches.')]));
}

/** The address holds the state: `#symbol=PL031&feature=zlib`. */
const address = () => new URLSearchParams(location.hash.slice(1));
const linkTo = (index) => `#symbol=${symbols[index].name}`;
const verdictOf = (index) => targets[byId('target').selectedIndex].verdicts[index];
const isOn = (index) => verdictOf(index)[0] === 1;

/** The symbol in the address; else the one that is on and selects the most, which is a board. */
function chosenSymbol() {
  const named = symbols.findIndex(({ name }) => name === address().get('symbol'));
  if (named >= 0) return named;
  const counts = symbols.map(() => 0);
  for (const [from, kind] of links) if (kind === 'select' && isOn(from)) counts[from]++;
  return counts.indexOf(Math.max(...counts));
}

function drawSymbolList() {
  const [word, chosen] = [plain(byId('device-search').value), chosenSymbol()];
  const rows = symbols.flatMap(({ name, at }, index) => {
    if (!plain(name).includes(word) && !(word.includes('/') && plain(at).includes(word))) return [];
    const current = index === chosen && { 'aria-current': 'true' };
    return element(
      'a',
      { href: linkTo(index), title: `${name}, ${at}`, class: isOn(index) ? 'on' : '', ...current },
      name,
    );
  });
  const list = byId('symbol-list');
  list.replaceChildren(...(rows.length > 0 ? rows : [note('No symbol matches.')]));
  const row = list.querySelector('[aria-current]');
  const offset = row ? row.getBoundingClientRect().top - list.getBoundingClientRect().top : 0;
  if (offset < 0 || offset > list.clientHeight) list.scrollTop += offset - list.clientHeight / 2;
}

function symbolSteps(indexes, told) {
  return indexes.flatMap((index) => {
    if (told.has(index)) return [];
    told.add(index);
    const [, text, at, ...grounds] = verdictOf(index);
    return { text: sentences[text], at: sentences[at], because: symbolSteps(grounds, told) };
  });
}

const [BOX_WIDTH, BOX_HEIGHT, ROW, GAP, TOP] = [160, 19, 24, 34, 26];
const VERBS = { select: 'selects', imply: 'implies', depends: 'depends on', default: 'has a default that asks about' };

/** The chosen symbol in the middle, what points to it on the left, and what it points to on the right. */
function graph(chosen) {
  const side = (near, far) => {
    const ends = new Map(links.filter((link) => link[near] === chosen).map((link) => [link[far], link]));
    return [...ends].sort(([a], [b]) => isOn(b) - isOn(a) || a - b);
  };
  const sides = [side(2, 0), side(0, 2)];
  const rows = Math.max(1, ...sides.map(({ length }) => length));
  const left = (column) => 8 + column * (BOX_WIDTH + GAP);
  const middle = (row) => TOP + row * ROW + BOX_HEIGHT / 2;
  const centre = middle(Math.min((rows - 1) / 2, 4));
  const box = (index, column, y) => {
    const { name, at } = symbols[index];
    return element(
      'a',
      { inSvg: true, href: linkTo(index), class: `${isOn(index) ? 'on' : ''} ${index === chosen ? 'chosen' : ''}` },
      element('title', {}, `${name} is ${isOn(index) ? 'on' : 'off'}, ${at}`),
      element('rect', { x: left(column), y: y - BOX_HEIGHT / 2, width: BOX_WIDTH, height: BOX_HEIGHT, rx: 5 }),
      element('text', { x: left(column) + BOX_WIDTH / 2, y }, name.length > 23 ? `${name.slice(0, 22)}…` : name),
    );
  };
  const neighbours = sides.flatMap((ends, position) =>
    ends.flatMap(([index, [from, kind, to]], row) => {
      const [x, y] = [left(position) + BOX_WIDTH, middle(row)];
      const [start, end] = position === 0 ? [y, centre] : [centre, y];
      const d = `M${x} ${start}C${x + GAP / 2} ${start} ${x + GAP / 2} ${end} ${x + GAP} ${end}`;
      const meaning = element('title', {}, `${symbols[from].name} ${VERBS[kind]} ${symbols[to].name}`);
      return [element('path', { d, class: kind }, meaning), box(index, position * 2, y)];
    }),
  );
  const headings = [`Asked for by ${sides[0].length}`, '', `Asks for ${sides[1].length}`].map((text, column) =>
    element('text', { x: left(column) + BOX_WIDTH / 2, y: 10, class: 'heading' }, text),
  );
  const viewBox = `0 0 ${left(2) + BOX_WIDTH + 8} ${TOP + rows * ROW}`;
  return element('svg', { viewBox, 'aria-label': 'Device graph' }, headings, neighbours, box(chosen, 1, centre));
}

function drawDevices() {
  if (symbols.length === 0) return;
  const chosen = chosenSymbol();
  const title = element(
    'p',
    {},
    element('span', { class: 'name' }, symbols[chosen].name),
    ` is ${isOn(chosen) ? 'on' : 'off'}`,
  );
  byId('chain').replaceChildren(element('div', { class: 'why' }, title, chain(symbolSteps([chosen], new Set()))));
  byId('graph').replaceChildren(graph(chosen), note('Solid: select. Dashed: imply. Dotted: depends on, default if.'));
  drawSymbolList();
}

const spans = data.timeline.flatMap((lane) => lane.spans);
const total = spans.reduce((end, { start, duration }) => Math.max(end, start + duration), 0);
const isJob = ({ name }) => name.startsWith('job');

function drawTimeline() {
  if (total === 0) return byId('timeline').append(note('The log of the last run has no timeline.'));
  const percent = (time) => `${(100 * time) / total}%`;
  const bar = ({ name, start, duration, detail }) => {
    const title = `${name}: ${duration.toFixed(1)} ms, from ${seconds(start)}`;
    const style = `left:${percent(start)};width:${percent(duration)}`;
    const node = element(
      'span',
      { style, title: [title, detail].filter(Boolean).join('\n') },
      duration > total / 25 && name,
    );
    node.addEventListener('pointerenter', () => byId('span').replaceChildren(title));
    return node;
  };
  const lanes = data.timeline.flatMap((lane) => [
    element('div', {}, lane.name),
    element(
      'div',
      { class: isJob(lane) ? 'lane job' : 'lane' },
      lane.spans.toSorted((a, b) => b.duration - a.duration).map(bar),
    ),
  ]);
  const ticks = [0, 1, 2, 3, 4].map((fifth) =>
    element('span', { style: `left:${fifth * 20}%` }, seconds((total * fifth) / 5)),
  );
  byId('lanes').append(...lanes, element('div', {}), element('div', { class: 'lane axis' }, ticks));
}

function drawFigures() {
  const devicesOn = targets.length > 0 && symbols.filter((_, index) => isOn(index)).length;
  const figures = {
    Compiler: data.compiler,
    Targets: data.targets.length > 0 && String(data.targets.length),
    'Features on': `${data.features.filter(({ enabled }) => enabled).length} of ${data.features.length}`,
    'Symbols on': targets.length > 0 && `${devicesOn} of ${symbols.length}`,
    Processes: total > 0 && String(data.timeline.filter(isJob).flatMap((lane) => lane.spans).length),
    Time: total > 0 && seconds(total),
  };
  const shown = Object.entries(figures).filter(([, value]) => value);
  byId('figures').replaceChildren(
    ...shown.map(([name, value]) => element('div', {}, element('dt', {}, name), element('dd', {}, value))),
  );
}

document.title = `${data.title}: configuration report`;
byId('title').textContent = data.title;
byId('command').textContent = data.command;
byId('target').append(...targets.map(({ name }) => element('option', {}, name)));
document.body.classList.toggle('without-devices', symbols.length === 0);

byId('feature-search').addEventListener('input', drawFeatures);
byId('feature-state').addEventListener('change', drawFeatures);
byId('device-search').addEventListener('input', drawSymbolList);
byId('device-search').addEventListener(
  'keydown',
  ({ key }) => key === 'Enter' && byId('symbol-list').querySelector('a')?.click(),
);
byId('target').addEventListener('change', drawDevices);
byId('target').addEventListener('change', drawFigures);
addEventListener('hashchange', drawDevices);

drawFigures();
drawFeatures();
drawDevices();
drawTimeline();
const opened = byId(`feature-${address().get('feature')}`);
if (opened?.matches('details')) {
  opened.open = true;
  byId('feature-list').scrollTop = opened.offsetTop - byId('feature-list').offsetTop - 93;
}
