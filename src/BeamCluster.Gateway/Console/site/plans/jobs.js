// What the console knows of a plan's states, and what can be done in each.

import { call } from '../api/client.js';
import { linkTo } from '../shell/links.js';
import { showDialog, toast } from '../ui/dialogs.js';
import { h } from '../ui/dom.js';
import { tick } from '../ui/fields.js';
import { badge } from '../ui/figures.js';
import { count, percent, words } from '../ui/format.js';

/** @import { PlanJob } from '../api/messages.js' */
/** @import { Rights } from '../api/rights.js' */

/** @param {string} planId */
export const planPath = (planId) => `v1/plans/${encodeURIComponent(planId)}`;

/** @param {PlanJob[]} jobs */
export const linkToPlans = ([first, ...others]) => linkTo('plans', first.planId, others.length > 0 ? { beside: others.map(({ planId }) => planId).join() } : {});

/** @param {PlanJob} job */
export const stateOf = ({ state }) => words(state, 'PLAN_STATE_');

/** @param {PlanJob} job */
export const isSearching = (job) => ['Queued', 'Running'].includes(stateOf(job));

/** @param {PlanJob} job */
export const isBusy = (job) => isSearching(job) || ['Applying', 'Undoing'].includes(stateOf(job));

/** @param {PlanJob} job */
export const beamsOf = ({ options }) => (options?.beamCount ? count(options.beamCount, 'beam') : 'Each cell’s own beams');

/** @param {PlanJob} job */
export function stateBadge(job) {
  const state = stateOf(job);
  const tone = state === 'Failed' ? 'bad' : state.startsWith('Appl') ? 'warn' : state === 'Done' ? 'good' : 'plain';
  return badge(isBusy(job) && state !== 'Queued' ? `${state} ${percent(job.progress)}` : state, tone);
}

/** @param {PlanJob} job @param {Rights} rights @param {() => void} changed */
export function jobButtons(job, rights, changed) {
  const path = planPath(job.planId);

  /** @param {string} question @param {import('../ui/dom.js').Content} content @param {string} label @param {() => Promise<string>} run */
  const ask = (question, content, label, run) => showDialog(question, content, { label, run: () => run().then(toast).finally(changed) });

  function apply() {
    const skip = h('input', { type: 'checkbox' });
    ask('Apply this plan to the live network?', [
      h('p', {}, `Up to ${count(job.cellCount, 'live cell')} get the plan’s weights, and stop following demand until you undo it.`),
      tick('Leave out cells that are not live, or differ from the plan', skip),
    ], 'Apply the plan', async () => {
      const { job: { rollout } } = await call(`${path}/apply`, { body: { skipMismatchedCells: skip.checked } });
      return `Applied to ${count(rollout.changedCount, 'cell')}.`;
    });
  }

  const undo = () => ask('Undo this plan?', h('p', {}, 'Each cell that still has its weights gets back what it had before.'), 'Undo the plan', async () => {
    const { job: { rollout } } = await call(`${path}/undo`, { method: 'POST' });
    return `Restored ${count(rollout.changedCount, 'cell')}.`;
  });
  const cancel = () => ask('Stop this search?', h('p', {}, 'It cannot be resumed.'), 'Stop the search', () => call(`${path}/cancel`, { method: 'POST' }).then(() => 'The search is stopped.'));

  const state = stateOf(job);
  const canApply = state === 'Done' || state === 'Undone';
  return [
    rights.plan && isSearching(job) && h('button', { class: 'button', onclick: cancel }, 'Stop'),
    rights.operate && canApply && h('button', { class: 'button primary', onclick: apply }, 'Apply…'),
    rights.operate && state === 'Applied' && h('button', { class: 'button primary', onclick: undo }, 'Undo…'),
    !rights.operate && canApply && h('span', { class: 'hint' }, 'Applying needs an admin token.'),
  ];
}

/** @param {PlanJob[]} jobs @param {() => void} changed */
export function askToDelete(jobs, changed) {
  const left = [...jobs];
  showDialog('Delete this plan?', h('p', {}, 'Its input and results are gone for good. No live cell changes.'), {
    label: 'Delete the plan',
    danger: true,
    run: async () => {
      for (; left.length > 0; left.shift()) await call(planPath(left[0].planId), { method: 'DELETE' });
      changed();
    },
  });
}
