// What a view shows in place of data. Each state says what to do next.

import { Code, hasCode } from '../api/client.js';
import { h } from './dom.js';
import { icon } from './icons.js';

/** @import { Content } from './dom.js' */

/** @param {string} text */
export const loading = (text) => h('div', { class: 'state', 'aria-busy': 'true' }, h('span', { class: 'spinner' }), h('p', {}, text));

/** @param {Parameters<typeof icon>[0]} name @param {string} title @param {Content} advice @param {Content[]} actions */
const state = (name, title, advice, actions) => h('div', { class: `state ${name}` }, icon(name), h('h2', {}, title), h('p', {}, advice), ...actions);

/** @param {string} title @param {Content} advice @param {Content[]} actions */
export const emptyState = (title, advice, ...actions) => state('mast', title, advice, actions);

/** @param {string} title @param {string} need */
export const locked = (title, need) => state('lock', title, `It needs ${need}. Sign out, and sign in with one.`, []);

/** @param {string} title @param {Error} error @param {Content[]} actions */
export function failure(title, error, ...actions) {
  if (hasCode(error, Code.denied)) return state('lock', title, error.message, actions);
  return state('warning', title, [error.message, actions.length === 0 && ' The console keeps trying.'], actions);
}

/** A line of text within a view. @param {'info' | 'warning' | 'error'} kind @param {Content[]} content */
export const notice = (kind, ...content) =>
  h('div', { class: `notice ${kind}`, role: kind === 'error' && 'alert' }, icon(kind === 'info' ? 'info' : 'warning'), h('div', {}, ...content));

/** @param {string} text */
export const command = (text) => h('code', { class: 'command' }, text);

export const noCells = () => emptyState('No cells yet', 'Import a site list. Its cells appear here at once.', command('beamcluster cells import sites.csv'));

/** Replaces a whole view by a state, unless that is what it shows already. @param {HTMLElement} root @param {HTMLElement} shown */
export function showInstead(root, shown) {
  if (!shown.isEqualNode(root.firstChild)) root.replaceChildren(shown);
}
