// A cell's settings. Saving sends only what was changed, with the etag that it was changed from.

import { call, cellPath, Code, hasCode } from '../api/client.js';
import { toast } from '../ui/dialogs.js';
import { h } from '../ui/dom.js';
import { field, form } from '../ui/fields.js';
import { SETTING_GROUPS } from './settings.js';

/** @import { Cell } from '../api/messages.js' */

export class SettingsForm {
  element = h('div');
  /** @type {Cell | undefined} */
  #newest;
  #shownEtag = '';
  #isEdited = () => false;

  /** @param {boolean} editable @param {() => void} saved */
  constructor(editable, saved) {
    this.editable = editable;
    this.saved = saved;
  }

  /** Takes up new settings, unless the user is in the middle of changing the old ones. @param {Cell} cell */
  show(cell) {
    this.#newest = cell;
    if (cell.etag !== this.#shownEtag && !this.#isEdited()) this.#build(cell);
  }

  /** @param {Cell} cell */
  #build(cell) {
    const groups = SETTING_GROUPS.map(({ title, settings }) => ({
      title,
      rows: settings.filter((setting) => setting.appliesTo?.(cell) ?? true).map((setting) => {
        const control = setting.kind.control(setting.path.split('.').reduce((/** @type {any} */ holder, name) => holder?.[name], cell), setting.usual);
        return { setting, control, initial: control.value };
      }),
    }));
    const edits = () => groups.flatMap(({ rows }) => rows).filter(({ control, initial }) => control.value !== initial);

    const save = async () => {
      const changes = edits();
      if (changes.length === 0) return toast('Nothing was changed.');
      const body = { etag: cell.etag };
      for (const { setting, control } of changes) setPath(body, setting.path, control.value === '' ? undefined : setting.kind.read(control.value));
      const query = { updateMask: changes.map(({ setting }) => setting.path).join() };
      const answer = await call(cellPath(cell.cellId), { method: 'PATCH', query, body }).catch((error) => {
        throw hasCode(error, Code.aborted) ? new Error('Someone else changed this cell meanwhile, so nothing was saved. Reset to see their settings, then make your change again.') : error;
      });
      toast(['Settings saved.', ...answer.warnings].join(' '));
      this.#build((this.#newest = answer.cell));
      this.saved();
    };

    this.#shownEtag = cell.etag;
    this.#isEdited = () => edits().length > 0;
    const hadFocus = this.element.contains(document.activeElement);
    const saveButton = h('button', { class: 'button primary' }, 'Save settings');
    this.element.replaceChildren(form(save,
      h('div', { class: 'settings-groups' }, groups.map(({ title, rows }) => h('fieldset', { disabled: !this.editable }, h('legend', {}, title),
        h('div', { class: 'fields' }, rows.map(({ setting, control }) => field(setting.label, control, setting.unit)))))),
      this.editable && [h('button', { class: 'button', type: 'button', onclick: () => this.#build(this.#newest ?? cell) }, 'Reset'), saveButton]));
    if (hadFocus) saveButton.focus({ preventScroll: true });
  }
}

/** @param {any} message @param {string} path @param {unknown} value */
function setPath(message, path, value) {
  const names = path.split('.');
  names.slice(0, -1).reduce((holder, name) => (holder[name] ??= {}), message)[names[names.length - 1]] = value;
}
