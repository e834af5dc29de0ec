// One column of a plan's comparison: a map, and the figures under it.

import { BaseMap } from '../map/base-map.js';
import { Coverage } from '../map/coverage.js';
import { worldX, worldY } from '../map/mercator.js';
import { addReadout, describeReception } from '../map/readout.js';
import { paintCrowd, paintMasts } from '../map/symbols.js';
import { VIVID_SINR } from '../ui/colours.js';
import { fill, h } from '../ui/dom.js';
import { figure, times } from '../ui/format.js';
import { loading, notice } from '../ui/states.js';

/** @import { NetworkFigures, PlanInput } from '../api/messages.js' */
/** @import { Content } from '../ui/dom.js' */

/** More masts or hotspots than this would hide the map. */
const MOST_SYMBOLS = 600;
const MARGIN_M = 350;

/** @type {[keyof NetworkFigures, string, string][]} */
const FIGURES = [
  ['totalMbps', 'Whole network', 'Mbit/s'], ['mbpsPerKm2', 'By area', 'Mbit/s/km²'],
  ['medianUserBpsHz', 'Median user', 'bit/s/Hz'], ['edgeUserBpsHz', 'Worst 5%', 'bit/s/Hz'],
];

export class Variant {
  /** @type {Coverage | undefined} */
  coverage;
  state = h('span');
  actions = h('div', { class: 'actions' });
  #cover = h('div', { class: 'cover' });
  #figures = h('div', { class: 'stack' });
  #signal;

  /** @param {string} title @param {boolean} passive @param {AbortSignal} signal */
  constructor(title, passive, signal) {
    this.#signal = signal;
    this.map = new BaseMap(`Map with ${title.toLowerCase()}`, signal);
    this.map.element.append(this.#cover);
    this.element = h('section', { class: `card variant${passive ? ' passive' : ''}`, 'aria-label': title },
      h('header', {}, h('h2', {}, title), this.state), this.map.element, h('div', { class: 'outcome' }, this.#figures, this.actions));
  }

  /** Hides the map behind a state. @param {Content} state */
  cover(state) {
    fill(this.#cover, state);
    for (const part of this.map.element.children) part.toggleAttribute('inert', Boolean(state) && part !== this.#cover);
  }

  /** @param {object} source Names the plan to the server. @param {PlanInput} input @param {string} layer */
  showMap(source, { cells, hotspots }, layer) {
    if (this.coverage) return;
    const { map } = this;
    const problem = h('div');
    map.corners.topLeft.append(problem);
    this.cover(loading('Drawing the map…'));
    const coverage = (this.coverage = new Coverage(map, {
      source, scale: VIVID_SINR, everyMs: Infinity, samples: 14_000,
      settled: (error) => {
        this.cover(null);
        fill(problem, error && notice('warning', `${error.message} Move the map to try again.`));
      },
    }, this.#signal));

    const mostUsers = hotspots.reduce((most, { users }) => Math.max(most, users), 0);
    map.addCanvas('masts', (context, view) => {
      /** @type {<T extends { latitude: number, longitude: number }>(places: T[]) => (T & { x: number, y: number })[]} */
      const shown = (places) => {
        const near = places.filter(({ latitude, longitude }) => view.holds(view.screenX(worldX(longitude)), view.screenY(worldY(latitude)), 10));
        return near.length > MOST_SYMBOLS ? [] : near.map((place) => ({ ...place, x: view.screenX(worldX(place.longitude)), y: view.screenY(worldY(place.latitude)) }));
      };
      for (const { x, y, users } of shown(hotspots)) paintCrowd(context, x, y, 0.6 + 3 * Math.sqrt(users / mostUsers));
      paintMasts(context, shown(cells), 7);
    })();
    addReadout(map, (point) => describeReception(coverage.at(map.view, point)));
    coverage.anchorGrid(cells[0]);
    coverage.show(layer);
  }

  /** @param {PlanInput} input */
  frame({ cells }) {
    this.map.setHome(cells, MARGIN_M);
    this.map.goHome();
  }

  /** @param {NetworkFigures} figures @param {NetworkFigures} passive @param {string} caption @param {Content} more */
  showFigures(figures, passive, caption, more) {
    fill(this.#figures,
      h('p', { class: 'headline' }, h('b', {}, times(figures.totalMbps, passive.totalMbps)), h('span', {}, caption)),
      h('dl', { class: 'facts' }, FIGURES.map(([name, label, unit]) => [
        h('dt', {}, label), h('dd', {}, figure(figures[name]), h('small', {}, ` ${unit}`)), h('dd', {}, figures !== passive && h('b', {}, times(figures[name], passive[name])))])),
      more);
  }
}
