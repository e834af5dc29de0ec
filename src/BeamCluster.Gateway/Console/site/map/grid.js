// Squares as long as the scale bar, fixed to the ground, so that a map without tiles still shows distance and movement.

import { roundLength } from './mercator.js';

/** @import { Viewport } from './mercator.js' */

const LONGEST_STEP_PX = 150;

/** @param {number} pixelsPerMetre */
export const gridStepM = (pixelsPerMetre) => roundLength(LONGEST_STEP_PX / pixelsPerMetre);

/** @param {CanvasRenderingContext2D} context @param {Viewport} view @param {{ x: number, y: number }} origin A crossing, in world units. */
export function paintGrid(context, view, origin) {
  const step = gridStepM(view.pixelsPerMetre) * view.pixelsPerMetre;
  context.fillStyle = '#9db4dd1c';
  for (let x = view.screenX(origin.x) % step; x < view.width; x += step) context.fillRect(Math.round(x), 0, 1, view.height);
  for (let y = view.screenY(origin.y) % step; y < view.height; y += step) context.fillRect(0, Math.round(y), view.width, 1);
}
