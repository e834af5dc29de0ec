// Cards, headline figures, badges and tables.

import { beamColour } from './colours.js';
import { h } from './dom.js';
import { words } from './format.js';

/** @import { Content } from './dom.js' */

/** @param {string} title @param {Content} note @param {Content[]} content */
export const card = (title, note, ...content) =>
  h('section', { class: 'card', 'aria-label': title }, h('header', {}, h('h2', {}, title), h('div', { class: 'hint' }, note)), ...content);

/** @param {Content} title @param {Content} note @param {Content[]} actions */
export const pageHead = (title, note, ...actions) =>
  h('header', { class: 'page-head' }, h('div', {}, h('h1', {}, title), h('p', { class: 'hint' }, note)), h('div', { class: 'actions' }, ...actions));

/** @param {string} label @param {string} value @param {string} unit @param {Content} [note] */
export const stat = (label, value, unit, note) => h('div', { class: 'stat' },
  h('span', { class: 'label' }, label), h('span', { class: 'value' }, h('b', {}, value), unit && h('small', {}, ` ${unit}`)), h('span', { class: 'hint' }, note));

/** @param {string} text @param {'good' | 'warn' | 'bad' | 'plain'} tone */
export const badge = (text, tone) => h('span', { class: `badge ${tone}` }, text);

/** @param {string} mode */
export function modeBadge(mode) {
  const name = words(mode, 'WEIGHTS_MODE_');
  return name === 'Unspecified' ? badge('No answer', 'bad') : badge(name, name === 'Optimized' ? 'good' : name === 'Pinned' ? 'warn' : 'plain');
}

/** A legend's entry. @param {string} colour @param {string} text */
export const swatch = (colour, text) => h('span', { class: 'swatch', style: { '--colour': colour } }, text);

/** @param {number} beam From 0. */
export const beamName = (beam) => swatch(beamColour(beam), `Beam ${beam + 1}`);

/** @param {number} share @param {string} colour */
export const bar = (share, colour) =>
  h('span', { class: 'bar', style: { '--share': String(Math.min(1, Math.max(0, share || 0))), '--colour': colour } });

/**
 * @template T
 * @typedef {object} Column
 * @property {string} title
 * @property {string} [unit]
 * @property {boolean} [text] It holds words, not figures.
 * @property {(row: T, index: number) => Content} cell
 */

/** @template T @param {Column<T>[]} columns @param {readonly T[]} rows @param {(row: T) => string | number} [keyOf] */
export function table(columns, rows, keyOf) {
  return h('div', { class: 'scroll', tabindex: 0 }, h('table', {},
    h('thead', {}, h('tr', {}, columns.map(({ title, unit, text }) => h('th', { scope: 'col', class: !text && 'numeric' }, title, unit && h('small', {}, ` ${unit}`))))),
    h('tbody', {}, rows.map((row, index) =>
      h('tr', { 'data-key': keyOf?.(row) }, columns.map(({ cell, text }) => h('td', { class: !text && 'numeric' }, cell(row, index))))))));
}
