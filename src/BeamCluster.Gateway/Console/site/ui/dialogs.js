// Questions before a change to the live network, and word of how it went.

import { byId, h } from './dom.js';
import { form } from './fields.js';

/** @import { Content } from './dom.js' */

const TOAST_MS = 6000;

/**
 * Shows a modal dialog. With an action, it stays open and shows the reason if that fails.
 * @param {string} title @param {Content} content @param {{ label: string, run: () => Promise<unknown>, danger?: boolean }} [action]
 */
export function showDialog(title, content, action) {
  const close = () => dialog.close();
  /** @type {HTMLDialogElement} */
  const dialog = h('dialog', { class: 'card', 'aria-label': title, onclose: () => dialog.remove() },
    h('h2', {}, title),
    form(async () => {
      await action?.run();
      close();
    }, content, [
      h('button', { class: 'button', type: 'button', onclick: close }, action ? 'Cancel' : 'Close'),
      action && h('button', { class: `button ${action.danger ? 'danger' : 'primary'}` }, action.label),
    ]));
  // Inside the view, so that it goes when the view does.
  byId('view').append(dialog);
  dialog.showModal();
}

/** @param {string} text @param {'done' | 'error'} [kind] */
export function toast(text, kind = 'done') {
  const note = h('div', { class: `toast ${kind}` }, text);
  byId('toasts').append(note);
  setTimeout(() => note.remove(), kind === 'error' ? 2 * TOAST_MS : TOAST_MS);
}
