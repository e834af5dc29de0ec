// What floats on the network's map: its legend, and the card of the chosen cell.

import { coverageKey } from '../map/coverage-key.js';
import { linkTo } from '../shell/links.js';
import { CALM_SINR, MODE_COLOURS } from '../ui/colours.js';
import { h, svg } from '../ui/dom.js';
import { beamName, modeBadge, swatch } from '../ui/figures.js';
import { ago, number, words } from '../ui/format.js';
import { icon } from '../ui/icons.js';

/** @param {import('./cell-layer.js').CellLayer['shown']} shown @param {string} layer */
export function mapKey({ detailed, beamCount, referenceUsers, crowdRadius }, layer) {
  const side = 2 * crowdRadius + 2;
  const crowd = svg('svg', { width: side, height: side }, svg('circle', { cx: side / 2, cy: side / 2, r: crowdRadius, fill: '#fff' }));
  return [
    h('div', { class: 'legend' }, detailed
      ? [...Array.from({ length: beamCount }, (_, beam) => beamName(beam)), referenceUsers > 0 && h('span', { class: 'ramp' }, crowd, `Crowd of ${number(referenceUsers)}`)]
      : Object.entries(MODE_COLOURS).map(([mode, colour]) => swatch(colour, words(mode, 'WEIGHTS_MODE_')))),
    h('p', { class: 'hint' }, detailed ? 'A lobe shows field strength, not range.' : 'Zoom in to see beams and crowds.'),
    coverageKey(layer, CALM_SINR),
  ];
}

/** @param {import('./live-cells.js').LiveCell} cell @param {() => void} close */
export function cellCard({ id, summary }, close) {
  const facts = [
    ['Mode', modeBadge(summary.mode)],
    ['Users', number(summary.users)],
    ['Utility', `${number(summary.utilityBpsHz, 2)} bit/s/Hz`],
    ['Revision', `${number(summary.revision)}, ${ago(summary.publishTime)}`],
  ];
  return h('section', { class: 'floating chosen-cell', 'aria-label': 'Chosen cell' },
    h('header', {}, h('h2', {}, id), h('button', { class: 'button quiet small square', 'aria-label': 'Close', onclick: close }, icon('close'))),
    h('dl', { class: 'facts' }, facts.map(([name, value]) => [h('dt', {}, name), h('dd', {}, value)])),
    h('a', { class: 'button primary', href: linkTo('cells', id) }, 'Open the cell'));
}
