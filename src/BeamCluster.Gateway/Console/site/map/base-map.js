// A map that stands without tiles: Leaflet for panning and zooming, with a scale, north, and canvases for what is drawn.

import { call } from '../api/client.js';
import { poll } from '../api/polling.js';
import { h, onResize, svg } from '../ui/dom.js';
import { distance } from '../ui/format.js';
import { icon } from '../ui/icons.js';
import * as L from '../vendor/leaflet/leaflet-src.esm.js';
import { gridStepM } from './grid.js';
import { RADIANS, Viewport, wrap } from './mercator.js';

/** @typedef {(context: CanvasRenderingContext2D, view: Viewport) => boolean | void} Painter Returns true to get another frame. */

const METRES_PER_DEGREE = 111_320;

export class BaseMap {
  hasTiles = false;
  corners = { topLeft: h('div', { class: 'corner top-left' }), bottomLeft: h('div', { class: 'corner bottom-left' }) };
  #surface;
  #signal;
  /** @type {L.LatLngBounds | undefined} */
  #home;

  /** @param {string} label @param {AbortSignal} signal */
  constructor(label, signal) {
    const [scale, credit] = [h('div', { class: 'scale' }), h('div', { class: 'credit' })];
    const button = (/** @type {string} */ name, /** @type {'plus' | 'minus' | 'fit'} */ picture, /** @type {() => unknown} */ onclick) =>
      h('button', { class: 'button quiet square', 'aria-label': name, title: name, onclick }, icon(picture));
    this.#signal = signal;
    this.#surface = h('div', { role: 'application', 'aria-label': `${label}. Arrow keys move it; plus and minus zoom.` });
    this.element = h('div', { class: 'map' }, this.#surface, this.corners.topLeft, this.corners.bottomLeft,
      h('div', { class: 'corner top-right' }, northArrow(), h('div', { class: 'floating zoom' },
        button('Zoom in', 'plus', () => this.leaflet.zoomIn()), button('Zoom out', 'minus', () => this.leaflet.zoomOut()), button('Show all cells', 'fit', () => this.goHome()))),
      h('div', { class: 'corner bottom-right' }, scale, credit));

    // Leaflet's own controls write markup, which the page's policy forbids.
    this.leaflet = L.map(this.#surface, {
      center: [0, 0], zoom: 3, minZoom: 3, maxZoom: 19, zoomSnap: 0, zoomDelta: 0.5, wheelPxPerZoomLevel: 90, wheelDebounceTime: 16,
      zoomAnimation: false, zoomControl: false, attributionControl: false, trackResize: false,
    });
    this.leaflet.on('zoom moveend resize', () => {
      const { pixelsPerMetre } = this.view;
      scale.textContent = distance(gridStepM(pixelsPerMetre));
      scale.style.width = `${gridStepM(pixelsPerMetre) * pixelsPerMetre}px`;
    });
    onResize(this.element, signal, () => this.leaflet.invalidateSize());
    signal.addEventListener('abort', () => this.leaflet.off('moveend').remove());

    poll(signal, Infinity, async () => {
      const { mapTiles, mapCredit } = await call('console/settings.json', { signal });
      if (!mapTiles || this.hasTiles) return;
      this.hasTiles = true;
      credit.textContent = mapCredit;
      L.tileLayer(mapTiles, { maxZoom: 19 }).addTo(this.leaflet);
      this.leaflet.fire('move');
    });
  }

  get view() {
    return new Viewport(this.leaflet);
  }

  /** Adds a canvas over the earlier ones. @param {string} name @param {Painter} paint @returns {() => void} Asks for a new frame. */
  addCanvas(name, paint) {
    const canvas = h('canvas', { class: name });
    const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext('2d'));
    let asked = false;
    const draw = () => {
      asked = false;
      if (this.#signal.aborted) return;
      const { view } = this;
      const [width, height] = [view.width, view.height].map((side) => Math.round(side * devicePixelRatio));
      if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
      context.reset();
      context.scale(devicePixelRatio, devicePixelRatio);
      if (width > 0 && height > 0 && paint(context, view)) redraw();
    };
    const redraw = () => {
      if (!asked) requestAnimationFrame(draw);
      asked = true;
    };
    this.#surface.append(canvas);
    this.leaflet.on('move zoom resize', redraw);
    return redraw;
  }

  /** Sets what "Show all cells" shows. @param {{ latitude: number, longitude: number }[]} places @param {number} marginM */
  setHome(places, marginM) {
    if (places.length === 0) return;
    // Longitudes are taken from the first place's side of the antimeridian.
    const from = places[0].longitude;
    const bounds = L.latLngBounds(places.map(({ latitude, longitude }) => [latitude, from + wrap(longitude - from)]));
    const north = marginM / METRES_PER_DEGREE;
    const east = north / Math.max(0.05, Math.cos(bounds.getCenter().lat * RADIANS));
    this.#home = L.latLngBounds([bounds.getSouth() - north, bounds.getWest() - east], [bounds.getNorth() + north, bounds.getEast() + east]);
  }

  goHome() {
    this.leaflet.invalidateSize();
    if (this.#home) this.leaflet.fitBounds(this.#home, { animate: false, maxZoom: 17 });
  }
}

function northArrow() {
  return svg('svg', { class: 'north', viewBox: '0 0 34 40', role: 'img', 'aria-label': 'North is up' },
    svg('text', { x: 17, y: 10 }, 'N'),
    svg('path', { d: 'M17 14l7 22-7-5z', fill: '#9aa8bd' }), svg('path', { d: 'M17 14l-7 22 7-5z', fill: '#e8edf5' }));
}
