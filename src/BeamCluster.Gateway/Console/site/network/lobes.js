// The outlines of one cell's beams, which glide from each revision to the next.

/** @import { Footprint } from '../api/messages.js' */

const GLIDE_MS = 600;
const stillness = matchMedia('(prefers-reduced-motion: reduce)');

export class Lobes {
  /** For each beam and bearing: field strength, as a share of the cell's strongest. @type {Float32Array[]} */
  radii = [];
  /** @type {Footprint | undefined} */
  #footprint;
  /** @type {Float32Array[]} */
  #from = [];
  /** @type {Float32Array[]} */
  #to = [];
  #startMs = -Infinity;

  /** Brings `radii` up to date, and says whether they are still on their way. @param {Footprint} footprint @param {number} nowMs */
  advance(footprint, nowMs) {
    if (footprint !== this.#footprint) {
      const peakDbi = Math.max(...footprint.beams.map(({ gainDbi }) => Math.max(...gainDbi)));
      this.#to = footprint.beams.map(({ gainDbi }) => Float32Array.from(gainDbi, (gain) => 10 ** ((gain - peakDbi) / 20)));
      this.#from = this.#to.map((to, beam) => this.radii[beam] ?? to);
      [this.#footprint, this.#startMs] = [footprint, nowMs];
    }

    const share = stillness.matches ? 1 : (nowMs - this.#startMs) / GLIDE_MS;
    const eased = share * share * (3 - 2 * share);
    this.radii = share >= 1 ? this.#to : this.#to.map((to, beam) => this.#from[beam].map((from, at) => from + eased * (to[at] - from)));
    return share < 1;
  }
}

/** @param {CanvasRenderingContext2D} context @param {Float32Array} radii From north, clockwise. @param {number} x @param {number} y @param {number} reach */
export function traceLobe(context, radii, x, y, reach) {
  const step = (2 * Math.PI) / radii.length;
  context.beginPath();
  let atMast = false;
  for (let at = 0; at < radii.length; at++) {
    // Most bearings are behind the panel, and one point does for them all.
    const radius = radii[at] * reach;
    if (!(atMast && radius < 2 && radii[at + 1] * reach < 2)) context.lineTo(x + radius * Math.sin(at * step), y - radius * Math.cos(at * step));
    atMast = radius < 2;
  }
  context.closePath();
}
