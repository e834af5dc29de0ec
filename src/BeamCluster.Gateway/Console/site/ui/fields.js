// Labelled controls and forms.

import { fill, h } from './dom.js';
import { notice } from './states.js';

/** @import { Content } from './dom.js' */
/** @typedef {readonly (readonly string[])[]} Choices Each a value and its label. */

let groups = 0;

/** @param {string} label @param {HTMLElement} control @param {string} [unit] */
export const field = (label, control, unit) => h('label', { class: 'field' }, h('span', {}, label, unit && h('small', {}, ` ${unit}`)), control);

/** @param {string} label @param {HTMLInputElement} box */
export const tick = (label, box) => h('label', { class: 'tick' }, box, label);

/** @param {Choices} choices @param {string} value @param {(value: string) => void} [changed] */
export function select(choices, value, changed) {
  /** @type {HTMLSelectElement} */
  const control = h('select', { onchange: () => changed?.(control.value) },
    choices.map(([each, label]) => h('option', { value: each, selected: each === value }, label)));
  return control;
}

/** Radio buttons drawn as one bar. @param {string} label @param {Choices} choices @param {string} value @param {(value: string) => void} changed */
export function segmented(label, choices, value, changed) {
  const name = `choice-${groups++}`;
  return h('div', { class: 'segmented', role: 'radiogroup', 'aria-label': label }, choices.map(([each, text]) =>
    h('label', {}, h('input', { type: 'radio', name, value: each, checked: each === value, onchange: () => changed(each) }), h('span', {}, text))));
}

/** A form that runs once at a time, and shows why it failed. @param {() => Promise<unknown>} submit @param {Content} content @param {Content} buttons */
export function form(submit, content, buttons) {
  const problem = h('div');
  const element = h('form', { class: 'stack', onsubmit }, content, problem, h('div', { class: 'actions' }, buttons));

  /** @param {SubmitEvent} event */
  async function onsubmit(event) {
    event.preventDefault();
    if (element.ariaBusy === 'true') return;
    element.ariaBusy = 'true';
    fill(problem);
    try {
      await submit();
    } catch (error) {
      fill(problem, notice('error', /** @type {Error} */ (error).message));
    } finally {
      element.ariaBusy = 'false';
    }
  }

  return element;
}
