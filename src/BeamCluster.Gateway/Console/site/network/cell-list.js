// A list of cells to search and sort. It shows a page at a time, whatever their number.

import { linkTo } from '../shell/links.js';
import { fill, h } from '../ui/dom.js';
import { modeBadge } from '../ui/figures.js';
import { ago, count, number } from '../ui/format.js';
import { icon } from '../ui/icons.js';

/** @import { LiveCell } from './live-cells.js' */
/** @import { Content } from '../ui/dom.js' */
/** @typedef {{ title: string, unit?: string, cell: (cell: LiveCell) => Content, rank: (cell: LiveCell) => number }} Column */

const PAGE = 60;

/** @type {Column[]} */
const BRIEF = [
  { title: 'Users', cell: ({ summary }) => number(summary.users), rank: ({ summary }) => summary.users },
  { title: 'Utility', unit: 'bit/s/Hz', cell: ({ summary }) => number(summary.utilityBpsHz, 1), rank: ({ summary }) => summary.utilityBpsHz },
];

/** @type {Column[]} */
const FULL = [
  { title: 'Mode', cell: ({ summary }) => modeBadge(summary.mode), rank: ({ summary }) => ['IDLE', 'PINNED', 'UNSPECIFIED'].findIndex((mode) => summary.mode.endsWith(mode)) },
  ...BRIEF,
  { title: 'Azimuth', cell: ({ summary }) => `${number(summary.azimuthDeg)}°`, rank: ({ summary }) => summary.azimuthDeg },
  { title: 'Revision', cell: ({ summary }) => number(summary.revision), rank: ({ summary }) => summary.revision },
  { title: 'Published', cell: ({ summary }) => ago(summary.publishTime), rank: ({ summary }) => Date.parse(summary.publishTime ?? '') || 0 },
  { title: 'Controllers behind', cell: ({ summary }) => number(summary.controllersBehind), rank: ({ summary }) => summary.controllersBehind },
];

export class CellList {
  /** @type {LiveCell[]} */
  #cells = [];
  /** @type {LiveCell | undefined} */
  #chosen;
  /** @type {Column | undefined} */
  #order;
  #descending = true;
  #most = PAGE;
  #search;
  #tally = h('span', { class: 'hint' });
  #rows = h('div', { class: 'scroll' });
  #map;

  /**
   * @param {string} query @param {(query: string) => void} searched
   * @param {{ locate: (cell: LiveCell) => void, point: (cell?: LiveCell) => void }} [map] Given when the list stands beside a map.
   */
  constructor(query, searched, map) {
    this.#map = map;
    this.#search = h('input', {
      type: 'search', placeholder: 'Search cells', 'aria-label': 'Search cells', value: query, spellcheck: 'false',
      oninput: () => {
        this.#restart();
        searched(this.#search.value);
      },
      onkeydown: (/** @type {KeyboardEvent} */ event) => event.key !== 'Enter' || this.#rows.querySelector('a')?.click(),
    });
    this.element = h('section', { class: 'cell-list', 'aria-label': 'Cells' }, h('header', {}, this.#search, this.#tally), this.#rows);
  }

  /** @param {LiveCell[]} cells @param {LiveCell} [chosen] */
  show(cells, chosen) {
    this.#cells = cells;
    this.#chosen = chosen;
    const query = this.#search.value.trim().toLowerCase();
    const found = cells.filter(({ id }) => id.toLowerCase().includes(query));
    const order = this.#order;
    if (order) found.sort((a, b) => (order.rank(a) - order.rank(b)) * (this.#descending ? -1 : 1));
    const columns = this.#map ? BRIEF : FULL;

    fill(this.#tally, query && `${number(found.length)} of `, count(cells.length, 'cell'));
    if (found.length === 0) return fill(this.#rows, h('p', { class: 'hint none' }, `No cell’s name contains “${this.#search.value.trim()}”.`));
    fill(this.#rows,
      h('table', {},
        h('thead', {}, h('tr', {}, this.#heading(undefined), columns.map((column) => this.#heading(column)), this.#map && h('th', { 'aria-label': 'Show on the map' }))),
        h('tbody', { onmouseleave: () => this.#map?.point() }, found.slice(0, this.#most).map((cell) => this.#row(cell, columns)))),
      found.length > this.#most && h('button', { class: 'button more', onclick: () => this.#restart(this.#most + 4 * PAGE) }, `Show more of the other ${number(found.length - this.#most)}`));
  }

  #restart(most = PAGE) {
    this.#most = most;
    this.show(this.#cells, this.#chosen);
  }

  /** @param {Column | undefined} column None is the name, in whose order the cells come. */
  #heading(column) {
    const sorted = column && column === this.#order;
    const onclick = () => {
      this.#order = column;
      this.#descending = !sorted || !this.#descending;
      this.#restart();
    };
    return h('th', { scope: 'col', class: column && 'numeric', 'aria-sort': sorted && (this.#descending ? 'descending' : 'ascending') },
      h('button', { onclick, title: 'Sort' }, sorted && (this.#descending ? '↓ ' : '↑ '), column?.title ?? 'Cell', column?.unit && h('small', {}, ` ${column.unit}`)));
  }

  /** @param {LiveCell} cell @param {Column[]} columns */
  #row(cell, columns) {
    const map = this.#map;
    return h('tr', { 'data-key': cell.id, class: cell === this.#chosen && 'chosen', onmouseenter: () => map?.point(cell) },
      h('td', {}, h('a', { href: linkTo('cells', cell.id), title: cell.id }, cell.id), map && cell.summary.mode !== 'WEIGHTS_MODE_OPTIMIZED' && modeBadge(cell.summary.mode)),
      columns.map((column) => h('td', { class: 'numeric' }, column.cell(cell))),
      map && h('td', { class: 'numeric' }, h('button', { class: 'button quiet small square', 'aria-label': `Show ${cell.id} on the map`, title: 'Show on the map', onclick: () => map.locate(cell) }, icon('locate'))));
  }
}
