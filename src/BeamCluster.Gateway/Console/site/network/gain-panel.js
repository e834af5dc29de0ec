// The network's throughput now, against passive antennas on the same masts.

import { call } from '../api/client.js';
import { poll } from '../api/polling.js';
import { INK } from '../ui/colours.js';
import { fill, h } from '../ui/dom.js';
import { bar } from '../ui/figures.js';
import { clock, count, figure, times } from '../ui/format.js';
import { command, emptyState, failure, loading } from '../ui/states.js';

/** @import { NetworkFigures, Throughput } from '../api/messages.js' */

const OLD_MS = 30_000;

/** @param {import('../api/rights.js').Rights} rights @param {AbortSignal} signal */
export function gainPanel(rights, signal) {
  const figures = h('div', {}, rights.wholeNetwork ? loading('Scoring the network…') : h('p', { class: 'hint' }, 'This token is limited to some cells, so the whole network’s throughput and SINR are not shown.'));
  let scored = false;
  if (rights.wholeNetwork) {
    poll(signal, 2000, async () => {
      fill(figures, describe(await call('v1/throughput', { signal })));
      scored = true;
    }, (error) => (error.code > 0 || !scored) && fill(figures, failure('No throughput', error)));
  }
  return h('section', { class: 'gain', 'aria-label': 'Throughput' }, h('h1', {}, 'Beams that follow the crowds'), figures);
}

/** @param {Throughput} throughput */
function describe({ live, passive, users, cellCount, passiveTiltDeg, readTime }) {
  if (!live || !passive) return emptyState('No demand yet', 'Each cell serves a wide beam until it learns where its users are.', command('beamcluster ingest locations.csv'));

  /** @param {string} title @param {string} unit @param {keyof NetworkFigures} name */
  const versus = (title, unit, name, scale = 1) => {
    const most = Math.max(live[name], passive[name]);
    return h('div', { class: 'versus' },
      h('h3', {}, h('span', {}, title, h('small', {}, ` ${unit}`)), h('b', {}, times(live[name], passive[name]))),
      h('span', { class: 'hint' }, 'Steered'), bar(live[name] / most, INK.gain), h('span', { class: 'numeric' }, figure(scale * live[name])),
      h('span', { class: 'hint' }, 'Passive'), bar(passive[name] / most, INK.passive), h('span', { class: 'numeric hint' }, figure(scale * passive[name])));
  };
  return [
    h('p', { class: 'headline' }, h('b', {}, times(live.totalMbps, passive.totalMbps)), h('span', {}, 'the throughput of passive antennas on the same masts')),
    live.totalMbps < 1e5 ? versus('Whole network', 'Mbit/s', 'totalMbps') : versus('Whole network', 'Gbit/s', 'totalMbps', 1e-3),
    versus('Median user', 'bit/s/Hz', 'medianUserBpsHz'),
    versus('Worst 5% of users', 'bit/s/Hz', 'edgeUserBpsHz'),
    h('p', { class: 'hint' }, `Simulated for ${count(users, 'user')} in ${count(cellCount, 'cell')}, with all interference. Passive antennas have their best tilt, ${passiveTiltDeg}°.`,
      Date.now() - Date.parse(readTime) > OLD_MS && ` As of ${clock(readTime)}.`),
  ];
}
