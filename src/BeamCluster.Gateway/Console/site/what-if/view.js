// The What if view: two designs side by side on the same hotspots. It only solves problems, so no live cell can change.

import { topDbi } from '../antenna/cut-plot.js';
import { call, cellPath } from '../api/client.js';
import { poll } from '../api/polling.js';
import { linkTo, remember } from '../shell/links.js';
import { fill, h } from '../ui/dom.js';
import { card, pageHead } from '../ui/figures.js';
import { icon } from '../ui/icons.js';
import { failure, loading, locked, notice, showInstead } from '../ui/states.js';
import { HotspotEditor } from './hotspot-editor.js';
import { paramsOf, scenarioIn, scenarioOf } from './scenario.js';
import { Side } from './side.js';

/** @import { ViewContext } from '../shell/views.js' */

// Browsers limit how often a page may rewrite its address.
const REMEMBER_AFTER_MS = 300;

/** @param {ViewContext} view */
export function show(view) {
  const { root, params, rights, signal } = view;
  const cellId = params.get('cell');
  if (!rights.plan) return root.replaceChildren(locked('This token may not run a what-if', 'a planner or admin token'));
  if (!cellId || params.has('hotspots')) return showScenario(view, scenarioIn(params));

  let copied = false;
  root.replaceChildren(loading('Copying the cell’s hotspots…'));
  poll(signal, Infinity, async () => {
    if (copied) return;
    const [{ cell }, { status }] = await Promise.all([call(cellPath(cellId), { signal }), call(`${cellPath(cellId)}/status`, { signal })]);
    copied = true;
    showScenario(view, scenarioOf(cell, status));
  }, (error) => showInstead(root, failure('The cell cannot be copied', error, h('a', { class: 'button primary', href: linkTo('what-if') }, 'Start from the example'))));
}

/** @param {ViewContext} view @param {import('./scenario.js').Scenario} scenario */
function showScenario({ root, params, signal }, scenario) {
  const cellId = params.get('cell');
  const hotspots = h('div', { class: 'hotspot-table' });
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  let timer;

  function redraw() {
    const top = topDbi(...sides.map((side) => side.result?.pattern));
    sides[0].show(top);
    sides[1].show(top, sides[0].result?.solution);
    fill(hotspots, editor.table(sides.map((side) => side.solution)));
  }

  function edited() {
    redraw();
    clearTimeout(timer);
    timer = setTimeout(() => signal.aborted || remember(paramsOf(scenario)), REMEMBER_AFTER_MS);
  }

  const editor = new HotspotEditor(scenario.hotspots, () => {
    for (const side of sides) side.solve();
    edited();
  });
  const sides = scenario.designs.map((design, index) => new Side(`Design ${'AB'[index]}`, design, editor, { edited, solved: redraw }, signal));

  root.replaceChildren(h('div', { class: 'page' },
    pageHead('What if', 'Drag a hotspot, or click on a plot to add one. Plots show azimuth across and elevation up. No live cell is touched.',
      h('button', { class: 'button', onclick: () => editor.add() }, icon('plus'), 'Add a hotspot'),
      h('button', { class: 'button', onclick: () => startOver(linkTo('what-if')) }, 'Start over')),
    cellId && notice('info', 'The hotspots and the array’s size were copied from ', h('a', { href: linkTo('cells', cellId) }, cellId),
      '. Its element pattern is already in each SNR; its neighbours, background share and other hardware limits are left out.'),
    h('div', { class: 'columns' }, sides.map((side) => side.element)),
    card('Hotspots', 'Shared by both designs. A rate is what a hotspot gets while it is served', hotspots)));
  redraw();
  if (cellId) edited();
}

/** @param {string} link */
function startOver(link) {
  if (location.hash === link) dispatchEvent(new HashChangeEvent('hashchange'));
  else location.hash = link;
}
