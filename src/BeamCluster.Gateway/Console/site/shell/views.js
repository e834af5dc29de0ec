// The console's views. All are loaded at the start, so that each can be opened while the server is away.

import { show as showCells } from '../cell/index-view.js';
import { show as showCell } from '../cell/view.js';
import { show as showCluster } from '../cluster/view.js';
import { show as showNetwork } from '../network/view.js';
import { show as showPlan } from '../plans/comparison-view.js';
import { show as showPlans } from '../plans/view.js';
import { show as showWhatIf } from '../what-if/view.js';

/** @import { Rights } from '../api/rights.js' */

/**
 * @typedef {object} ViewContext
 * @property {HTMLElement} root What the view fills.
 * @property {string} id The cell or plan that the address names, or nothing.
 * @property {URLSearchParams} params
 * @property {Rights} rights
 * @property {AbortSignal} signal Ends when the user leaves the view.
 */

/** @typedef {{ name: string, title: string, key: string, show: (view: ViewContext) => void }} View */

/** @type {View[]} */
export const VIEWS = [
  { name: 'network', title: 'Network', key: 'n', show: showNetwork },
  { name: 'cells', title: 'Cells', key: 'c', show: (view) => (view.id ? showCell : showCells)(view) },
  { name: 'what-if', title: 'What if', key: 'w', show: showWhatIf },
  { name: 'plans', title: 'Plans', key: 'p', show: (view) => (view.id ? showPlan : showPlans)(view) },
  { name: 'cluster', title: 'Cluster', key: 's', show: showCluster },
];
