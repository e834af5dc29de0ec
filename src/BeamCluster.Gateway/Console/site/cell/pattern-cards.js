// The cards that draw one revision of a cell's weights.

import { azimuthPlot, elevationPlot, topDbi } from '../antenna/cut-plot.js';
import { elementPlot, powerPlot } from '../antenna/element-plots.js';
import { skyGrid, SkyPlot, skyScale } from '../antenna/sky-plot.js';
import { call, cellPath } from '../api/client.js';
import { fill, h } from '../ui/dom.js';
import { beamName, card } from '../ui/figures.js';

/** @import { Cell, Hotspot, PatternCuts, Weights } from '../api/messages.js' */

export class PatternCards {
  /** @type {PatternCuts | undefined} */
  pattern;
  #drawn = '';
  #sky = new SkyPlot();
  #parts = { azimuth: h('div'), elevation: h('div'), skyLegend: h('div', { class: 'legend' }), elements: h('div'), power: h('div') };

  azimuth = card('Azimuth pattern', 'From above, through each beam’s peak', this.#parts.azimuth);
  elevation = card('Elevation pattern', 'From the side', this.#parts.elevation);
  sky = card('As the panel sees it', 'Azimuth across, elevation up', this.#sky.element, this.#parts.skyLegend);
  elements = card('Gain and phase of each element', 'The needle is the phase: 0° right, +90° up', this.#parts.elements);
  power = card('Power per antenna', 'By element number', this.#parts.power);

  /** @param {Cell} cell @param {Weights} weights @param {Hotspot[]} hotspots @param {AbortSignal} signal */
  async show(cell, weights, hotspots, signal) {
    const grid = skyGrid(hotspots, cell.array.ring ? true : undefined);
    const wanted = JSON.stringify([weights.revision, cell.etag, grid]);
    if (!this.pattern || wanted !== this.#drawn) {
      fill(this.#parts.elements, elementPlot(weights.beams, cell.array));
      fill(this.#parts.power, powerPlot(weights.beams));
      /** @type {PatternCuts} */
      const fresh = await call(`${cellPath(cell.cellId)}/patternCuts`, { query: { revision: weights.revision, stepDeg: 0.5, grid }, signal });
      this.#sky.showPattern(fresh, grid, topDbi(fresh));
      this.pattern = fresh;
      this.#drawn = wanted;
    }

    const { pattern } = this;
    const top = topDbi(pattern);
    const key = () => [...pattern.beams.map((_, beam) => beamName(beam)), hotspots.length > 0 && h('span', { class: 'ring' }, 'Hotspot, sized by users')];
    fill(this.#parts.azimuth, azimuthPlot(pattern, hotspots, top, grid.azimuthToDeg > 90), h('div', { class: 'legend' }, key()));
    fill(this.#parts.elevation, elevationPlot(pattern, hotspots, top), h('div', { class: 'legend' }, `Angles are from boresight, which is tilted down by ${cell.tiltDeg}°.`));
    fill(this.#parts.skyLegend, key(), skyScale(top));
    this.#sky.showHotspots(hotspots);
  }
}
