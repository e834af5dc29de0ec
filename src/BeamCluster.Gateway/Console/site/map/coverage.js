// The ground under the masts: SINR or the best server, fetched for what the map shows, and the grid over it.

import { call } from '../api/client.js';
import { poll } from '../api/polling.js';
import { h } from '../ui/dom.js';
import { paintBestServers, paintSinr } from './coverage-picture.js';
import { paintGrid } from './grid.js';
import { worldX, worldY } from './mercator.js';

/** @import { ApiError } from '../api/client.js' */
/** @import { Area, CoverageMap } from '../api/messages.js' */
/** @import { SinrScale } from '../ui/colours.js' */
/** @import { BaseMap } from './base-map.js' */
/** @import { Viewport } from './mercator.js' */

export const LAYERS = [['sinr', 'SINR'], ['server', 'Best server']];

const MARGIN_PX = 30;
const LEAST_DETAIL = 0.16;
const BUDGET_MS = 5000;

/**
 * @typedef {object} CoverageOptions
 * @property {object} source The fields of the request that name the network.
 * @property {SinrScale} scale
 * @property {number} everyMs
 * @property {number} samples About how many places are worked out at full detail.
 * @property {(error?: ApiError) => void} settled
 */

export class Coverage {
  #layer = '';
  /** @type {(CoverageMap & { area: Area }) | undefined} */
  #data;
  #picture = h('canvas');
  /** @type {Map<string, number>} */
  #cellColours = new Map();
  /** @type {{ x: number, y: number } | undefined} */
  #origin;
  #scale;
  #redraw;
  /** @type {() => void} */
  #refresh;

  /** @param {BaseMap} map @param {CoverageOptions} options @param {AbortSignal} signal */
  constructor(map, { source, scale, everyMs, samples, settled }, signal) {
    const busy = h('div', { class: 'floating busy', hidden: true }, h('span', { class: 'spinner' }), 'Working out the layer…');
    map.corners.topLeft.append(busy);
    this.#scale = scale;
    this.#redraw = map.addCanvas('ground', (context, view) => {
      if (this.#data && this.#layer) {
        const { left, top, width, height } = frameOf(this.#data.area, view);
        context.globalAlpha = map.hasTiles ? 0.7 : 1;
        context.drawImage(this.#picture, left, top, width, height);
      }
      if (!map.hasTiles && this.#origin) paintGrid(context, view, this.#origin);
    });

    let detail = LEAST_DETAIL;
    let asked = { area: '', overtaken: new AbortController() };
    this.#refresh = poll(signal, everyMs, async () => {
      const { view } = map;
      if (!this.#layer || view.width === 0) return;
      const spacing = Math.sqrt((view.width * view.height) / (samples * detail));
      const [width, height] = [view.width, view.height].map((side) => Math.min(512, Math.ceil((side + 2 * MARGIN_PX) / spacing)));
      const [area, startMs] = [view.area(MARGIN_PX), performance.now()];
      const { overtaken } = (asked = { area: JSON.stringify(area), overtaken: new AbortController() });
      busy.hidden = asked.area === JSON.stringify(this.#data?.area);
      try {
        const query = { ...source, area, width, height, webMercator: true };
        this.#data = await call('v1/coverageMap', { query, signal: AbortSignal.any([signal, overtaken.signal]) });
      } catch (error) {
        if (overtaken.signal.aborted) return;
        throw error;
      } finally {
        busy.hidden = true;
      }
      this.#paint();
      settled();

      // A rough picture comes first, and then as fine a one as the server makes in time.
      const former = detail;
      detail = Math.max(LEAST_DETAIL, Math.min(1, (detail * BUDGET_MS) / (performance.now() - startMs)));
      if (detail > 2 * former) this.#refresh();
    }, settled);
    map.leaflet.on('moveend', () => {
      if (JSON.stringify(map.view.area(MARGIN_PX)) !== asked.area) asked.overtaken.abort();
      this.#refresh();
    });
  }

  /** @param {string} layer One of LAYERS, or nothing. */
  show(layer) {
    const wasHidden = !this.#layer;
    this.#layer = layer;
    if (wasHidden) {
      this.#data = undefined;
      this.#refresh();
    }
    this.#paint();
  }

  /** Has the grid's lines cross at a place. @param {{ latitude: number, longitude: number }} place */
  anchorGrid({ latitude, longitude }) {
    this.#origin ??= { x: worldX(longitude), y: worldY(latitude) };
    this.#redraw();
  }

  /** What is received at a point of the screen. @param {Viewport} view @param {{ x: number, y: number }} point */
  at(view, { x, y }) {
    const data = this.#data;
    if (!data || !this.#layer) return undefined;
    const { left, top, width, height } = frameOf(data.area, view);
    const [column, row] = [Math.floor(((x - left) / width) * data.width), Math.floor(((y - top) / height) * data.height)];
    const cellId = column >= 0 && column < data.width ? data.cellIds[data.bestCells[row * data.width + column]] : undefined;
    return cellId === undefined ? undefined : { cellId, sinrDb: data.sinrDb[row * data.width + column] };
  }

  #paint() {
    if (this.#data && this.#layer === 'sinr') paintSinr(this.#picture, this.#data, this.#scale);
    if (this.#data && this.#layer === 'server') paintBestServers(this.#picture, this.#data, this.#cellColours);
    this.#redraw();
  }
}

/** @param {Area} area @param {Viewport} view */
function frameOf({ southDeg, westDeg, northDeg, eastDeg }, view) {
  const spanDeg = (eastDeg - westDeg + 360) % 360;
  const [width, top] = [(spanDeg / 360) * view.scale, view.screenY(worldY(northDeg))];
  return { left: view.screenX(worldX(westDeg + spanDeg / 2)) - width / 2, top, width, height: view.screenY(worldY(southDeg)) - top };
}
