// Colours that stay apart with any colour blindness: categories after Okabe and Ito, and scales that rise in lightness.

export const INK = { text: '#e8edf5', muted: '#9aa8bd', line: '#263248', ground: '#0a0f19', passive: '#7f8ca3', gain: '#3ddbaa' };

const BEAMS = ['#ffb23e', '#5cc8ff', '#f58fc6', '#3ddbaa', '#f4ea62', '#ff7a45', '#9aa5ff', '#e8edf5'];

/** @param {number} beam From 0. */
export const beamColour = (beam) => BEAMS[beam % BEAMS.length];

/** @type {Record<string, string>} */
export const MODE_COLOURS = { WEIGHTS_MODE_OPTIMIZED: BEAMS[1], WEIGHTS_MODE_PINNED: BEAMS[0], WEIGHTS_MODE_IDLE: INK.passive };

/** Dim, so that beams stand out on them. */
export const CELL_COLOURS = ['#1b3856', '#47381e', '#18433c', '#452b45', '#343a48', '#2d2c5c', '#4f2d27', '#3a4423'];

/** @typedef {{ edgesDb: number[], colours: string[] }} SinrScale One colour more than edges. */

const edgesDb = [-5, 0, 5, 10, 15, 20, 25];

/** For a map that is the subject: viridis. @type {SinrScale} */
export const VIVID_SINR = { edgesDb, colours: ['#2a0a3d', '#46327e', '#365c8d', '#277f8e', '#1fa187', '#4ac16d', '#a0da39', '#fde725'] };

/** For a map under beams. @type {SinrScale} */
export const CALM_SINR = { edgesDb, colours: ['#0a0f19', '#0f1524', '#161c33', '#1e2543', '#282e56', '#35396a', '#454580', '#585397'] };

/** @param {string} colour Like #rrggbb. */
export const channelsOf = (colour) => [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16));
