// The Cells view before one is chosen: all of them, to search and sort.

import { poll } from '../api/polling.js';
import { CellList } from '../network/cell-list.js';
import { LiveCells } from '../network/live-cells.js';
import { remember } from '../shell/links.js';
import { h } from '../ui/dom.js';
import { pageHead } from '../ui/figures.js';
import { failure, loading, noCells, showInstead } from '../ui/states.js';

/** @param {import('../shell/views.js').ViewContext} view */
export function show({ root, params, signal }) {
  const cells = new LiveCells();
  const list = new CellList(params.get('search') ?? '', (search) => remember({ search }));
  const page = h('div', { class: 'page' }, pageHead('Cells', 'Open one for its patterns, weights, history and settings.'), h('div', { class: 'card' }, list.element));
  root.replaceChildren(loading('Reading the cells…'));
  poll(signal, 2000, async () => {
    if (!(await cells.readAllIfDue(signal))) return;
    if (cells.all.length === 0) return showInstead(root, noCells());
    list.show(cells.all);
    if (!page.isConnected) root.replaceChildren(page);
  }, (error) => (error.code > 0 || !page.isConnected) && showInstead(root, failure('The cells cannot be read', error)));
}
