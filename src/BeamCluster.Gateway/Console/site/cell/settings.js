// The settings that the console edits, and how each looks in a form. An empty field stands for the default.

import { h } from '../ui/dom.js';
import { select } from '../ui/fields.js';
import { METHODS, OBJECTIVES } from '../what-if/scenario.js';

/** @import { Cell } from '../api/messages.js' */
/** @typedef {{ control: (value: any, usual?: string) => HTMLInputElement | HTMLSelectElement, read: (text: string) => unknown }} Kind */
/** @typedef {{ path: string, label: string, unit?: string, usual?: string, kind: Kind, appliesTo?: (cell: Cell) => boolean }} Setting */

/** @param {(value: any) => number} shown @param {(value: number) => unknown} sent @returns {Kind} */
const numeric = (shown, sent, step = 'any') => ({
  control: (value, usual) => h('input', { type: 'number', step, value: value === undefined ? '' : +shown(value).toPrecision(9), placeholder: usual, required: usual === undefined }),
  read: (text) => sent(Number(text)),
});

/** @param {string[][]} choices The first is the default. @returns {Kind} */
const choice = (choices) => ({ control: (value) => select(choices, value), read: String });

const REAL = numeric(Number, Number);
const WHOLE = numeric(Number, Number, '1');
const PERCENT = numeric((share) => 100 * share, (percent) => percent / 100);
const SECONDS = numeric(parseFloat, (seconds) => `${seconds.toFixed(3)}s`);

/** @type {Kind} */
const SWITCH = { control: (value) => select([['false', 'No'], ['true', 'Yes']], String(value)), read: (text) => text === 'true' };

/** @type {Kind} */
const INDEXES = {
  control: (value, usual) => h('input', { value: value?.join(', '), placeholder: usual, pattern: '[0-9, ]*', title: 'Element numbers from 0, such as 3, 17' }),
  read: (text) => (text.match(/\d+/g) ?? []).map(Number),
};

const PATH_LOSS = [['MACRO', 'Macro'], ['FREE_SPACE', 'Free space'], ['UMA_LOS', 'UMa LOS'], ['UMA_NLOS', 'UMa NLOS'], ['RMA_LOS', 'RMa LOS'], ['RMA_NLOS', 'RMa NLOS']]
  .map(([name, label]) => [`PATH_LOSS_MODEL_${name}`, label]);

/** @param {Cell} cell */
export const isRectangle = ({ array }) => !array.ring && !array.elements?.length;

/** @type {{ title: string, settings: Setting[] }[]} */
export const SETTING_GROUPS = [
  {
    title: 'Mast',
    settings: [
      { path: 'latitude', label: 'Latitude', unit: '°', kind: REAL },
      { path: 'longitude', label: 'Longitude', unit: '°', kind: REAL },
      { path: 'azimuthDeg', label: 'Azimuth', unit: '°', kind: REAL },
      { path: 'tiltDeg', label: 'Downtilt', unit: '°', usual: '6', kind: REAL },
      { path: 'heightM', label: 'Height', unit: 'm', usual: '30', kind: REAL },
      { path: 'propagation.pathLoss', label: 'Path loss', kind: choice(PATH_LOSS) },
      { path: 'sector.widthDeg', label: 'Sector width', unit: '°', usual: '120', kind: REAL },
      { path: 'sector.outerRadiusM', label: 'Sector radius', unit: 'm', usual: '1000', kind: REAL },
    ],
  },
  {
    title: 'Array',
    settings: [
      { path: 'array.rows', label: 'Rows', kind: WHOLE, appliesTo: isRectangle },
      { path: 'array.columns', label: 'Columns', kind: WHOLE, appliesTo: isRectangle },
      { path: 'beamCount', label: 'Beams', usual: '2', kind: WHOLE },
      { path: 'powerDbm', label: 'Power', unit: 'dBm', usual: '46', kind: REAL },
      { path: 'frequencyMhz', label: 'Carrier', unit: 'MHz', usual: '2000', kind: REAL },
      { path: 'bandwidthMhz', label: 'Bandwidth', unit: 'MHz', usual: '20', kind: REAL },
    ],
  },
  {
    title: 'Hardware',
    settings: [
      { path: 'hardware.phaseBits', label: 'Phase', unit: 'bits', usual: 'Ideal', kind: WHOLE },
      { path: 'hardware.phaseOnly', label: 'Phase only', kind: SWITCH },
      { path: 'hardware.gainStepDb', label: 'Gain step', unit: 'dB', usual: 'Ideal', kind: REAL },
      { path: 'hardware.gainRangeDb', label: 'Gain range', unit: 'dB', usual: 'Ideal', kind: REAL },
      { path: 'hardware.failedElements', label: 'Failed elements', usual: 'None', kind: INDEXES },
    ],
  },
  {
    title: 'Optimization',
    settings: [
      { path: 'optimization.solver.method', label: 'Method', kind: choice(METHODS.map(([name, label]) => [`METHOD_${name.toUpperCase()}`, label])) },
      { path: 'optimization.solver.objective', label: 'Objective', kind: choice(OBJECTIVES.map(([name, label]) => [`OBJECTIVE_${name.toUpperCase()}`, label])) },
      { path: 'optimization.coordinate', label: 'Spare neighbours', kind: SWITCH },
      { path: 'optimization.backgroundShare', label: 'Background', unit: '%', usual: '5', kind: PERCENT },
      { path: 'optimization.publishMargin', label: 'Publish margin', unit: '%', usual: '1', kind: PERCENT },
      { path: 'optimization.holdTime', label: 'Hold time', unit: 's', usual: '0', kind: SECONDS },
      { path: 'optimization.interval', label: 'Solve interval', unit: 's', usual: '1', kind: SECONDS },
      { path: 'demand.window', label: 'Demand window', unit: 's', usual: '900', kind: SECONDS },
    ],
  },
];
