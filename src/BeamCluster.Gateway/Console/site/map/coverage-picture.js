// Turns a coarse coverage map into a picture with smooth outlines.

import { CELL_COLOURS, channelsOf, INK } from '../ui/colours.js';

/** @import { CoverageMap } from '../api/messages.js' */

const PIXELS_PER_SAMPLE = 5;

/** The brightness of a pixel by how clearly its cell wins there. */
const SHADES = [0.4, 0.55, 0.75, 0.92, 1];

/** Under this, a cell is the best server of nobody. */
export const USABLE_SINR_DB = -10;

/** Bands of SINR, as on a contour map. @param {HTMLCanvasElement} canvas @param {CoverageMap} map @param {import('../ui/colours.js').SinrScale} scale */
export function paintSinr(canvas, map, { edgesDb, colours }) {
  const packed = colours.map((colour) => pack(colour));
  const stepDb = edgesDb[1] - edgesDb[0];
  paint(canvas, map, (corner, right, down) => {
    const band = Math.floor((between(map.sinrDb, corner, map.width, right, down) - edgesDb[0]) / stepDb) + 1;
    return packed[Math.max(0, Math.min(packed.length - 1, band))];
  });
}

/** @param {HTMLCanvasElement} canvas @param {CoverageMap} map @param {Map<string, number>} colourById Kept from picture to picture, so that cells keep their colours. */
export function paintBestServers(canvas, map, colourById) {
  const palette = CELL_COLOURS.map((colour) => SHADES.map((shade) => pack(colour, shade)));
  const [packed, ground] = [colourCells(map, colourById).map((colour) => palette[colour]), pack(INK.ground)];
  const { bestCells, width } = map;
  paint(canvas, map, (corner, right, down) => {
    if (between(map.sinrDb, corner, width, right, down) < USABLE_SINR_DB) return ground;
    const [a, b, c, d] = [bestCells[corner], bestCells[corner + 1], bestCells[corner + width], bestCells[corner + width + 1]];
    if (a === b && a === c && a === d) return packed[a]?.[SHADES.length - 1] ?? ground;

    // The four samples vote by nearness, which rounds the steps of a border. A close vote draws it, for eyes that confuse the colours.
    const votesOf = (/** @type {number} */ cell) => (1 - down) * (+(a === cell) * (1 - right) + +(b === cell) * right) + down * (+(c === cell) * (1 - right) + +(d === cell) * right);
    const most = Math.max(votesOf(a), votesOf(b), votesOf(c), votesOf(d));
    const winner = votesOf(a) === most ? a : votesOf(b) === most ? b : votesOf(c) === most ? c : d;
    return packed[winner]?.[Math.max(0, Math.min(SHADES.length - 1, Math.floor(12 * (most - 0.5))))] ?? ground;
  });
}

/** Gives each cell the colour that it shares least border with. @param {CoverageMap} map @param {Map<string, number>} colourById */
function colourCells({ bestCells, cellIds, width }, colourById) {
  /** @type {number[][]} */
  const borders = cellIds.map(() => []);
  bestCells.forEach((cell, at) => {
    for (const other of [bestCells[at + 1], bestCells[at + width]]) {
      if (!(cell >= 0 && other >= 0) || other === cell) continue;
      borders[cell].push(other);
      borders[other].push(cell);
    }
  });
  return cellIds.map((id, cell) => {
    if (!colourById.has(id)) {
      const shared = CELL_COLOURS.map((_, colour) => borders[cell].filter((other) => colourById.get(cellIds[other]) === colour).length);
      colourById.set(id, shared.indexOf(Math.min(...shared)));
    }
    return colourById.get(id) ?? 0;
  });
}

/**
 * @param {HTMLCanvasElement} canvas @param {CoverageMap} map
 * @param {(corner: number, right: number, down: number) => number} colourAt From a sample, and the shares of the way to the next ones.
 */
function paint(canvas, { width, height }, colourAt) {
  const image = new ImageData(width * PIXELS_PER_SAMPLE, height * PIXELS_PER_SAMPLE);
  const pixels = new Uint32Array(image.data.buffer);
  const place = (/** @type {number} */ pixel, /** @type {number} */ samples) => Math.max(0, Math.min(samples - 1.001, (pixel + 0.5) / PIXELS_PER_SAMPLE - 0.5));
  for (let y = 0, at = 0; y < image.height; y++) {
    const row = place(y, height);
    for (let x = 0, columns = image.width; x < columns; x++) {
      const column = place(x, width);
      pixels[at++] = colourAt((row | 0) * width + (column | 0), column - (column | 0), row - (row | 0));
    }
  }
  Object.assign(canvas, { width: image.width, height: image.height }).getContext('2d')?.putImageData(image, 0, 0);
}

/** @param {number[]} values @param {number} corner @param {number} width @param {number} right @param {number} down */
function between(values, corner, width, right, down) {
  return (1 - down) * ((1 - right) * values[corner] + right * values[corner + 1])
    + down * ((1 - right) * values[corner + width] + right * values[corner + width + 1]);
}

/** @param {string} colour */
function pack(colour, brightness = 1) {
  return new Int32Array(Uint8Array.of(...channelsOf(colour).map((channel) => channel * brightness), 255).buffer)[0];
}
