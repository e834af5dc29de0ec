// One of the two designs of a what-if: its controls, its solve, and what comes out.

import { azimuthPlot } from '../antenna/cut-plot.js';
import { skyGrid, SkyPlot, skyScale } from '../antenna/sky-plot.js';
import { call } from '../api/client.js';
import { poll } from '../api/polling.js';
import { fill, h } from '../ui/dom.js';
import { field, select } from '../ui/fields.js';
import { beamName, stat } from '../ui/figures.js';
import { change, figure, number, percent } from '../ui/format.js';
import { notice } from '../ui/states.js';
import { METHODS, OBJECTIVES } from './scenario.js';

/** @import { PatternCuts, Solution } from '../api/messages.js' */
/** @import { SkyGrid } from '../antenna/sky-plot.js' */
/** @import { Design } from './scenario.js' */

const TIME_LIMIT = '3s';

export class Side {
  /** @type {{ solution: Solution, pattern: PatternCuts, grid: SkyGrid } | undefined} */
  result;
  #sky = new SkyPlot();
  #parts = { state: h('span', { class: 'hint' }), problem: h('div'), stats: h('div', { class: 'stats' }), legend: h('div', { class: 'legend' }), cut: h('div') };
  /** @type {unknown[]} */
  #painted = [];
  #solving = false;
  #editor;
  #handle;
  #run;

  /**
   * @param {string} name @param {Design} design Changed in place. @param {import('./hotspot-editor.js').HotspotEditor} editor
   * @param {{ edited: () => void, solved: () => void }} tell @param {AbortSignal} signal
   */
  constructor(name, design, editor, { edited, solved }, signal) {
    this.#editor = editor;
    this.#handle = editor.attachTo(this.#sky);
    const { state, problem, stats, legend, cut } = this.#parts;
    const edit = (/** @type {Partial<Design>} */ part) => {
      Object.assign(design, part);
      this.solve();
      edited();
    };
    this.element = h('section', { class: 'card side', 'aria-label': name }, h('header', {}, h('h2', {}, name), state), controls(design, edit), problem, stats, this.#sky.element, legend, cut);

    const settle = (/** @type {typeof this.result} */ result, /** @type {string} */ why = '') => {
      this.result = result;
      this.#solving = false;
      fill(problem, why && notice('error', why));
      solved();
    };
    this.#run = poll(signal, Infinity, async () => settle(editor.hotspots.length > 0 ? await solve(design, structuredClone(editor.hotspots), signal) : undefined),
      (error) => settle(undefined, error.message));
  }

  /** Solves again. Changes that come while a solve runs make one more. */
  solve() {
    this.#solving = true;
    this.#run();
  }

  /** The solution, if it is for as many hotspots as there are now. */
  get solution() {
    return this.result?.solution.sections.length === this.#editor.hotspots.length ? this.result.solution : undefined;
  }

  /** @param {number} top The scale that both sides share. @param {Solution} [other] What to compare with. */
  show(top, other) {
    const { state, stats, legend, cut } = this.#parts;
    const hotspots = this.#editor.hotspots.map((hotspot, index) => ({ ...hotspot, section: this.solution?.sections[index] }));
    const solution = this.result?.solution;
    const against = (/** @type {'utilityBpsHz' | 'fairUserBpsHz'} */ name) => solution && other && h('b', { class: solution[name] >= other[name] ? 'better' : 'worse' }, `${change(solution[name], other[name])} vs A`);
    this.element.classList.toggle('stale', !this.result);
    fill(state, this.#solving ? 'Solving…' : hotspots.length === 0 ? 'Click on the plot to add a hotspot' : solution?.stopReason === 'STOP_REASON_DEADLINE' && 'Stopped at the time limit');
    fill(stats,
      stat('Utility', number(solution?.utilityBpsHz, 2), 'bit/s/Hz', against('utilityBpsHz') ?? 'All beams together'),
      stat('Per user', figure(solution?.fairUserBpsHz), 'bit/s/Hz', against('fairUserBpsHz') ?? 'Geometric mean'),
      stat('Upper bound', number(solution?.upperBoundBpsHz, 2), 'bit/s/Hz', solution && h('span', { title: solution.boundNote },
        solution.upperBoundBpsHz ? `${percent(solution.utilityBpsHz / solution.upperBoundBpsHz)} reached${solution.beams.length > 1 ? '; loose' : ''}` : 'None holds')),
      stat('Solved in', figure(solution && 1000 * solution.solveSeconds), 'ms', 'On the server'));

    if (this.result) {
      const { pattern, grid } = this.result;
      if (this.#painted[0] !== pattern || this.#painted[1] !== top) this.#sky.showPattern(pattern, grid, top);
      this.#painted = [pattern, top];
      fill(legend, pattern.beams.map((_, beam) => beamName(beam)), skyScale(top));
      fill(cut, azimuthPlot(pattern, hotspots, top, grid.azimuthToDeg > 90));
    }
    this.#sky.showHotspots(hotspots, this.#handle);
  }
}

/** @param {Design} design @param {import('../api/messages.js').Hotspot[]} hotspots @param {AbortSignal} signal */
async function solve({ rows, columns, beams, method, objective, phaseBits }, hotspots, signal) {
  const radio = { array: { rows, columns }, hardware: phaseBits > 0 ? { phaseBits } : undefined };
  const options = { method: `METHOD_${method.toUpperCase()}`, objective: `OBJECTIVE_${objective.toUpperCase()}`, timeLimit: TIME_LIMIT };
  const { solution } = await call('v1/problems:solve', { body: { problem: { ...radio, beamCount: beams, hotspots }, options, includeBound: true }, signal });
  const grid = skyGrid(hotspots);
  return { solution, grid, pattern: await call('v1/patternCuts', { body: { ...radio, beams: solution.beams, stepDeg: 0.5, grid }, signal }) };
}

/** @param {Design} design @param {(part: Partial<Design>) => void} edit */
function controls(design, edit) {
  /** @param {'rows' | 'columns' | 'beams'} name @param {number} max */
  const whole = (name, max) => {
    /** @type {HTMLInputElement} */
    const input = h('input', {
      type: 'number', min: 1, max, required: true, value: design[name],
      oninput: () => input.validity.valid && edit({ [name]: input.valueAsNumber }),
      onchange: () => input.reportValidity(),
    });
    return input;
  };
  const bits = [...new Set([0, 1, 2, 3, 4, 5, 6, 8, design.phaseBits])].map((each) => [String(each), each ? `${each} bit` : 'Ideal']);
  return h('div', { class: 'fields' },
    field('Rows', whole('rows', 64)), field('Columns', whole('columns', 256)), field('Beams', whole('beams', 16)),
    field('Method', select(METHODS, design.method, (method) => edit({ method }))),
    field('Objective', select(OBJECTIVES, design.objective, (objective) => edit({ objective }))),
    field('Phases', select(bits, String(design.phaseBits), (value) => edit({ phaseBits: Number(value) }))));
}
