// The Plans view: a form for a new plan, and those that the cluster keeps.

import { call } from '../api/client.js';
import { poll } from '../api/polling.js';
import { fill, h } from '../ui/dom.js';
import { card, pageHead, table } from '../ui/figures.js';
import { clock, count, times } from '../ui/format.js';
import { icon } from '../ui/icons.js';
import { emptyState, failure, loading, locked } from '../ui/states.js';
import { askToDelete, beamsOf, isBusy, linkToPlans, stateBadge, stateOf } from './jobs.js';
import { newPlanForm } from './new-plan.js';

/** @import { PlanJob } from '../api/messages.js' */

const PAGE = 100;

/** @param {import('../shell/views.js').ViewContext} view */
export function show({ root, rights, signal }) {
  if (!rights.wholeNetwork) return root.replaceChildren(locked('Plans are closed to this token', 'a token that is not limited to some cells'));
  const list = h('div', {}, loading('Reading the plans…'));
  let pages = 1;
  let listed = false;
  root.replaceChildren(h('div', { class: 'page' },
    pageHead('Plans', 'A plan optimizes all cells together against each other’s interference, and scores the result against passive antennas.'),
    h('div', { class: 'plans' },
      card('New plan', '', rights.plan ? newPlanForm() : locked('This token may not start a plan', 'a planner or admin token')),
      card('Stored plans', 'Newest first', list))));

  function showOlder() {
    pages++;
    refresh();
  }

  const refresh = poll(signal, 1500, async () => {
    /** @type {PlanJob[]} */
    const jobs = [];
    let pageToken = '';
    for (let page = 0; page < pages && (page === 0 || pageToken); page++) {
      const answer = await call('v1/plans', { query: { pageSize: PAGE, pageToken }, signal });
      jobs.push(...answer.jobs);
      pageToken = answer.nextPageToken;
    }

    listed = true;
    const lines = (/** @type {(job: PlanJob) => import('../ui/dom.js').Content} */ line) => (/** @type {PlanJob[]} */ group) => group.map((job) => h('div', { class: 'line' }, line(job)));
    const gain = (/** @type {'totalMbps' | 'edgeUserBpsHz'} */ name) => lines(({ summary }) => (summary ? times(summary.optimized[name], summary.passive[name]) : '–'));
    const canDelete = (/** @type {PlanJob[]} */ group) => rights.plan && !group.some((job) => isBusy(job) || stateOf(job) === 'Applied');
    fill(list, jobs.length === 0 ? emptyState('No plans yet', rights.plan ? 'Start one from the live network, or from your own site list and demand.' : 'Those that planners start appear here.') : table([
      { title: 'Plan', text: true, cell: (group) => [h('a', { href: linkToPlans(group) }, h('b', {}, group[0].title || 'Untitled plan')), h('div', { class: 'hint' }, `${clock(group[0].createTime)} · ${count(group[0].cellCount, 'cell')} · ${count(group[0].users, 'user')}`)] },
      { title: 'Beams', text: true, cell: lines(beamsOf) },
      { title: 'State', text: true, cell: lines(stateBadge) },
      { title: 'Total', unit: 'vs passive', cell: gain('totalMbps') },
      { title: 'Worst 5%', unit: 'vs passive', cell: gain('edgeUserBpsHz') },
      { title: '', cell: (group) => canDelete(group) && h('button', { class: 'button quiet small square', 'aria-label': `Delete ${group[0].title || 'the untitled plan'}`, title: 'Delete', onclick: () => askToDelete(group, refresh) }, icon('close')) },
    ], paired(jobs), (group) => group[0].planId),
    pageToken && h('button', { class: 'button', onclick: showOlder }, 'Show older plans'));
  }, (error) => (error.code > 0 || !listed) && fill(list, failure('The plans cannot be read', error)));
}

/** Joins neighbours that differ only in their beams, as the form starts them. @param {PlanJob[]} jobs Newest first. */
function paired(jobs) {
  /** @type {PlanJob[][]} */
  const groups = [];
  for (const job of jobs) {
    const last = groups.at(-1);
    const alike = last?.length === 1 && /** @type {const} */ (['title', 'cellCount', 'hotspotCount', 'users']).every((name) => last[0][name] === job[name]);
    if (alike && (job.options?.beamCount ?? Infinity) < (last[0].options?.beamCount ?? 0)) last.unshift(job);
    else groups.push([job]);
  }
  return groups;
}
