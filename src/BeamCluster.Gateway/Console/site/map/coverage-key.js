// The legend of a coverage layer.

import { CELL_COLOURS } from '../ui/colours.js';
import { h } from '../ui/dom.js';
import { number } from '../ui/format.js';
import { USABLE_SINR_DB } from './coverage-picture.js';

/** @param {string} layer @param {import('../ui/colours.js').SinrScale} scale */
export function coverageKey(layer, { edgesDb, colours }) {
  const steps = (/** @type {string[]} */ each) => h('div', { class: 'steps' }, each.map((colour) => h('i', { style: { '--colour': colour } })));
  if (layer === 'server') {
    return h('div', { class: 'bands' }, h('span', {}, 'Strongest cell', h('small', {}, ` where SINR is over ${number(USABLE_SINR_DB)} dB`)),
      steps(CELL_COLOURS), h('small', {}, 'Point at the map for a cell’s name'));
  }
  return layer === 'sinr' && h('div', { class: 'bands' }, h('span', {}, 'SINR of the strongest beam', h('small', {}, ' dB')),
    steps(colours), h('div', { class: 'edges' }, edgesDb.map((edge) => h('span', {}, number(edge)))));
}
