// A pattern's cut as a polar plot, with the hotspots on its rim.

import { RADIANS } from '../map/mercator.js';
import { beamColour } from '../ui/colours.js';
import { svg } from '../ui/dom.js';
import { count, degrees, number } from '../ui/format.js';

/** @import { Hotspot, PatternCuts } from '../api/messages.js' */

const RANGE_DB = 30;

/**
 * Where the centre is, how far the dial reaches either way, and where an angle points on the screen.
 * @typedef {{ box: string, x: number, y: number, radius: number, spanDeg: number, towards: (angle: number) => number[] }} Dial
 */

const upwards = (/** @type {number} */ angle) => [Math.sin(angle * RADIANS), -Math.cos(angle * RADIANS)];

/** @type {Record<string, Dial>} */
const DIALS = {
  front: { box: '-6 0 572 290', x: 280, y: 266, radius: 232, spanDeg: 90, towards: upwards },
  around: { box: '0 0 360 320', x: 180, y: 160, radius: 128, spanDeg: 180, towards: upwards },
  side: { box: '0 0 250 320', x: 62, y: 160, radius: 132, spanDeg: 90, towards: (angle) => upwards(90 - angle) },
};

/** The top of a scale that holds every peak. @param {(PatternCuts | undefined)[]} patterns */
export const topDbi = (...patterns) => 5 * Math.ceil(Math.max(-60, ...patterns.flatMap((each) => each?.beams.map((beam) => beam.peakGainDbi) ?? [])) / 5);

/** Seen from above, with boresight up. @param {PatternCuts} pattern @param {Hotspot[]} hotspots @param {number} top @param {boolean} allRound */
export const azimuthPlot = (pattern, hotspots, top, allRound) => plot('Azimuth', allRound ? DIALS.around : DIALS.front, top, hotspots, (hotspot) => hotspot.azimuthDeg,
  pattern.beams.map((beam) => beam.azimuthCutDbi.map((gain, at) => [at * pattern.stepDeg - 180, gain])));

/** Seen from the side, with boresight to the right. @param {PatternCuts} pattern @param {Hotspot[]} hotspots @param {number} top */
export const elevationPlot = (pattern, hotspots, top) => plot('Elevation', DIALS.side, top, hotspots, (hotspot) => hotspot.elevationDeg,
  pattern.beams.map((beam) => beam.elevationCutDbi.map((gain, at) => [at * pattern.stepDeg - 90, gain])));

/**
 * @param {string} name @param {Dial} dial @param {number} top @param {Hotspot[]} hotspots @param {(hotspot: Hotspot) => number} angleOf
 * @param {number[][][]} cuts For each beam, angles and gains.
 */
function plot(name, dial, top, hotspots, angleOf, cuts) {
  const { radius, spanDeg } = dial;
  const point = (/** @type {number} */ angle, /** @type {number} */ out) => dial.towards(angle).map((along, axis) => +((axis ? dial.y : dial.x) + out * along).toFixed(1));
  const outOf = (/** @type {number} */ gain) => radius * Math.max(0, 1 - (top - gain) / RANGE_DB);
  const every = (/** @type {number} */ step) => Array.from({ length: (2 * spanDeg) / step + 1 }, (_, at) => at * step - spanDeg);
  const arc = (/** @type {number} */ out) => `M${every(3).map((angle) => point(angle, out)).join('L')}`;
  const label = (/** @type {number[]} */ [x, y], /** @type {string} */ text, anchor = 'middle') => svg('text', { x, y, 'text-anchor': anchor, 'dominant-baseline': 'central' }, text);
  const mostUsers = Math.max(...hotspots.map(({ users }) => users));
  const rings = [0, 10, 20].map((down) => top - down);
  const ringLabel = (/** @type {number} */ gain) => {
    const text = number(gain) + (gain === top ? ' dBi' : '');
    if (dial === DIALS.side) return label([dial.x - 7, dial.y - outOf(gain)], text, 'end');
    return dial === DIALS.front ? label([dial.x + outOf(gain), dial.y + 16], text) : label([dial.x + 4, dial.y + outOf(gain) - 9], text, 'start');
  };

  return svg('svg', { class: dial === DIALS.front ? 'plot wide' : 'plot', viewBox: dial.box, role: 'img', 'aria-label': `${name} pattern, in dBi` },
    svg('path', { class: 'dial', d: `${arc(radius)}Z` }),
    svg('path', { class: 'rule', d: [...rings.slice(1).map((gain) => arc(outOf(gain))), ...every(30).map((angle) => `M${point(0, 0)}L${point(angle, radius)}`)].join('') }),
    every(30).filter((angle) => angle > -180).map((angle) => label(point(angle, radius + 24 - (dial === DIALS.side ? 5 : 0)), degrees(angle))),
    cuts.map((cut, beam) => svg('path', {
      class: 'lobe', style: { '--colour': beamColour(beam) },
      d: `M${point(0, 0)}${cut.filter(([angle]) => Math.abs(angle) <= spanDeg).map(([angle, gain]) => `L${point(angle, outOf(gain))}`).join('')}Z`,
    })),
    rings.map(ringLabel),
    hotspots.toSorted((a, b) => b.users - a.users).map((hotspot) => {
      const [cx, cy] = point(angleOf(hotspot), radius);
      return svg('g', { style: { '--colour': beamColour(hotspot.section ?? 0) } },
        hotspot.users > mostUsers / 4 && svg('path', { class: 'sightline', d: `M${point(0, 0)}L${cx},${cy}` }),
        svg('circle', { class: 'crowd', cx, cy, r: (2 + (radius / 38) * Math.sqrt(hotspot.users / mostUsers)).toFixed(1) },
          svg('title', {}, `${count(hotspot.users, 'user')} at ${degrees(angleOf(hotspot), 1)}`)));
    }));
}
