// The outlines of one cell's beams, which glide from each revision to the next.

/** @import { Footprint } from '../api/messages.js' */

const GLIDE_MS = 600;
const ROUNDED_FROM_PX = 120;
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
      this.#footprint = footprint;
      this.#startMs = nowMs;
    }

    const share = stillness.matches ? 1 : (nowMs - this.#startMs) / GLIDE_MS;
    const eased = share * share * (3 - 2 * share);
    this.radii = share >= 1 ? this.#to : this.#to.map((to, beam) => this.#from[beam].map((from, at) => from + eased * (to[at] - from)));
    return share < 1;
  }
}

/** @param {CanvasRenderingContext2D} context @param {Float32Array} radii From north, clockwise. @param {number} x @param {number} y @param {number} reach */
export function traceLobe(context, radii, x, y, reach) {
  const samples = radii.length;
  const radiusAt = (/** @type {number} */ at) => reach * radii[(at + samples) % samples];
  const lineTo = (/** @type {number} */ at, /** @type {number} */ radius) =>
    context.lineTo(x + radius * Math.sin((2 * Math.PI * at) / samples), y - radius * Math.cos((2 * Math.PI * at) / samples));

  context.beginPath();
  for (let at = 0; at < samples; at++) {
    const [before, here, next] = [radiusAt(at - 1), radiusAt(at), radiusAt(at + 1)];
    // Most bearings are behind the panel, and need no point.
    if (before + here + next < 3) continue;
    lineTo(at, here);
    // A cubic through four samples rounds the tips of large lobes.
    if (here + next > ROUNDED_FROM_PX) lineTo(at + 0.5, (9 * (here + next) - before - radiusAt(at + 2)) / 16);
  }
  context.closePath();
}
