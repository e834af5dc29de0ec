// The beams over azimuth and elevation, as the panel sees them, with the hotspots where they lie.

import { beamColour, channelsOf, INK } from '../ui/colours.js';
import { fill, h } from '../ui/dom.js';
import { count, degrees, number } from '../ui/format.js';

/** @import { Hotspot, PatternCuts } from '../api/messages.js' */
/** @import { Attributes } from '../ui/dom.js' */
/** @typedef {ReturnType<typeof skyGrid>} SkyGrid */

const RANGE_DB = 25;

/** The directions to ask for: the front of the panel, unless a hotspot lies outside it. @param {Hotspot[]} hotspots */
export function skyGrid(hotspots, allRound = hotspots.some(({ azimuthDeg }) => Math.abs(azimuthDeg) > 90)) {
  const span = allRound ? 180 : 90;
  const tall = hotspots.some(({ elevationDeg }) => elevationDeg > 30 || elevationDeg < -45);
  return { azimuthFromDeg: -span, azimuthToDeg: span, elevationFromDeg: tall ? 90 : 30, elevationToDeg: tall ? -90 : -45, columns: 145, rows: tall ? 61 : 39 };
}

export class SkyPlot {
  grid = skyGrid([]);
  #canvas = h('canvas', { width: 720, height: 300, role: 'img', 'aria-label': 'Gain over azimuth and elevation' });
  #ticks = h('div');
  #spots = h('div');
  element = h('div', { class: 'sky' }, this.#canvas, this.#ticks, this.#spots);

  constructor() {
    this.#showTicks();
  }

  /** @param {PatternCuts} pattern @param {SkyGrid} grid What it was asked for. @param {number} top */
  showPattern(pattern, grid, top) {
    const { columns, rows } = (this.grid = grid);
    const image = new ImageData(columns, rows);
    const [ground, colours] = [channelsOf(INK.ground), pattern.beams.map((_, beam) => channelsOf(beamColour(beam)))];
    for (let at = 0; at < columns * rows; at++) {
      // The strongest beam gives the colour, so that two that overlap do not look like a third.
      const best = pattern.beams.reduce((so, beam, index) => (beam.gridDbi[at] > pattern.beams[so].gridDbi[at] ? index : so), 0);
      const share = Math.max(0, 1 - (top - pattern.beams[best].gridDbi[at]) / RANGE_DB) ** 1.5;
      image.data.set([...ground.map((dark, channel) => dark + share * (colours[best][channel] - dark)), 255], 4 * at);
    }

    const samples = h('canvas', { width: columns, height: rows });
    samples.getContext('2d')?.putImageData(image, 0, 0);
    this.#canvas.getContext('2d')?.drawImage(samples, 0.5, 0.5, columns - 1, rows - 1, 0, 0, this.#canvas.width, this.#canvas.height);
    this.#showTicks();
  }

  /** @param {Hotspot[]} hotspots @param {(index: number) => Attributes} [handle] Makes each a numbered button with these attributes. */
  showHotspots(hotspots, handle) {
    const mostUsers = Math.max(...hotspots.map(({ users }) => users));
    const least = handle && hotspots.length <= 12 ? 17 : 5;
    fill(this.#spots, hotspots.map((hotspot, index) => {
      const size = least + (handle ? 12 : 14) * Math.sqrt(hotspot.users / mostUsers);
      const title = `Hotspot ${index + 1}: ${count(hotspot.users, 'user')} at azimuth ${degrees(hotspot.azimuthDeg, 1)}, elevation ${degrees(hotspot.elevationDeg, 1)}`;
      const colour = hotspot.section === undefined ? INK.muted : beamColour(hotspot.section);
      const style = { '--x': this.#left(hotspot.azimuthDeg), '--y': this.#top(hotspot.elevationDeg), '--size': `${size.toFixed(1)}px`, '--colour': colour };
      return handle ? h('button', { class: 'spot', title, 'aria-label': title, style, ...handle(index) }, size >= 15 && index + 1) : h('span', { class: 'spot', title, style });
    }));
  }

  /** The direction under a pointer, held within the plot. @param {MouseEvent} pointer */
  directionAt({ clientX, clientY }) {
    const { left, top, width, height } = this.element.getBoundingClientRect();
    const along = (/** @type {number} */ from, /** @type {number} */ to, /** @type {number} */ share) => Math.round(2 * (from + (to - from) * within(share))) / 2;
    return {
      azimuthDeg: along(this.grid.azimuthFromDeg, this.grid.azimuthToDeg, (clientX - left) / width),
      elevationDeg: along(this.grid.elevationFromDeg, this.grid.elevationToDeg, (clientY - top) / height),
    };
  }

  #showTicks() {
    const { azimuthToDeg, elevationFromDeg, elevationToDeg } = this.grid;
    const ticks = (/** @type {number} */ from, /** @type {number} */ to, /** @type {number} */ step) => Array.from({ length: (to - from) / step + 1 }, (_, at) => from + at * step);
    fill(this.#ticks,
      ticks(-azimuthToDeg, azimuthToDeg, azimuthToDeg / 3).map((angle) => h('div', { class: 'tick-x', style: { '--at': this.#left(angle) } }, h('span', {}, degrees(angle)))),
      ticks(elevationToDeg, elevationFromDeg, elevationFromDeg === 90 ? 30 : 15).map((angle) => h('div', { class: 'tick-y', style: { '--at': this.#top(angle) } }, h('span', {}, degrees(angle)))));
  }

  /** @param {number} azimuthDeg */
  #left(azimuthDeg) {
    return place(azimuthDeg, this.grid.azimuthFromDeg, this.grid.azimuthToDeg);
  }

  /** @param {number} elevationDeg */
  #top(elevationDeg) {
    return place(elevationDeg, this.grid.elevationFromDeg, this.grid.elevationToDeg);
  }
}

/** @param {number} top */
export const skyScale = (top) => h('span', { class: 'ramp end' }, number(top - RANGE_DB), h('i', { style: { '--colour': beamColour(0) } }), `${number(top)} dBi`);

/** @param {number} share */
const within = (share) => Math.max(0, Math.min(1, share));

/** @param {number} value @param {number} from @param {number} to */
const place = (value, from, to) => `${(100 * within((value - from) / (to - from))).toFixed(2)}%`;
