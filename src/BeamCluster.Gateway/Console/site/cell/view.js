// The view of one cell: its patterns, weights, history, controllers and settings.

import { call, cellPath, Code, hasCode } from '../api/client.js';
import { follow, poll } from '../api/polling.js';
import { linkTo } from '../shell/links.js';
import { INK } from '../ui/colours.js';
import { fill, h } from '../ui/dom.js';
import { card, modeBadge, pageHead, stat } from '../ui/figures.js';
import { ago, clock, count, figure, number, percent } from '../ui/format.js';
import { icon } from '../ui/icons.js';
import { emptyState, failure, loading, notice, showInstead } from '../ui/states.js';
import { TimeChart } from '../ui/time-chart.js';
import { askToPin, askToUnpin, downloadMenu } from './actions.js';
import { PatternCards } from './pattern-cards.js';
import { SettingsForm } from './settings-form.js';
import { isRectangle } from './settings.js';
import { beamTable, controllerTable, hotspotTable, revisionTable, warningsOf } from './tables.js';

/** @import { Cell, CellStatus, Weights } from '../api/messages.js' */

/** @param {import('../shell/views.js').ViewContext} view */
export function show({ root, id, params, rights, signal }) {
  const path = cellPath(id);
  const earlier = Number(params.get('revision')) || undefined;
  const [title, subtitle, pinButton, notices, trouble] = [h('span'), h('span'), h('span'), h('div'), h('div')];
  const [stats, beams, boundNote, controllers] = [h('div', { class: 'stats' }), h('div'), h('p', { class: 'hint' }), h('div')];
  const [history, hotspots] = [h('div', { class: 'capped' }), h('div', { class: 'capped' })];
  const patterns = new PatternCards();
  const settings = new SettingsForm(rights.operate, () => refresh());
  const utility = new TimeChart({
    title: 'Utility', unit: 'bit/s/Hz', height: 236,
    lines: [{ label: 'Utility', colour: INK.gain, filled: true }, { label: 'Upper bound', colour: INK.muted, dashed: true }],
  }, signal);

  const page = h('div', { class: 'page' },
    pageHead(title, subtitle,
      h('a', { class: 'button', href: linkTo('network', '', { cell: id }) }, icon('locate'), 'Map'),
      rights.plan && h('a', { class: 'button', href: linkTo('what-if', '', { cell: id }) }, 'What if…'),
      downloadMenu(id, earlier, signal), rights.operate && pinButton),
    trouble, notices, stats,
    h('div', { class: 'cuts' }, patterns.azimuth, patterns.elevation),
    h('div', { class: 'columns' }, patterns.sky, card('Utility over time', 'Earlier revisions, then live', h('div', { class: 'stack' }, utility.element, boundNote))),
    h('div', { class: 'columns' }, patterns.elements, h('div', { class: 'stack' }, patterns.power, card('Beams', 'Of the published weights', beams), card('Controllers', '', controllers))),
    h('div', { class: 'columns' }, card('Revisions', 'Before and after, on the same demand', history, h('p', { class: 'hint footnote' }, 'A cell may give up a little of its own to spare neighbours or unreported users.')), card('Hotspots', 'Largest first', hotspots)),
    card('Settings', rights.operate ? 'An empty field takes its default' : 'Changing them needs an admin token', settings.element));

  /** @type {Weights[]} */
  let revisions = [];
  const pin = (/** @type {number} */ revision) => askToPin(id, revision, () => (earlier ? (location.hash = linkTo('cells', id)) : refresh()));

  async function read() {
    /** @type {[{ cell: Cell }, { status: CellStatus }]} */
    const [{ cell }, { status }] = await Promise.all([call(path, { signal }), call(`${path}/status`, { query: { includeBound: true }, signal })]);
    const { weights } = status;
    if (revisions[0]?.revision !== weights.revision) {
      const isFirst = revisions.length === 0;
      ({ revisions } = await call(`${path}/revisions`, { signal }));
      if (isFirst) utility.add(...revisions.toReversed().filter((each) => each.utilityBpsHz > 0).map((each) => /** @type {[string, number, undefined]} */ ([each.publishTime, each.utilityBpsHz, undefined])));
    }

    // An earlier revision is drawn without hotspots, since those of its time are not kept.
    const drawing = (earlier ? call(`${path}/weights`, { query: { revision: earlier }, signal }) : Promise.resolve({ weights }))
      .then((drawn) => patterns.show(cell, drawn.weights, earlier ? [] : status.hotspots.map(({ hotspot }) => hotspot), signal));
    const undrawn = await drawing.catch((error) => (error.code > 0 ? error : Promise.reject(error)));

    const pinned = weights.mode === 'WEIGHTS_MODE_PINNED';
    fill(title, id, modeBadge(weights.mode));
    fill(subtitle, describe(cell, weights));
    fill(pinButton, pinned && !earlier
      ? h('button', { class: 'button primary', onclick: () => askToUnpin(id, refresh) }, 'Unpin')
      : h('button', { class: 'button', onclick: () => pin(earlier ?? weights.revision) }, icon('pin'), 'Pin'));
    fill(trouble, undrawn && notice('error', `The patterns cannot be drawn. ${undrawn.message}`));
    fill(notices,
      earlier && notice('info', `The patterns, elements and downloads are those of revision ${earlier}. `, h('a', { href: linkTo('cells', id) }, 'Back to the published weights')),
      pinned && notice('warning', `Pinned since ${clock(weights.publishTime)}: this cell does not follow demand.`, weights.note && ` Note: ${weights.note}`),
      warningsOf(status).map((warning) => notice('warning', warning)));
    fill(stats, statsOf(status));
    fill(boundNote, status.boundNote);
    fill(beams, beamTable(status, earlier ? undefined : patterns.pattern));
    fill(controllers, controllerTable(status));
    fill(hotspots, hotspotTable(status));
    fill(history, revisionTable(id, revisions, rights.operate ? pin : undefined));
    utility.add([Date.now(), status.utilityBpsHz, status.upperBoundBpsHz]);
    settings.show(cell);
    if (!page.isConnected) root.replaceChildren(page);
  }

  root.replaceChildren(loading('Reading the cell…'));
  const refresh = poll(signal, 2000, read, (error) => {
    const toCells = h('a', { class: 'button primary', href: linkTo('cells') }, 'See all cells');
    if (hasCode(error, Code.notFound)) showInstead(root, emptyState('There is no such cell', `“${id}” may have been deleted, or the link mistyped.`, toCells));
    else if (hasCode(error, Code.denied) || hasCode(error, Code.invalid)) showInstead(root, failure('This cell cannot be shown', error, toCells));
    else if (page.isConnected) fill(trouble, error.code > 0 && notice('error', error.message));
    else showInstead(root, failure('This cell cannot be read', error));
  });
  follow(signal, 'v1/weights:watch', { cellIds: id }, (news) => news.weights?.revision !== revisions[0]?.revision && page.isConnected && refresh());
}

/** @param {Cell} cell @param {Weights} weights */
function describe(cell, { beams }) {
  const array = isRectangle(cell) ? `${cell.array.rows} × ${cell.array.columns} array` : `${cell.array.ring ? 'Ring' : 'Array'} of ${beams[0].re.length}`;
  return [array, count(cell.beamCount, 'beam'), `${number(cell.frequencyMhz)} MHz`, `azimuth ${number(cell.azimuthDeg)}°`, `${number(cell.heightM)} m high`].join(' · ');
}

/** @param {CellStatus} status */
function statsOf(status) {
  const { weights, users, utilityBpsHz, upperBoundBpsHz: bound } = status;
  const served = (/** @type {number} */ value) => (users > 0 ? value : undefined);
  return [
    stat('Demand', number(users), 'users', users > 0 ? `in ${count(status.hotspots.length + status.hiddenHotspotCount, 'hotspot')}` : 'No reports yet'),
    stat('Utility', number(served(utilityBpsHz), 2), 'bit/s/Hz', 'Of this cell by itself'),
    stat('Upper bound', number(bound, 2), 'bit/s/Hz', bound ? `${percent(utilityBpsHz / bound)} reached${weights.beams.length > 1 ? '; loose' : ''}` : (users > 0 ? 'None holds' : 'Needs demand')),
    stat('Per user', figure(served(status.fairUserBpsHz)), 'bit/s/Hz', 'Geometric mean'),
    stat('Weakest gain', number(status.weakestSectorGainDbi, 1), 'dBi', `In the sector; idle ${number(status.idleWeakestSectorGainDbi, 1)} dBi`),
    stat('Revision', number(weights.revision), '', `Published ${ago(weights.publishTime)}`),
  ];
}
