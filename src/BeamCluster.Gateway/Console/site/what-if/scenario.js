// What a what-if is made of: hotspots and two designs. It lives in the address, so that it can be shared.

/** @import { Cell, CellStatus, Hotspot } from '../api/messages.js' */
/** @typedef {{ rows: number, columns: number, beams: number, method: string, objective: string, phaseBits: number }} Design Zero bits are ideal phases. */
/** @typedef {{ hotspots: Hotspot[], designs: Design[] }} Scenario */

export const METHODS = [['auto', 'Auto'], ['gp', 'GP'], ['posbc', 'PO-SBC'], ['sbc', 'SBC'], ['sdr', 'SDR (1 beam)'], ['mev', 'MEV (1 beam)']];
export const OBJECTIVES = [['fair', 'Fair'], ['rate', 'Rate']];
export const MOST_HOTSPOTS = 64;

/** A hotspot's figures, in the order of the address. @type {{ name: Exclude<keyof Hotspot, 'section'>, title: string, unit?: string, min: number, max: number }[]} */
export const HOTSPOT_FIELDS = [
  { name: 'azimuthDeg', title: 'Azimuth', unit: '°', min: -180, max: 180 },
  { name: 'elevationDeg', title: 'Elevation', unit: '°', min: -90, max: 90 },
  { name: 'users', title: 'Users', min: 0.1, max: 1e9 },
  { name: 'snrDb', title: 'SNR per element', unit: 'dB', min: -40, max: 80 },
  { name: 'azimuthSpreadDeg', title: 'Azimuth spread', unit: '°', min: 0, max: 60 },
  { name: 'elevationSpreadDeg', title: 'Elevation spread', unit: '°', min: 0, max: 60 },
];

/** @type {Design} */
const USUAL = { rows: 4, columns: 12, beams: 2, method: 'auto', objective: 'fair', phaseBits: 0 };
const EXAMPLE = '-44,-3,40,10,2,0.5_-21,-14,25,18,3,1_9,1,60,7,1.5,0.5_31,-8,30,14,2,1_52,0,20,6,2,0.5';

/** @param {{ azimuthDeg: number, elevationDeg: number }} direction @returns {Hotspot} */
export const newHotspot = (direction) => ({ ...direction, users: 20, snrDb: 10, azimuthSpreadDeg: 2, elevationSpreadDeg: 0.5 });

/** What the address leaves out or garbles comes from the example. @param {URLSearchParams} params @returns {Scenario} */
export function scenarioIn(params) {
  const hotspots = (params.get('hotspots') ?? EXAMPLE).split('_').map((text) => text.split(',').map(Number))
    .filter((values) => HOTSPOT_FIELDS.every(({ min, max }, at) => values[at] >= min && values[at] <= max)).slice(0, MOST_HOTSPOTS)
    .map((values) => hotspotOf(values));
  return { hotspots, designs: [designIn(params.get('a'), { ...USUAL, beams: 1 }), designIn(params.get('b'), USUAL)] };
}

/** @param {Scenario} scenario */
export function paramsOf({ hotspots, designs }) {
  const [a, b] = designs.map(({ rows, columns, beams, method, objective, phaseBits }) => [rows, columns, beams, method, objective, phaseBits].join());
  return { a, b, hotspots: hotspots.map((hotspot) => HOTSPOT_FIELDS.map(({ name }) => hotspot[name]).join()).join('_') || 'none' };
}

/** A live cell's largest hotspots, with its own array beside the same with one beam more. @param {Cell} cell @param {CellStatus} status @returns {Scenario} */
export function scenarioOf({ array, beamCount, hardware }, status) {
  const kept = new Set(status.hotspots.toSorted((a, b) => b.hotspot.users - a.hotspot.users).slice(0, MOST_HOTSPOTS));
  const hotspots = status.hotspots.filter((each) => kept.has(each)).map(({ hotspot }) =>
    hotspotOf(HOTSPOT_FIELDS.map(({ name, min, max }) => Math.max(min, Math.min(max, +hotspot[name].toFixed(1))))));
  const design = { ...USUAL, rows: array.rows ?? USUAL.rows, columns: array.columns ?? USUAL.columns, beams: beamCount, phaseBits: hardware?.phaseBits ?? 0 };
  return { hotspots, designs: [design, { ...design, beams: Math.min(16, beamCount + 1) }] };
}

/** @param {number[]} values In the order of HOTSPOT_FIELDS. @returns {Hotspot} */
function hotspotOf([azimuthDeg, elevationDeg, users, snrDb, azimuthSpreadDeg, elevationSpreadDeg]) {
  return { azimuthDeg, elevationDeg, users, snrDb, azimuthSpreadDeg, elevationSpreadDeg };
}

/** @param {string | null} text @param {Design} usual @returns {Design} */
function designIn(text, usual) {
  const [rows, columns, beams, method, objective, phaseBits] = (text ?? '').split(',');
  const whole = (/** @type {string} */ figure, /** @type {number} */ otherwise) => (/^\d{1,4}$/.test(figure) ? Number(figure) : otherwise);
  const among = (/** @type {string[][]} */ choices, /** @type {string} */ value) => (choices.find(([each]) => each === value) ?? choices[0])[0];
  return {
    rows: whole(rows, usual.rows), columns: whole(columns, usual.columns), beams: whole(beams, usual.beams),
    method: among(METHODS, method), objective: among(OBJECTIVES, objective), phaseBits: whole(phaseBits, 0),
  };
}
