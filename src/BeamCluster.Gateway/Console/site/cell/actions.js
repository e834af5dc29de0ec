// What can be done with a cell's weights: pin, unpin and download.

import { call, cellPath } from '../api/client.js';
import { showDialog, toast } from '../ui/dialogs.js';
import { h } from '../ui/dom.js';
import { saveFile } from '../ui/download.js';
import { field } from '../ui/fields.js';
import { icon } from '../ui/icons.js';

const FORMATS = [
  ['JSON', 'Weights', 'JSON'],
  ['CSV', 'Weights', 'CSV'],
  ['MSI', 'Pattern of each beam', 'MSI'],
  ['GRID', 'Full pattern grid', 'CSV'],
  ['ORAN', 'O-RAN extension 1', '16 bits'],
  ['ORAN_BFP', 'O-RAN extension 1', 'block floating point'],
];

/** @param {string} cellId @param {number} revision @param {() => void} done */
export function askToPin(cellId, revision, done) {
  const note = h('input', { maxlength: 200, autofocus: true });
  showDialog(`Pin revision ${revision}?`, [
    h('p', {}, 'Its weights go out to the controllers as a new revision, and the cell stops following demand until it is unpinned.'),
    field('Why', note, 'optional, kept in the history'),
  ], {
    label: 'Pin these weights',
    run: async () => {
      const { weights } = await call(`${cellPath(cellId)}/pin`, { body: { revision, note: note.value } });
      toast(`Pinned as revision ${weights.revision}.`);
      done();
    },
  });
}

/** @param {string} cellId @param {() => void} done */
export function askToUnpin(cellId, done) {
  showDialog('Unpin this cell?', h('p', {}, 'It follows demand again, and may publish new weights at once.'), {
    label: 'Unpin the cell',
    run: async () => {
      await call(`${cellPath(cellId)}/pin`, { method: 'DELETE' });
      toast('Unpinned. The cell follows demand again.');
      done();
    },
  });
}

/** @param {string} cellId @param {number | undefined} revision Default: the published one. @param {AbortSignal} signal */
export function downloadMenu(cellId, revision, signal) {
  /** @param {string} format */
  async function download(format) {
    close();
    try {
      const { files, warnings } = await call(`${cellPath(cellId)}/weights:export`, { query: { format: `EXPORT_FORMAT_${format}`, revision } });
      for (const { name, content } of files) saveFile(name, Uint8Array.from(atob(content), (byte) => byte.charCodeAt(0)));
      for (const warning of warnings) toast(warning);
    } catch (error) {
      toast(/** @type {Error} */ (error).message, 'error');
    }
  }

  const opener = h('summary', { class: 'button' }, icon('download'), 'Download');
  const menu = h('details', { class: 'menu', onkeydown: (/** @type {KeyboardEvent} */ { key }) => key !== 'Escape' || close() }, opener,
    h('div', {}, FORMATS.map(([format, what, how]) => h('button', { class: 'button quiet', onclick: () => download(format) }, what, ' ', h('small', {}, how)))));
  const close = () => {
    menu.open = false;
    opener.focus();
  };
  addEventListener('click', ({ target }) => menu.contains(/** @type {Node} */ (target)) || (menu.open = false), { signal });
  return menu;
}
