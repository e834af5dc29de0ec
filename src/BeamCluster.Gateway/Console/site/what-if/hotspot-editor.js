// Changes to a what-if's hotspots: by pointer and keys on a plot, and by figures in a table.

import { toast } from '../ui/dialogs.js';
import { h } from '../ui/dom.js';
import { table } from '../ui/figures.js';
import { number } from '../ui/format.js';
import { icon } from '../ui/icons.js';
import { HOTSPOT_FIELDS, MOST_HOTSPOTS, newHotspot } from './scenario.js';

/** @import { Hotspot, Solution } from '../api/messages.js' */
/** @import { SkyPlot } from '../antenna/sky-plot.js' */

/** @type {Record<string, number[]>} */
const NUDGES = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

export class HotspotEditor {
  /** @param {Hotspot[]} hotspots Changed in place. @param {() => void} changed */
  constructor(hotspots, changed) {
    this.hotspots = hotspots;
    this.changed = changed;
  }

  /** @param {{ azimuthDeg: number, elevationDeg: number }} [direction] Default: the middle of the widest gap in the sector. */
  add(direction) {
    if (this.hotspots.length >= MOST_HOTSPOTS) return toast(`A what-if takes at most ${MOST_HOTSPOTS} hotspots.`, 'error');
    const edges = [-60, ...this.hotspots.map(({ azimuthDeg }) => azimuthDeg), 60].sort((a, b) => a - b);
    const [from, to] = edges.slice(1).map((edge, at) => [edges[at], edge]).reduce((widest, gap) => (gap[1] - gap[0] > widest[1] - widest[0] ? gap : widest));
    this.hotspots.push(newHotspot(direction ?? { azimuthDeg: Math.round((from + to) / 2), elevationDeg: -5 }));
    this.changed();
  }

  /** @param {number} index */
  remove(index) {
    this.hotspots.splice(index, 1);
    this.changed();
  }

  /** @param {number} index @param {Partial<Hotspot>} change */
  set(index, change) {
    Object.assign(this.hotspots[index], change);
    this.changed();
  }

  /** Lets a click on a plot add a hotspot, and gives what makes its hotspots movable. @param {SkyPlot} sky */
  attachTo(sky) {
    sky.element.classList.add('editable');
    sky.element.onclick = (click) => click.target instanceof HTMLButtonElement || this.add(sky.directionAt(click));
    return (/** @type {number} */ index) => ({
      onpointerdown: (/** @type {PointerEvent & { target: Element }} */ { target, pointerId }) => target.setPointerCapture(pointerId),
      onpointermove: (/** @type {PointerEvent & { target: Element }} */ move) => {
        if (move.target.hasPointerCapture(move.pointerId)) this.set(index, sky.directionAt(move));
      },
      onkeydown: (/** @type {KeyboardEvent} */ press) => {
        if (press.key === 'Delete' || press.key === 'Backspace') return this.remove(index);
        if (!NUDGES[press.key]) return;
        press.preventDefault();
        const [right, up] = NUDGES[press.key].map((step) => step * (press.shiftKey ? 5 : 1));
        const [{ azimuthDeg, elevationDeg }, { grid }] = [this.hotspots[index], sky];
        this.set(index, {
          azimuthDeg: within(azimuthDeg + right, grid.azimuthFromDeg, grid.azimuthToDeg),
          elevationDeg: within(elevationDeg + up, grid.elevationToDeg, grid.elevationFromDeg),
        });
      },
    });
  }

  /** @param {(Solution | undefined)[]} solutions One for each design. */
  table(solutions) {
    if (this.hotspots.length === 0) return h('p', { class: 'hint' }, 'There are none. Click on a plot above, or add one.');
    return table([
      { title: 'No.', text: true, cell: (_, index) => index + 1 },
      ...HOTSPOT_FIELDS.map(({ name, title, unit, min, max }) => ({
        title, unit,
        cell: (/** @type {Hotspot} */ hotspot, /** @type {number} */ index) => h('input', {
          type: 'number', step: 'any', min, max, required: true, value: hotspot[name], 'aria-label': `${title} of hotspot ${index + 1}`,
          onchange: (/** @type {{ target: HTMLInputElement }} */ { target }) => target.reportValidity() && this.set(index, { [name]: target.valueAsNumber }),
        }),
      })),
      ...solutions.map((solution, side) => ({
        title: `Rate in ${'AB'[side]}`, unit: 'bit/s/Hz', cell: (/** @type {Hotspot} */ _, /** @type {number} */ index) => number(solution?.ratesBpsHz[index], 2),
      })),
      { title: '', cell: (_, index) => h('button', { class: 'button quiet small square', 'aria-label': `Remove hotspot ${index + 1}`, title: 'Remove', onclick: () => this.remove(index) }, icon('close')) },
    ], this.hotspots);
  }
}

/** @param {number} value @param {number} least @param {number} greatest */
const within = (value, least, greatest) => +Math.max(least, Math.min(greatest, value)).toFixed(1);
