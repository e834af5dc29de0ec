// Numbers, times and enum values as people read them.

/** @type {Intl.NumberFormat[]} */
const formats = [];
const time = new Intl.DateTimeFormat('en-GB', { timeStyle: 'medium' });
const dateAndTime = new Intl.DateTimeFormat('en-GB', { day: 'numeric', month: 'short', hour: '2-digit', minute: '2-digit' });

/** A dash stands for no value. @param {number | undefined} value */
export function number(value, decimals = 0) {
  if (value === undefined || !Number.isFinite(value)) return '–';
  formats[decimals] ??= new Intl.NumberFormat('en', { minimumFractionDigits: decimals, maximumFractionDigits: decimals, signDisplay: 'negative' });
  return formats[decimals].format(value).replace('-', '−');
}

/** With three significant digits, or more in a large whole number. @param {number | undefined} value */
export function figure(value) {
  return value ? number(value, Math.min(6, Math.max(0, 2 - Math.floor(Math.log10(Math.abs(value)))))) : number(value);
}

/** @param {number} value */
export const signed = (value, decimals = 0) => (Number(value.toFixed(decimals)) > 0 ? '+' : '') + number(value, decimals);

/** @param {number} value */
export const degrees = (value, decimals = 0) => `${signed(value, decimals)}°`;

/** @param {number} share */
export const percent = (share) => (share > 0 && share < 0.005 ? '<1%' : `${number(100 * share)}%`);

/** @param {number} value @param {number | undefined} before */
export const change = (value, before) => (before ? `${signed(100 * (value / before - 1), 1)}%` : '–');

/** @param {number} value @param {number} baseline */
export const times = (value, baseline) => (baseline > 0 ? `${number(value / baseline, 1)}×` : '–');

/** @param {number} amount @param {string} noun */
export const count = (amount, noun) => `${number(amount)} ${noun}${Math.round(amount) === 1 ? '' : 's'}`;

/** @param {number} metres */
export const distance = (metres) => (metres < 1000 ? `${number(metres)} m` : `${number(metres / 1000)} km`);

/** @param {number} seconds */
export function duration(seconds) {
  if (seconds < 60) return `${number(Math.floor(Math.max(0, seconds)))} s`;
  if (seconds < 3600) return `${Math.floor(seconds / 60)} min`;
  return seconds < 172_800 ? `${Math.floor(seconds / 3600)} h` : `${Math.floor(seconds / 86_400)} days`;
}

/** @param {string | undefined} moment */
export const ago = (moment) => (moment ? `${duration((Date.now() - Date.parse(moment)) / 1000)} ago` : '–');

/** The time of day, with the date unless it is today. @param {string | number} moment */
export function clock(moment) {
  const date = new Date(moment);
  return (date.toDateString() === new Date().toDateString() ? time : dateAndTime).format(date);
}

/** `SKIP_REASON_TOO_FAR` less its prefix, or `too_far`, becomes "Too far". @param {string} value */
export function words(value, prefix = '') {
  const text = value.replace(prefix, '').replaceAll('_', ' ').toLowerCase();
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** @template T @param {readonly T[]} items @param {(item: T) => number} valueOf */
export const sum = (items, valueOf) => items.reduce((total, item) => total + valueOf(item), 0);
