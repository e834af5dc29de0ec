// The view of a plan: passive antennas beside each number of beams, on maps that move together.

import { call, Code, hasCode } from '../api/client.js';
import { poll } from '../api/polling.js';
import { coverageKey } from '../map/coverage-key.js';
import { LAYERS } from '../map/coverage.js';
import { linkTo, remember } from '../shell/links.js';
import { VIVID_SINR } from '../ui/colours.js';
import { toast } from '../ui/dialogs.js';
import { fill, h } from '../ui/dom.js';
import { saveFile } from '../ui/download.js';
import { segmented } from '../ui/fields.js';
import { card, pageHead } from '../ui/figures.js';
import { clock, count, percent, times } from '../ui/format.js';
import { icon } from '../ui/icons.js';
import { emptyState, failure, loading, locked, notice, showInstead } from '../ui/states.js';
import { beamsOf, isSearching, jobButtons, planPath, stateBadge, stateOf } from './jobs.js';
import { Variant } from './variant.js';

/** @import { PlanInput, PlanJob } from '../api/messages.js' */
/** @import { ViewContext } from '../shell/views.js' */

const MOST_BESIDE = 2;

/** @param {ViewContext} view */
export function show(view) {
  const { root, id, params, rights, signal } = view;
  if (!rights.wholeNetwork) return root.replaceChildren(locked('Plans are closed to this token', 'a token that is not limited to some cells'));
  const planIds = [id, ...(params.get('beside')?.split(',').slice(0, MOST_BESIDE) ?? [])];
  /** @type {Comparison | undefined} */
  let page;
  root.replaceChildren(loading('Reading the plan…'));
  const refresh = poll(signal, 1000, async () => {
    const answers = await Promise.all(planIds.map((planId) => call(planPath(planId), { query: { includeInput: !page }, signal })));
    page ??= new Comparison(view, answers, refresh);
    page.show(answers.map(({ job }) => job));
  }, (error) => {
    if (hasCode(error, Code.notFound) || hasCode(error, Code.invalid)) {
      showInstead(root, emptyState('There is no such plan', 'It may have been deleted.', h('a', { class: 'button primary', href: linkTo('plans') }, 'See all plans')));
    } else if (page) {
      fill(page.problem, error.code > 0 && notice('error', error.message));
    } else {
      showInstead(root, failure('The plan cannot be read', error));
    }
  });
}

class Comparison {
  problem = h('div');
  #notes = h('div');

  /** @param {ViewContext} view @param {{ job: PlanJob, input: PlanInput }[]} plans @param {() => void} refresh */
  constructor({ root, params, rights, signal }, plans, refresh) {
    this.rights = rights;
    this.refresh = refresh;
    this.inputs = plans.map(({ input }) => input);
    this.layer = params.get('layer') === 'server' ? 'server' : 'sinr';
    this.passive = new Variant('Passive antennas', true, signal);
    this.planned = plans.map(({ job }) => new Variant(beamsOf(job), false, signal));
    const variants = [this.passive, ...this.planned];
    const key = h('div', {}, coverageKey(this.layer, VIVID_SINR));
    const [{ job, input }] = plans;

    root.replaceChildren(h('div', { class: 'page' },
      pageHead(job.title || 'Untitled plan', `Started ${clock(job.createTime)} · ${count(job.cellCount, 'cell')} · ${count(job.users, 'user')} in ${count(job.hotspotCount, 'hotspot')} · all figures are simulated`,
        h('a', { class: 'button', href: linkTo('plans') }, 'All plans')),
      this.problem,
      h('div', { class: 'plan-key' }, segmented('Map layer', LAYERS, this.layer, (layer) => {
        this.layer = layer;
        remember({ layer: layer === 'sinr' ? undefined : layer });
        fill(key, coverageKey(layer, VIVID_SINR));
        for (const { coverage } of variants) coverage?.show(layer);
      }), key, input.hotspots.length > 0 && h('div', { class: 'legend' }, h('span', { class: 'ring solid' }, 'Hotspot, sized by users'))),
      h('div', { class: 'variants' }, variants.map(({ element }) => element)), this.#notes));
    for (const variant of variants) variant.frame(input);
    moveTogether(variants.map(({ map }) => map.leaflet));
  }

  /** @param {PlanJob[]} jobs */
  show(jobs) {
    fill(this.problem);
    jobs.forEach((job, index) => this.#showPlanned(job, index));
    const done = jobs.find(({ summary }) => summary);
    if (done?.summary) {
      this.passive.showMap({ planId: done.planId, passive: true }, this.inputs[jobs.indexOf(done)], this.layer);
      this.passive.showFigures(done.summary.passive, done.summary.passive, `the baseline: same masts and power, at the best common tilt of ${done.summary.passiveTiltDeg}°`, null);
    } else {
      this.passive.cover(jobs.some(isSearching) ? loading('The baseline comes with the first result.') : emptyState('No baseline', 'It comes only with a result.'));
    }

    const notes = [...new Set(jobs.flatMap((job) => [...(job.summary?.warnings ?? []), ...job.notes]))];
    fill(this.#notes, notes.length > 0 && card('What to know', '', h('ul', { class: 'notes' }, notes.map((note) => h('li', {}, note)))));
  }

  /** @param {PlanJob} job @param {number} index */
  #showPlanned(job, index) {
    const [variant, { summary, rollout }] = [this.planned[index], job];
    fill(variant.state, stateBadge(job));
    fill(variant.actions, jobButtons(job, this.rights, this.refresh), summary && h('button', { class: 'button', onclick: () => download(job) }, icon('download'), 'plan.json'));
    if (!summary) return variant.cover(whyNoResult(job));

    const gain = (/** @type {'alone' | 'strongestBeam'} */ name) => times(summary[name].totalMbps, summary.passive.totalMbps);
    variant.showMap({ planId: job.planId }, this.inputs[index], this.layer);
    variant.showFigures(summary.optimized, summary.passive, 'the throughput of passive antennas', [
      h('p', { class: 'hint' }, `${gain('alone')} if each cell optimized alone; ${gain('strongestBeam')} without handover offsets.`),
      rollout && ['Applied', 'Undone'].includes(stateOf(job)) && notice(stateOf(job) === 'Applied' ? 'warning' : 'info',
        [`${count(rollout.changedCount, 'live cell')} ${stateOf(job) === 'Applied' ? 'pinned to this plan' : 'restored'}${rollout.skippedCount > 0 ? `, ${rollout.skippedCount} left out` : ''}.`, ...rollout.skipReasons.slice(0, 3)].join('\n')),
    ]);
  }
}

/** @param {PlanJob} job */
function whyNoResult(job) {
  const again = h('a', { class: 'button', href: linkTo('plans') }, 'Start another');
  if (stateOf(job) === 'Failed') return failure('The search failed', new Error(job.failure), again);
  if (!isSearching(job)) return emptyState('The search was stopped', 'It has no result.', again);
  return h('div', { class: 'state' }, h('h2', {}, stateOf(job) === 'Queued' ? 'Waiting for earlier plans' : `Searching, ${percent(job.progress)}`),
    h('progress', { value: job.progress, 'aria-label': 'Progress' }), h('p', {}, 'It goes on if you close this page.'));
}

/** @param {PlanJob} job */
async function download({ planId }) {
  try {
    const { plan } = await call(planPath(planId), { query: { includePlan: true } });
    saveFile('plan.json', JSON.stringify(plan));
  } catch (error) {
    toast(/** @type {Error} */ (error).message, 'error');
  }
}

/** Has the others follow whichever map was moved. @param {import('leaflet').Map[]} maps */
function moveTogether(maps) {
  let following = false;
  for (const leader of maps) {
    leader.on('moveend', () => {
      if (following) return;
      following = true;
      for (const map of maps.filter((each) => each !== leader)) map.setView(leader.getCenter(), leader.getZoom(), { animate: false });
      following = false;
    });
  }
}
