// The Network view: live beams and crowds on a map, the gain over passive antennas, and the list of cells.

import { poll } from '../api/polling.js';
import { BaseMap } from '../map/base-map.js';
import { Coverage, LAYERS } from '../map/coverage.js';
import { wrap } from '../map/mercator.js';
import { addReadout, describeReception } from '../map/readout.js';
import { remember } from '../shell/links.js';
import { CALM_SINR } from '../ui/colours.js';
import { fill, h } from '../ui/dom.js';
import { segmented } from '../ui/fields.js';
import { count, number } from '../ui/format.js';
import { failure, loading, noCells, notice, showInstead } from '../ui/states.js';
import { CellLayer, MARGIN_PX } from './cell-layer.js';
import { CellList } from './cell-list.js';
import { gainPanel } from './gain-panel.js';
import { LiveCells, MOST_DETAILED } from './live-cells.js';
import { cellCard, mapKey } from './map-notes.js';

/** @import { ViewContext } from '../shell/views.js' */
/** @import { LiveCell } from './live-cells.js' */

/** @param {ViewContext} view */
export function show(view) {
  const { root, signal } = view;
  const cells = new LiveCells();
  /** @type {NetworkPage | undefined} */
  let page;
  root.replaceChildren(loading('Reading the cells…'));
  poll(signal, 2000, async () => {
    if (!(await cells.readAllIfDue(signal))) return;
    if (cells.all.length === 0) return showInstead(root, noCells());
    (page ??= new NetworkPage(view, cells)).cellsChanged();
  }, (error) => page || showInstead(root, failure('The cells cannot be read', error)));
}

class NetworkPage {
  #placed = false;
  #card = h('div');
  #key = h('div', { class: 'floating map-key' });

  /** @param {ViewContext} view @param {LiveCells} cells */
  constructor({ root, params, rights, signal }, cells) {
    this.root = root;
    this.params = params;
    this.cells = cells;
    this.chosenId = params.get('cell') ?? undefined;
    this.layerName = rights.wholeNetwork && params.get('layer') !== 'off' ? (params.get('layer') === 'server' ? 'server' : 'sinr') : '';

    const [mapProblem, cellProblem] = [h('div'), h('div')];
    const complain = (/** @type {HTMLElement} */ where, /** @type {string} */ what) => (/** @type {{ code: number, message: string } | undefined} */ error) =>
      fill(where, error && error.code > 0 && notice('warning', `${what} ${error.message}`));
    const map = (this.map = new BaseMap('Map of the network', signal));
    this.coverage = new Coverage(map, { source: {}, scale: CALM_SINR, everyMs: 2000, samples: 24_000, settled: complain(mapProblem, 'The layer is out of date.') }, signal);
    this.layer = new CellLayer(map, cells, () => this.#showKey());
    this.list = new CellList(params.get('search') ?? '', (search) => remember({ search }), { locate: (cell) => this.#locate(cell), point: (cell) => this.#point(cell) });
    this.element = h('div', { class: 'network' }, gainPanel(rights, signal), this.list.element, map.element);

    if (rights.wholeNetwork) map.corners.topLeft.append(segmented('Map layer', [...LAYERS, ['', 'Beams only']], this.layerName, (name) => this.#showLayer(name)));
    map.corners.topLeft.append(mapProblem, cellProblem, this.#card);
    map.corners.bottomLeft.append(this.#key);
    addReadout(map, (point) => this.#describe(point));

    const refresh = poll(signal, 700, async () => {
      if (this.layer.inView(map.view).length > MOST_DETAILED) return;
      await cells.readDetails(map.view.area(MARGIN_PX), signal);
      fill(cellProblem);
      this.#showCells();
    }, complain(cellProblem, 'The beams are out of date.'));
    map.leaflet.on('moveend', () => {
      const centre = map.leaflet.getCenter();
      if (this.#placed) remember({ at: [centre.lat.toFixed(5), wrap(centre.lng).toFixed(5), map.leaflet.getZoom().toFixed(2)].join() });
      refresh();
    });
    map.leaflet.on('click', ({ containerPoint }) => this.#choose(this.layer.at(map.view, containerPoint)));
    map.leaflet.on('mouseout', () => this.#point(undefined));
    addEventListener('keydown', ({ key }) => key === 'Escape' && this.#choose(undefined), { signal });
  }

  cellsChanged() {
    const { all } = this.cells;
    this.map.setHome(all.map(({ summary }) => summary), 1.08 * this.layer.reachM(all[0]));
    if (!this.element.isConnected) {
      this.root.replaceChildren(this.element);
      this.#place();
    }
    this.#showCells();
  }

  /** Goes where the address says, or else shows all cells. */
  #place() {
    const [latitude, longitude, zoom] = (this.params.get('at') ?? '').split(',').map(Number);
    const chosen = this.cells.byId.get(this.chosenId ?? '');
    this.map.goHome();
    if (Math.abs(latitude) <= 90 && Math.abs(longitude) <= 180 && zoom >= 0) this.map.leaflet.setView([latitude, longitude], zoom, { animate: false });
    else if (chosen) this.#locate(chosen);
    this.coverage.anchorGrid(this.cells.all[0].summary);
    this.coverage.show(this.layerName);
    this.#showKey();
    this.#placed = true;
  }

  #showCells() {
    const chosen = (this.layer.chosen = this.cells.byId.get(this.chosenId ?? ''));
    this.layer.redraw();
    this.list.show(this.cells.all, chosen);
    fill(this.#card, chosen && cellCard(chosen, () => this.#choose(undefined)));
  }

  #showKey() {
    fill(this.#key, mapKey(this.layer.shown, this.layerName));
  }

  /** @param {string} name */
  #showLayer(name) {
    this.layerName = name;
    remember({ layer: name === 'sinr' ? undefined : name || 'off' });
    this.coverage.show(name);
    this.#showKey();
  }

  /** @param {LiveCell | undefined} cell */
  #choose(cell) {
    this.chosenId = cell?.id;
    remember({ cell: cell?.id });
    this.#showCells();
  }

  /** @param {LiveCell | undefined} cell */
  #point(cell) {
    if (cell === this.layer.pointed) return;
    this.layer.pointed = cell;
    this.map.element.classList.toggle('pointing', Boolean(cell));
    this.layer.redraw();
  }

  /** Centres a cell, close enough to read its beams. @param {LiveCell} cell */
  #locate(cell) {
    const { leaflet, view, element } = this.map;
    const closer = Math.log2((0.3 * Math.min(view.width, view.height)) / (this.layer.reachM(cell) * view.pixelsPerMetre));
    leaflet.setView([cell.summary.latitude, cell.summary.longitude], leaflet.getZoom() + closer, { animate: false });
    element.scrollIntoView({ block: 'nearest' });
    this.#choose(cell);
  }

  /** @param {{ x: number, y: number }} point */
  #describe(point) {
    const cell = this.layer.at(this.map.view, point);
    const reception = describeReception(this.coverage.at(this.map.view, point));
    this.#point(cell);
    return cell ? [h('b', {}, cell.id), h('div', {}, `${count(cell.summary.users, 'user')} · ${number(cell.summary.utilityBpsHz, 1)} bit/s/Hz`), reception] : reception;
  }
}
