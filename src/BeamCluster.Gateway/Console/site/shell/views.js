// The console's views. Each is fetched when it is first opened.

/** @import { Rights } from '../api/rights.js' */

/**
 * @typedef {object} ViewContext
 * @property {HTMLElement} root What the view fills.
 * @property {string} id The cell or plan that the address names, or nothing.
 * @property {URLSearchParams} params
 * @property {Rights} rights
 * @property {AbortSignal} signal Ends when the user leaves the view.
 */

/** @typedef {{ name: string, title: string, key: string, load: (id: string) => Promise<{ show: (view: ViewContext) => void }> }} View */

/** @type {View[]} */
export const VIEWS = [
  { name: 'network', title: 'Network', key: 'n', load: () => import('../network/view.js') },
  { name: 'cells', title: 'Cells', key: 'c', load: (id) => (id ? import('../cell/view.js') : import('../cell/index-view.js')) },
  { name: 'what-if', title: 'What if', key: 'w', load: () => import('../what-if/view.js') },
  { name: 'plans', title: 'Plans', key: 'p', load: (id) => (id ? import('../plans/comparison-view.js') : import('../plans/view.js')) },
  { name: 'cluster', title: 'Cluster', key: 's', load: () => import('../cluster/view.js') },
];
