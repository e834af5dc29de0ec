// The tables of a cell: its beams, hotspots, controllers and revisions.

import { linkTo } from '../shell/links.js';
import { h } from '../ui/dom.js';
import { badge, beamName, table } from '../ui/figures.js';
import { ago, change, clock, count, degrees, number, percent, words } from '../ui/format.js';

/** @import { CellStatus, PatternCuts, Weights } from '../api/messages.js' */

/** @type {Record<string, string>} */
const REASONS = { Demand: 'Demand moved', Settings: 'Settings changed', Hardware: 'Hardware changed', Neighbours: 'Neighbours changed' };

/** @param {CellStatus} status @param {PatternCuts | undefined} pattern Of the published weights. */
export function beamTable({ sections }, pattern) {
  return table([
    { title: 'Beam', text: true, cell: (_, beam) => beamName(beam) },
    { title: 'Serves', cell: ({ azimuthFromDeg: from, azimuthToDeg: to = 0 }) => (from === undefined ? 'Nobody' : `${degrees(from)} to ${degrees(to)}`) },
    { title: 'Users', cell: ({ users }) => number(users) },
    { title: 'Peak', unit: 'dBi', cell: ({ powerShare }, beam) => number(powerShare > 0 ? pattern?.beams[beam]?.peakGainDbi : undefined, 1) },
    { title: 'Power', cell: ({ powerShare }) => percent(powerShare) },
    { title: 'Utility', unit: 'bit/s/Hz', cell: ({ utilityBpsHz }) => number(utilityBpsHz, 2) },
  ], sections);
}

/** @param {CellStatus} status */
export function hotspotTable({ hotspots, hiddenHotspotCount }) {
  const hidden = hiddenHotspotCount > 0 && h('p', { class: 'hint' }, `${count(hiddenHotspotCount, 'small hotspot')} hidden from viewers, since each would locate its users.`);
  if (hotspots.length === 0) return hidden || h('p', { class: 'hint' }, 'None yet. They appear once the cell gets location reports.');
  return [table([
    { title: 'Served by', text: true, cell: ({ hotspot }) => beamName(hotspot.section ?? 0) },
    { title: 'Users', cell: ({ hotspot }) => number(hotspot.users) },
    { title: 'Azimuth', cell: ({ hotspot }) => degrees(hotspot.azimuthDeg, 1) },
    { title: 'Elevation', cell: ({ hotspot }) => degrees(hotspot.elevationDeg, 1) },
    { title: 'SNR', unit: 'dB', cell: ({ hotspot }) => number(hotspot.snrDb, 1) },
    { title: 'Rate', unit: 'bit/s/Hz', cell: ({ rateBpsHz }) => number(rateBpsHz, 2) },
  ], hotspots.toSorted((a, b) => b.hotspot.users - a.hotspot.users)), hidden];
}

/** @param {CellStatus} status */
export function controllerTable({ controllers, weights }) {
  if (controllers.length === 0) return h('p', { class: 'hint' }, 'None has reported on this cell. One that opens the ControlWeights stream appears here, with the revision that it holds.');
  return table([
    { title: 'Controller', text: true, cell: ({ controllerId }) => h('b', {}, controllerId) },
    {
      title: 'State',
      text: true,
      cell: ({ appliedRevision, rejectedRevision, rejectionReason }) => (rejectedRevision > 0
        ? [badge(`Rejected ${number(rejectedRevision)}`, 'bad'), h('div', { class: 'hint' }, rejectionReason)]
        : appliedRevision === weights.revision ? badge('Current', 'good') : badge('Behind', 'warn')),
    },
    { title: 'Holds', cell: ({ appliedRevision }) => (appliedRevision > 0 ? `${number(appliedRevision)} of ${number(weights.revision)}` : 'Nothing') },
    { title: 'Heard', cell: ({ updateTime }) => ago(updateTime) },
  ], controllers, ({ controllerId }) => controllerId);
}

/** @param {string} cellId @param {Weights[]} revisions @param {((revision: number) => void) | undefined} pin */
export function revisionTable(cellId, revisions, pin) {
  const reasonOf = (/** @type {string} */ reason) => REASONS[words(reason, 'REVISION_REASON_')] ?? words(reason, 'REVISION_REASON_');
  return table([
    { title: 'Revision', text: true, cell: ({ revision }) => h('a', { href: linkTo('cells', cellId, { revision: String(revision) }), title: 'Show these weights' }, number(revision)) },
    { title: 'Time', text: true, cell: ({ publishTime }) => h('span', { class: 'nowrap' }, clock(publishTime)) },
    { title: 'Why', text: true, cell: ({ reason, note }) => [h('span', { class: 'nowrap' }, reasonOf(reason)), note && h('div', { class: 'hint note' }, note)] },
    { title: 'Utility', unit: 'bit/s/Hz', cell: ({ utilityBpsHz, previousUtilityBpsHz: before }) => [Boolean(before) && h('span', { class: 'hint' }, `${number(before, 2)} → `), number(utilityBpsHz, 2)] },
    { title: 'Per user', cell: ({ fairUserBpsHz, previousFairUserBpsHz }) => change(fairUserBpsHz, previousFairUserBpsHz) },
    ...(pin ? [{ title: '', cell: (/** @type {Weights} */ { revision }) => h('button', { class: 'button small', 'aria-label': `Pin revision ${revision}`, onclick: () => pin(revision) }, 'Pin') }] : []),
  ], revisions, ({ revision }) => revision);
}

/** @param {CellStatus} status */
export function warningsOf({ warnings, quietResults, skipped }) {
  return [
    ...warnings,
    ...quietResults.filter(({ met }) => !met).map(({ direction, gainDb }) =>
      `The quiet direction at ${degrees(direction.azimuthDeg)}, ${degrees(direction.elevationDeg)} gets ${number(gainDb, 1)} dB, over its ceiling of ${number(direction.maxGainDb, 1)} dB.`),
    ...skipped.map(({ reason, count: reports, likelyCause }) => `${count(reports, 'report')} skipped: ${words(reason, 'SKIP_REASON_').toLowerCase()}. ${likelyCause}`),
  ];
}
