// The form that starts a plan: one job for each number of beams, on the same cells and demand.

import { call } from '../api/client.js';
import { h } from '../ui/dom.js';
import { field, form, segmented, select, tick } from '../ui/fields.js';
import { OBJECTIVES } from '../what-if/scenario.js';
import { linkToPlans, planPath } from './jobs.js';

// A request may have 16 MiB, and base64 makes four bytes of three.
const MOST_UPLOAD_BYTES = 11.9 * 2 ** 20;

export function newPlanForm() {
  const title = h('input', { maxlength: 200, placeholder: 'Such as Evening peak' });
  const sectors = h('input', { type: 'number', min: 1, max: 12, placeholder: 'Refuse such rows' });
  const cells = source('Cells', [['live', 'Live cells'], ['cellsFile', 'Site list']], 'Site list', field('Cells for a row without an azimuth', sectors, '--sectors'),
    { cellsFile: 'Needs cell_id, latitude, longitude and azimuth_deg.' });
  const demand = source('Demand', [['live', 'Live demand'], ['hotspotsFile', 'Hotspots'], ['locationsFile', 'Location log']], 'Demand file', null,
    { hotspotsFile: 'Needs latitude, longitude and users.', locationsFile: 'Needs latitude and longitude.' });
  const beams = select([['1,2', '1 against 2'], ['2,4', '2 against 4'], ['1', '1'], ['2', '2'], ['4', '4']], '1,2');
  const effort = select([['QUICK', 'Quick'], ['STANDARD', 'Standard'], ['THOROUGH', 'Thorough']], 'QUICK');
  const objective = select(OBJECTIVES, 'fair');

  async function start() {
    if (cells.bytes() + demand.bytes() > MOST_UPLOAD_BYTES) throw new Error('The files are over 12 MB together. Gzip them, or use beamcluster plan --server.');
    const [first, ...others] = beams.value.split(',').map((beamCount) => ({
      beamCount: Number(beamCount), effort: `PLAN_EFFORT_${effort.value}`, objective: `OBJECTIVE_${objective.value.toUpperCase()}`,
    }));
    const sources = { ...(await cells.read('liveCells', { sectors: sectors.value || undefined })), ...(await demand.read('liveDemand', {})) };
    const jobs = [(await call('v1/plans', { body: { title: title.value, input: { options: first }, ...sources } }).catch(revealOptions)).job];
    for (const options of others) {
      // Live demand moves on, so the others take the first one's input.
      const { input } = await call(planPath(jobs[0].planId), { query: { includeInput: true } });
      jobs.push((await call('v1/plans', { body: { title: title.value, input: { ...input, options } } })).job);
    }
    if (element.isConnected) location.hash = linkToPlans(jobs);
  }

  /** The server names a way out by its command-line flag, and the fields carry those names. @param {Error} error @returns {never} */
  function revealOptions(error) {
    if (error.message.includes(' --')) element.querySelectorAll('details').forEach((options) => (options.open = true));
    throw error;
  }

  const element = form(start, [
    field('Title', title, 'optional'), cells.element, demand.element,
    h('div', { class: 'fields three' }, field('Beams', beams), field('Effort', effort), field('Objective', objective)),
  ], [h('button', { class: 'button primary' }, 'Start the plan'), h('span', { class: 'hint' }, 'Nothing changes until it is applied.')]);
  return element;
}

/**
 * A choice between the live network and a file.
 * @param {string} title @param {string[][]} choices Besides `live`, by the request's field. @param {string} fileLabel
 * @param {HTMLElement | null} extra @param {Record<string, string>} needs
 */
function source(title, choices, fileLabel, extra, needs) {
  let chosen = 'live';
  const file = h('input', { type: 'file', required: true, 'aria-label': fileLabel });
  const need = h('p', { class: 'hint' });
  const [columns, units] = [h('input', { placeholder: 'azimuth_deg=AZIMUT; cell_id=NOM' }), h('input', { placeholder: 'height_m=ft' })];
  const texts = {
    sheet: h('input'), encoding: h('input', { placeholder: 'windows-1252' }), crs: h('input', { placeholder: 'EPSG:2154' }), origin: h('input', { placeholder: 'latitude,longitude' }),
    decimalMark: select([['', 'Detect'], ['point', 'Point'], ['comma', 'Comma']], ''),
  };
  const skip = h('input', { type: 'checkbox' });
  const upload = h('fieldset', { class: 'stack', hidden: true, disabled: true }, file, need,
    h('details', {}, h('summary', {}, 'If the file is not understood'), h('div', { class: 'stack' },
      field('Columns', columns, '--column'), field('Units', units, '--unit'), extra,
      h('div', { class: 'fields' },
        field('Worksheet', texts.sheet, '--sheet'), field('Encoding', texts.encoding, '--encoding'), field('Projection', texts.crs, '--crs'),
        field('Origin', texts.origin, '--origin'), field('Decimal mark', texts.decimalMark)),
      tick('Skip bad rows', skip))));

  return {
    element: h('fieldset', {}, h('legend', {}, title), segmented(title, choices, chosen, (value) => {
      upload.hidden = upload.disabled = (chosen = value) === 'live';
      need.textContent = `CSV, xlsx, JSON Lines or GeoJSON. ${needs[value] ?? ''}`;
    }), upload),
    bytes: () => (chosen === 'live' ? 0 : (file.files?.[0]?.size ?? 0)),

    /** Its part of the request. @param {string} liveField @param {object} more */
    async read(liveField, more) {
      const picked = file.files?.[0];
      if (chosen === 'live' || !picked) return { [liveField]: true };
      const options = Object.fromEntries(Object.entries(texts).map(([name, input]) => [name, input.value.trim()]));
      return { [chosen]: { name: picked.name, content: await base64Of(picked), columns: pairsIn(columns.value), units: pairsIn(units.value), skipBadRows: skip.checked, ...options, ...more } };
    },
  };
}

/** @param {string} text Like `a=b; c=d`. */
function pairsIn(text) {
  return Object.fromEntries(text.split(';').filter((pair) => pair.trim()).map((pair) => {
    const [name, ...value] = pair.split('=');
    if (value.length === 0) throw new Error(`“${pair.trim()}” must be like field=value.`);
    return [name.trim(), value.join('=').trim()];
  }));
}

/** @param {File} file @returns {Promise<string>} */
function base64Of(file) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(String(reader.result).split(',')[1] ?? '');
    reader.onerror = () => reject(new Error(`${file.name} cannot be read. If it was changed, choose it again.`));
    reader.readAsDataURL(file);
  });
}
