// Draws the live cells: beams, crowds and names when few are in view, and a dot each when many are.

import { paintCrowd, paintMasts, paintName, referenceUsers } from '../map/symbols.js';
import { worldX, worldY } from '../map/mercator.js';
import { beamColour, INK, MODE_COLOURS } from '../ui/colours.js';
import { MOST_DETAILED } from './live-cells.js';
import { Lobes, traceLobe } from './lobes.js';

/** @import { Viewport } from '../map/mercator.js' */
/** @import { LiveCell, LiveCells } from './live-cells.js' */
/** @typedef {{ cell: LiveCell, x: number, y: number, reach: number }} Placed In pixels. */

/** Cells this far outside the map still reach into it. */
export const MARGIN_PX = 160;
const CROWD_RADIUS_PX = 7;

const REACH_PER_SPACING = 0.62;
const USUAL_RADIUS_M = 1000;
const NAMED_FROM_PX = 110;

export class CellLayer {
  /** What a legend needs. */
  shown = { detailed: true, beamCount: 0, referenceUsers: 0, crowdRadius: CROWD_RADIUS_PX };
  /** @type {LiveCell | undefined} */
  chosen;
  /** @type {LiveCell | undefined} */
  pointed;
  #cells;
  /** @type {WeakMap<LiveCell, Lobes>} */
  #lobes = new WeakMap();

  /** @param {import('../map/base-map.js').BaseMap} map @param {LiveCells} cells @param {() => void} legendChanged */
  constructor(map, cells, legendChanged) {
    this.#cells = cells;
    this.redraw = map.addCanvas('cells', (context, view) => {
      const before = JSON.stringify(this.shown);
      const near = this.inView(view);
      this.shown.detailed = near.length <= MOST_DETAILED;
      const gliding = this.shown.detailed ? this.#paintDetails(context, view, near) : this.#paintDots(context, view, near);
      if (JSON.stringify(this.shown) !== before) legendChanged();
      return gliding;
    });
  }

  /** @param {Viewport} view */
  inView(view) {
    return this.#cells.all.filter(({ x, y }) => view.holds(view.screenX(x), view.screenY(y), MARGIN_PX));
  }

  /** How far out a cell's strongest lobe is drawn. @param {LiveCell} cell */
  reachM(cell) {
    return Math.min(cell.footprint?.outerRadiusM ?? USUAL_RADIUS_M, REACH_PER_SPACING * this.#cells.spacingOf(cell));
  }

  /** The cell whose sector a point of the screen is in. @param {Viewport} view @param {{ x: number, y: number }} point */
  at(view, point) {
    /** @type {LiveCell | undefined} */
    let best;
    let least = 1;
    for (const cell of this.inView(view)) {
      const reach = this.shown.detailed ? Math.max(14, this.reachM(cell) * view.pixelsPerMetre) : 14;
      const [x, y] = [view.screenX(cell.x) + 0.4 * reach * cell.east, view.screenY(cell.y) - 0.4 * reach * cell.north];
      const miss = Math.hypot(point.x - x, point.y - y) / (0.55 * reach);
      if (miss < least) [best, least] = [cell, miss];
    }
    return best;
  }

  /** @param {CanvasRenderingContext2D} context @param {Viewport} view @param {LiveCell[]} near */
  #paintDetails(context, view, near) {
    const placed = near.map((cell) => ({ cell, x: view.screenX(cell.x), y: view.screenY(cell.y), reach: this.reachM(cell) * view.pixelsPerMetre }));
    const usualReach = placed.map(({ reach }) => reach).sort((a, b) => a - b)[placed.length >> 1] ?? 0;
    const now = performance.now();
    let gliding = false;
    for (const each of placed) gliding = this.#paintBeams(context, each, now) || gliding;

    const crowds = near.flatMap((cell) => cell.hotspots);
    const [users, crowdRadius] = [crowds.length > 0 ? referenceUsers(crowds, this.shown.referenceUsers) : 0, Math.round(Math.max(2, Math.min(CROWD_RADIUS_PX, usualReach / 18)))];
    Object.assign(this.shown, { referenceUsers: users, crowdRadius, beamCount: Math.max(0, ...near.map((cell) => cell.footprint?.beams.length ?? 0)) });
    for (const cell of near) {
      context.globalAlpha = this.#strength(cell);
      for (const crowd of cell.hotspots) {
        const radius = crowdRadius * Math.sqrt(crowd.users / users);
        if (radius >= 0.7) paintCrowd(context, view.screenX(worldX(crowd.longitude)), view.screenY(worldY(crowd.latitude)), radius);
      }
    }

    context.globalAlpha = 1;
    paintMasts(context, placed.map(({ cell, x, y }) => ({ x, y, azimuthDeg: cell.summary.azimuthDeg })), Math.max(5, Math.min(10, usualReach / 9)));
    this.#paintNames(context, placed);
    return gliding;
  }

  /** @param {CanvasRenderingContext2D} context @param {Placed} placed @param {number} now */
  #paintBeams(context, { cell, x, y, reach }, now) {
    if (!cell.footprint || reach < 4) return false;
    const lobes = this.#lobes.get(cell) ?? new Lobes();
    this.#lobes.set(cell, lobes);
    const gliding = lobes.advance(cell.footprint, now);
    const marked = cell === this.chosen || cell === this.pointed;
    context.globalAlpha = this.#strength(cell);
    lobes.radii.forEach((radii, beam) => {
      traceLobe(context, radii, x, y, reach);
      context.fillStyle = beamColour(beam) + (marked ? 'b0' : '78');
      context.fill();
      // A line of one pixel is several times cheaper to draw than a wider one.
      Object.assign(context, { strokeStyle: beamColour(beam), lineWidth: marked ? 2 : reach > 100 ? 1.4 : 1, lineJoin: 'round' }).stroke();
    });
    return gliding;
  }

  /** Names go where they cover no other. @param {CanvasRenderingContext2D} context @param {Placed[]} placed */
  #paintNames(context, placed) {
    /** @type {{ x: number, y: number, half: number }[]} */
    const taken = [];
    for (const { cell, x, y, reach } of placed.toSorted((a, b) => +(b.cell === this.chosen) - +(a.cell === this.chosen))) {
      if (reach < NAMED_FROM_PX && cell !== this.chosen) continue;
      const text = cell.id.length > 18 ? `${cell.id.slice(0, 17)}…` : cell.id;
      const half = 3.2 * text.length;
      const label = { x: x + (15 + half) * cell.east, y: y - 22 * cell.north, half };
      if (taken.some((other) => Math.abs(other.x - label.x) < other.half + half && Math.abs(other.y - label.y) < 13)) continue;
      taken.push(label);
      context.globalAlpha = this.#strength(cell);
      paintName(context, text, label.x, label.y);
    }
  }

  /** @param {CanvasRenderingContext2D} context @param {Viewport} view @param {LiveCell[]} near */
  #paintDots(context, view, near) {
    const size = near.length > 4000 ? 2 : near.length > 1000 ? 3 : 4;
    const centreOf = (/** @type {LiveCell} */ cell) => [view.screenX(cell.x) + size * cell.east, view.screenY(cell.y) - size * cell.north];
    for (const mode of new Set(near.map(({ summary }) => summary.mode))) {
      context.fillStyle = MODE_COLOURS[mode] ?? INK.text;
      for (const cell of near) {
        if (cell.summary.mode !== mode) continue;
        const [x, y] = centreOf(cell);
        context.fillRect(Math.round(x - size / 2), Math.round(y - size / 2), size, size);
      }
    }
    for (const cell of [this.chosen, this.pointed]) {
      if (!cell) continue;
      const [x, y] = centreOf(cell);
      paintCrowd(context, x, y, 8);
    }
    return false;
  }

  /** The others step back while one is chosen. @param {LiveCell} cell */
  #strength(cell) {
    return !this.chosen || cell === this.chosen || cell === this.pointed ? 1 : 0.4;
  }
}
