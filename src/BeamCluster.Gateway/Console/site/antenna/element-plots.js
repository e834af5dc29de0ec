// What each antenna is sent: its gain and phase in every beam, and its power against the limit.

import { beamColour, INK } from '../ui/colours.js';
import { h, svg } from '../ui/dom.js';
import { beamName } from '../ui/figures.js';
import { degrees, number, percent } from '../ui/format.js';

/** @import { AntennaArray, Beam } from '../api/messages.js' */

const RANGE_DB = 20;
const SIDE = 40;
const LISTED_PER_ROW = 12;

/** A weight's share of its antenna's power limit, which is 1 / antennas. @param {Beam} beam @param {number} element */
const shareOf = ({ re, im }, element) => (re[element] ** 2 + im[element] ** 2) * re.length;

/** A square for each antenna: a rectangle as it is seen from the front, and any other array in reading order. @param {Beam[]} beams @param {AntennaArray} array */
export function elementPlot(beams, array) {
  const antennas = beams[0].re.length;
  const panelColumns = array.columns && array.columns * (array.rows ?? 1) === antennas && array.columns;
  const columns = panelColumns || Math.min(antennas, Math.max(LISTED_PER_ROW, Math.ceil(2 * Math.sqrt(antennas))));
  const rows = Math.ceil(antennas / columns);

  /** @param {Beam} beam @param {number} index @param {number} element */
  function square(beam, index, element) {
    const row = Math.floor(element / columns);
    const [x, y] = [SIDE * ((element % columns) + 0.5), SIDE * (panelColumns ? rows - 0.5 - row : row + 0.5)];
    const [gainDb, phase] = [10 * Math.log10(shareOf(beam, element)), Math.atan2(beam.im[element], beam.re[element])];
    const [on, strength] = [Number.isFinite(gainDb), Math.max(0, 1 + gainDb / RANGE_DB)];
    const needle = on ? `M${x},${y}l${(14 * Math.cos(phase)).toFixed(1)},${(-14 * Math.sin(phase)).toFixed(1)}M${x - 1},${y}a1,1 0 1 0 0,-.01` : `M${x - 6},${y - 6}l12,12m0,-12l-12,12`;
    return svg('g', {},
      svg('title', {}, `Element ${element}: ${on ? `${number(gainDb, 1)} dB, ${degrees((phase * 180) / Math.PI)}` : 'off'}`),
      svg('rect', { x: x - 18.5, y: y - 18.5, width: 37, height: 37, rx: 5, fill: beamColour(index), 'fill-opacity': strength.toFixed(2), stroke: INK.line }),
      svg('path', { d: needle, fill: 'none', stroke: strength > 0.55 ? INK.ground : INK.text, 'stroke-width': 2, 'stroke-linecap': 'round' }));
  }

  return h('div', { class: 'elements' }, beams.map((beam, index) => h('figure', {},
    h('figcaption', { class: 'legend' }, beamName(index), h('span', { class: 'hint' }, panelColumns ? 'From the front' : 'By element number'),
      h('span', { class: 'ramp end' }, number(-RANGE_DB), h('i', { style: { '--colour': beamColour(index) } }), '0 dB')),
    svg('svg', { viewBox: `0 0 ${SIDE * columns} ${SIDE * rows}`, role: 'img', 'aria-label': `Gain and phase of each element in beam ${index + 1}`, style: { 'max-width': `${52 * columns}px` } },
      beam.re.map((_, element) => square(beam, index, element))))));
}

/** A bar for each antenna, with a part for each beam. @param {Beam[]} beams */
export function powerPlot(beams) {
  const [left, top, width, height, antennas] = [42, 20, 552, 120, beams[0].re.length];
  const step = width / antennas;
  const totals = beams[0].re.map(() => 0);
  const bars = beams.map((beam, index) => svg('path', {
    fill: beamColour(index),
    d: totals.map((below, element) => {
      totals[element] += shareOf(beam, element);
      return `M${(left + (element + 0.12) * step).toFixed(2)},${(top + height * (1 - below)).toFixed(2)}V${(top + height * (1 - totals[element])).toFixed(2)}h${(0.76 * step).toFixed(2)}V${(top + height * (1 - below)).toFixed(2)}Z`;
    }).join(''),
  }));
  const marked = [...new Set([0, 0.25, 0.5, 0.75].map((share) => Math.floor(share * antennas)).concat(antennas - 1))];

  return [
    svg('svg', { class: 'plot wide', viewBox: '-12 0 616 162', role: 'img', 'aria-label': `Power per antenna; the highest is ${percent(Math.max(...totals))} of the limit` },
      [0, 0.5, 1].map((share) => [
        share < 1 && svg('path', { class: 'rule', d: `M${left},${top + height * (1 - share)}h${width}` }),
        svg('text', { x: left - 7, y: top + height * (1 - share) + 4, 'text-anchor': 'end' }, percent(share))]),
      bars,
      svg('path', { class: 'limit', d: `M${left},${top}h${width}` }), svg('text', { x: left + width, y: top - 7, 'text-anchor': 'end' }, 'Limit'),
      marked.map((element) => svg('text', { x: left + (element + 0.5) * step, y: top + height + 16, 'text-anchor': 'middle' }, element))),
    h('div', { class: 'legend' }, beams.map((_, beam) => beamName(beam)),
      h('span', { class: 'end' }, `Highest ${percent(Math.max(...totals))}, mean ${percent(totals.reduce((a, b) => a + b) / antennas)} of the limit`)),
  ];
}
