// A note beside the pointer on what is under it.

import { fill, h } from '../ui/dom.js';
import { number } from '../ui/format.js';

/** @import { Content } from '../ui/dom.js' */

const OFFSET_PX = 16;

/** @param {import('./base-map.js').BaseMap} map @param {(point: { x: number, y: number }) => Content} describe */
export function addReadout(map, describe) {
  const note = h('div', { class: 'floating readout', hidden: true });
  map.element.append(note);
  map.leaflet.on('mouseout movestart', () => (note.hidden = true));
  map.leaflet.on('mousemove', ({ containerPoint: { x, y }, originalEvent }) => {
    const content = originalEvent.buttons === 0 && describe({ x, y });
    note.hidden = !content;
    if (!content) return;
    fill(note, content);
    const { width, height } = map.view;
    const flip = (/** @type {boolean} */ far) => (far ? `calc(-100% - ${OFFSET_PX}px)` : `${OFFSET_PX}px`);
    Object.assign(note.style, { left: `${x}px`, top: `${y}px`, width: 'max-content', translate: `${flip(x > width / 2)} ${flip(y > height / 2)}` });
  });
}

/** @param {{ cellId: string, sinrDb: number } | undefined} reception */
export const describeReception = (reception) => reception && h('div', { class: 'hint' }, `SINR ${number(reception.sinrDb, 1)} dB from ${reception.cellId}`);
