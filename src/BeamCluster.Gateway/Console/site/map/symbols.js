// How masts, crowds and names are drawn on any map.

import { INK } from '../ui/colours.js';
import { RADIANS, roundLength } from './mercator.js';

const TURN = 2 * Math.PI;

/** A hub, with a stub along a cell's azimuth. @param {CanvasRenderingContext2D} context @param {{ x: number, y: number, azimuthDeg: number }[]} masts @param {number} size */
export function paintMasts(context, masts, size) {
  context.lineCap = 'round';
  for (const [colour, casing] of /** @type {const} */ ([[INK.ground, 1.5], [INK.text, 0]])) {
    Object.assign(context, { strokeStyle: colour, lineWidth: size / 3.5 + 2 * casing });
    for (const { x, y, azimuthDeg } of masts) {
      context.beginPath();
      context.moveTo(x, y);
      context.lineTo(x + size * Math.sin(azimuthDeg * RADIANS), y - size * Math.cos(azimuthDeg * RADIANS));
      context.stroke();
    }
  }
}

/** @param {CanvasRenderingContext2D} context @param {number} x @param {number} y @param {number} radius */
export function paintCrowd(context, x, y, radius) {
  context.beginPath();
  context.arc(x, y, radius, 0, TURN);
  if (radius >= 2) Object.assign(context, { strokeStyle: `${INK.ground}c0`, lineWidth: 2.5 }).stroke();
  context.fillStyle = radius >= 2 ? '#fff' : '#ffffffc0';
  context.fill();
}

/** @param {CanvasRenderingContext2D} context @param {string} text @param {number} x @param {number} y */
export function paintName(context, text, x, y) {
  Object.assign(context, { font: '500 11px Inter, sans-serif', textAlign: 'center', textBaseline: 'middle', lineJoin: 'round', lineWidth: 3 });
  Object.assign(context, { strokeStyle: `${INK.ground}d0`, fillStyle: INK.text });
  context.strokeText(text, x, y);
  context.fillText(text, x, y);
}

/**
 * The users that a circle of full size stands for: a round figure near the largest crowd's. It is kept while it will do, so that
 * the circles do not all change size when one crowd does.
 * @param {{ users: number }[]} crowds @param {number} former
 */
export function referenceUsers(crowds, former) {
  const most = crowds.reduce((largest, { users }) => Math.max(largest, users), 1);
  return most > former / 2 && most < 3 * former ? former : roundLength(Math.max(1, 1.2 * most));
}
