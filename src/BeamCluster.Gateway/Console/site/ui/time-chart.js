// Lines against the time of day, with a legend that reads out the values under the pointer.

import uPlot from '../vendor/uplot/uPlot.esm.js';
import { INK } from './colours.js';
import { fill, h, onResize } from './dom.js';
import { swatch } from './figures.js';
import { clock, figure, number } from './format.js';

const FONT = '11px Inter, sans-serif';
const LEAST_SPAN_S = 60;

/** @typedef {{ label: string, colour: string, dashed?: boolean, filled?: boolean }} Line */

export class TimeChart {
  /** @type {(number | null)[][]} Each a time in seconds, and a value for each line. */
  #samples = [];
  #plot;

  /** @param {{ title: string, unit: string, lines: Line[], height: number, most?: number }} options @param {AbortSignal} signal */
  constructor({ title, unit, lines, height, most = 600 }, signal) {
    const frame = h('div', { class: 'time-plot', role: 'img', 'aria-label': `${title} over time, in ${unit}`, style: { height: `${height}px` } });
    const legend = h('div', { class: 'legend' });
    this.element = h('div', {}, frame, legend);
    this.most = most;

    const readOut = (/** @type {uPlot} */ plot) => {
      const at = plot.cursor.idx ?? plot.data[0].length - 1;
      fill(legend, lines.map(({ label, colour }, line) => swatch(colour, `${label} ${figure(plot.data[line + 1][at] ?? undefined)}`)),
        h('span', { class: 'end' }, unit, typeof plot.cursor.idx === 'number' && ` at ${clock(1000 * plot.data[0][at])}`));
    };
    const axis = { stroke: INK.muted, font: FONT, ticks: { show: false } };
    this.#plot = new uPlot({
      width: 300,
      height,
      padding: [8, 24, 0, 0],
      legend: { show: false },
      cursor: { y: false, drag: { x: false, y: false } },
      scales: {
        x: { range: (_, least, greatest) => [Math.min(least, greatest - LEAST_SPAN_S), greatest] },
        y: { range: (_, __, greatest) => [0, 1.1 * greatest || 1] },
      },
      axes: [
        { ...axis, size: 24, space: 84, grid: { show: false }, values: (_, ticks) => ticks.map((tick) => clock(1000 * tick)) },
        { ...axis, size: 50, space: 28, grid: { stroke: INK.line, width: 1 }, values: (_, ticks, __, ___, step) => ticks.map((tick) => number(tick, decimalsOf(step))) },
      ],
      series: [{}, ...lines.map(({ colour, dashed, filled }) => ({
        stroke: colour, width: 1.75, dash: dashed ? [5, 4] : [], fill: filled ? `${colour}1f` : undefined, points: { show: false },
      }))],
      hooks: { setData: [readOut], setCursor: [readOut] },
    }, [[], ...lines.map(() => [])], frame);
    onResize(frame, signal, () => frame.clientWidth > 0 && this.#plot.setSize({ width: frame.clientWidth, height }));
    signal.addEventListener('abort', () => this.#plot.destroy());
  }

  /** Adds samples that are newer than the last. @param {[time: string | number, ...values: (number | undefined)[]][]} samples */
  add(...samples) {
    for (const [time, ...values] of samples) {
      const seconds = new Date(time).getTime() / 1000;
      if (seconds > (this.#samples.at(-1)?.[0] ?? 0)) this.#samples.push([seconds, ...values.map((value) => value ?? null)]);
    }
    this.#samples = this.#samples.slice(-this.most);
    this.#plot.setData(/** @type {uPlot.AlignedData} */ (this.#plot.series.map((_, column) => this.#samples.map((sample) => sample[column]))));
  }
}

/** @param {number} step */
const decimalsOf = (step) => (String(step).split('.')[1] ?? '').length;
