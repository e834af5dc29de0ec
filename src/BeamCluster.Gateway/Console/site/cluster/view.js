// The Cluster view: servers, their cells and queues, and what they take in and skip.

import { call } from '../api/client.js';
import { poll } from '../api/polling.js';
import { beamColour } from '../ui/colours.js';
import { fill, h } from '../ui/dom.js';
import { badge, bar, card, pageHead, stat, table } from '../ui/figures.js';
import { count, duration, figure, number, percent, sum, words } from '../ui/format.js';
import { failure, loading, locked, notice, showInstead } from '../ui/states.js';
import { TimeChart } from '../ui/time-chart.js';
import { Rates } from './rates.js';

/** @import { ClusterStatus, ServerStatus } from '../api/messages.js' */

/** @type {Record<string, string>} */
const SKIP_ADVICE = {
  'Invalid position': 'Latitude or longitude is missing or out of range.',
  'Invalid value': 'The users, the time or the UE id breaks a rule.',
  'Unknown cell': 'Import the cell, or leave the cell id out to route by position.',
  'Too far': 'Over 35 km from the cell. Are latitude and longitude swapped?',
  'In future': 'Over 5 minutes ahead. Check the sender’s clock and time zone.',
  'Not permitted': 'The sender’s token does not cover the cell.',
};

/** @param {ServerStatus} server */
const skippedBy = (server) => sum(Object.values(server.skippedReports), Number);

/** @param {import('../shell/views.js').ViewContext} view */
export function show({ root, rights, signal }) {
  if (!rights.wholeNetwork) return root.replaceChildren(locked('The cluster is closed to this token', 'a token that is not limited to some cells'));
  const [subtitle, problem, stats, servers, skips] = [h('span'), h('div'), h('div', { class: 'stats' }), h('div'), h('div')];
  const [blue, amber, pink] = [1, 0, 2].map(beamColour);
  const ingest = new TimeChart({ title: 'Ingest', unit: 'reports/s', height: 170, lines: [{ label: 'Accepted', colour: blue, filled: true }, { label: 'Skipped', colour: amber }] }, signal);
  const solving = new TimeChart({ title: 'Solving', unit: 'per second', height: 170, lines: [{ label: 'Cell solves', colour: blue, filled: true }, { label: 'Revisions', colour: pink }] }, signal);
  const page = h('div', { class: 'page' }, pageHead('Cluster', subtitle), problem, stats,
    h('div', { class: 'columns' }, card('Ingest', 'Location reports, stored and acknowledged', ingest.element), card('Solving', 'Only a solve that gains enough is published', solving.element)),
    card('Servers', 'Counts run from each server’s start', servers), card('Skipped reports', 'By reason', skips));
  const rates = new Rates();

  root.replaceChildren(loading('Reading the cluster…'));
  poll(signal, 1000, async () => {
    /** @type {ClusterStatus} */
    const status = await call('v1/cluster', { signal });
    rates.add(status);
    if (!page.isConnected) root.replaceChildren(page);
    const { silos, gateways } = status;
    const [accepted, skipped] = [rates.total((server) => server.acceptedReports), rates.total(skippedBy)];
    const [solves, revisions] = [rates.total((server) => server.cellSolves?.count ?? 0), rates.total((server) => server.publishedRevisions)];
    const solveSeconds = rates.total((server) => server.cellSolves?.busySeconds ?? 0);
    const active = silos.filter(({ state }) => state === 'SERVER_STATE_ACTIVE');
    if (accepted !== undefined) {
      ingest.add([status.readTime, accepted, skipped]);
      solving.add([status.readTime, solves, revisions]);
    }

    fill(subtitle, status.store === 'STORE_KIND_POSTGRES' ? 'State is kept in PostgreSQL.' : 'One server, with its state in SQLite. To scale out, start silos on PostgreSQL.');
    fill(problem, silos.some(({ state }) => state === 'SERVER_STATE_UNREACHABLE') && notice('warning', 'A silo does not answer. Its cells move to the others once it is declared dead.'));
    fill(stats,
      stat('Active silos', number(active.length), `of ${silos.length}`, count(sum(silos, (silo) => silo.solverThreads), 'solver thread')),
      stat('In memory', number(sum(silos, (silo) => silo.activeCells)), 'cells', 'Others wake on their next call'),
      stat('Ingest', number(accepted), 'reports/s', `${number(sum([...silos, ...gateways], (server) => server.acceptedReports))} accepted so far`),
      stat('Solving', number(solves, 1), 'solves/s', solves && solveSeconds ? `${figure((1000 * solveSeconds) / solves)} ms each` : 'Demand is steady'),
      stat('Queue', number(sum(silos, (silo) => silo.queuedCellSolves)), 'cells', `and ${count(sum(silos, (silo) => silo.queuedBatchChunks), 'batch chunk')}`));
    fill(servers, serverTable(status, rates));
    fill(skips, skipTable([...silos, ...gateways], rates));
  }, (error) => {
    if (page.isConnected) fill(problem, error.code > 0 && notice('error', error.message));
    else showInstead(root, failure('The cluster cannot be read', error));
  });
}

/** @param {ClusterStatus} status @param {Rates} rates */
function serverTable({ silos, gateways, readTime }, rates) {
  const mostCells = Math.max(...silos.map((silo) => silo.activeCells));
  /** @param {(server: ServerStatus) => import('../ui/dom.js').Content} cell */
  const ifActive = (cell) => (/** @type {ServerStatus} */ server) => (server.state === 'SERVER_STATE_ACTIVE' ? cell(server) : '–');
  /** @param {(server: ServerStatus) => import('../ui/dom.js').Content} cell */
  const ifSilo = (cell) => ifActive((server) => (silos.includes(server) ? cell(server) : '–'));
  return table([
    { title: 'Server', text: true, cell: (server) => [h('b', {}, server.name), h('div', { class: 'hint' }, [silos.includes(server) ? 'Silo' : 'Gateway', server.version && `v${server.version}`].filter(Boolean).join(' · '))] },
    { title: 'State', text: true, cell: ({ state }) => badge(words(state, 'SERVER_STATE_'), state.endsWith('ACTIVE') ? 'good' : state.endsWith('UNREACHABLE') ? 'bad' : 'warn') },
    { title: 'Cells', cell: ifSilo(({ activeCells }) => h('span', { class: 'with-bar' }, bar(activeCells / mostCells, beamColour(1)), number(activeCells))) },
    { title: 'Queued', unit: 'cells', cell: ifSilo((silo) => number(silo.queuedCellSolves)) },
    { title: 'Queued', unit: 'chunks', cell: ifSilo((silo) => number(silo.queuedBatchChunks)) },
    { title: 'Cell solves', cell: ifSilo((silo) => number(silo.cellSolves?.count)) },
    { title: 'Batch chunks', cell: ifSilo((silo) => number(silo.batchChunks?.count)) },
    { title: 'Ingest', unit: 'reports/s', cell: ifActive((server) => number(rates.of(server, (each) => each.acceptedReports))) },
    { title: 'CPU', unit: 'cores', cell: ifActive((server) => number(rates.of(server, (each) => each.cpuSeconds), 2)) },
    { title: 'Memory', unit: 'MB', cell: ifActive((server) => number(server.memoryBytes / 1e6)) },
    { title: 'Up for', cell: ifActive(({ startTime = readTime }) => duration((Date.parse(readTime) - Date.parse(startTime)) / 1000)) },
  ], [...silos, ...gateways], (server) => server.name);
}

/** @param {ServerStatus[]} servers @param {Rates} rates */
function skipTable(servers, rates) {
  const reasons = [...new Set(servers.flatMap((server) => Object.keys(server.skippedReports)))].sort();
  if (reasons.length === 0) return h('p', { class: 'hint' }, 'No report has been skipped.');
  const all = sum(servers, (server) => server.acceptedReports + skippedBy(server));
  const countOf = (/** @type {string} */ reason) => (/** @type {ServerStatus} */ server) => server.skippedReports[reason] ?? 0;
  return table([
    { title: 'Reason', text: true, cell: (reason) => [h('b', {}, words(reason)), h('div', { class: 'hint' }, SKIP_ADVICE[words(reason)])] },
    { title: 'Reports', cell: (reason) => number(sum(servers, countOf(reason))) },
    { title: 'Share', cell: (reason) => percent(sum(servers, countOf(reason)) / all) },
    { title: 'Now', unit: 'reports/s', cell: (reason) => number(rates.total(countOf(reason)), 1) },
  ], reasons, (reason) => reason);
}
