// Web Mercator in plain numbers, so that ten thousand cells can be drawn without an object for each.

/** @import { Area } from '../api/messages.js' */
/** @import * as L from '../vendor/leaflet/leaflet-src.esm.js' */

export const EQUATOR_M = 40_075_017;
export const RADIANS = Math.PI / 180;

/** From 0 at the antimeridian to 1 after a turn eastwards. @param {number} longitude */
export const worldX = (longitude) => longitude / 360 + 0.5;

/** From 0 in the north to 1 in the south. @param {number} latitude */
export const worldY = (latitude) => 0.5 - Math.asinh(Math.tan(Math.max(-85.05, Math.min(85.05, latitude)) * RADIANS)) / (2 * Math.PI);

/** @param {number} longitude */
export const wrap = (longitude) => longitude - 360 * Math.round(longitude / 360);

/** What a map shows at one moment. */
export class Viewport {
  /** @param {L.Map} map */
  constructor(map) {
    const [centre, size] = [map.getCenter(), map.getSize()];
    this.width = size.x;
    this.height = size.y;
    this.scale = 256 * 2 ** map.getZoom();
    this.centreX = worldX(centre.lng);
    this.centreY = worldY(centre.lat);
    this.pixelsPerMetre = this.scale / (EQUATOR_M * Math.cos(centre.lat * RADIANS));
  }

  /** Of the copy of the world that is nearest the centre. @param {number} x */
  screenX(x) {
    const east = x - this.centreX;
    return (east - Math.round(east)) * this.scale + this.width / 2;
  }

  /** @param {number} y */
  screenY(y) {
    return (y - this.centreY) * this.scale + this.height / 2;
  }

  /** @param {number} x @param {number} y @param {number} margin All in pixels. */
  holds(x, y, margin) {
    return x > -margin && y > -margin && x < this.width + margin && y < this.height + margin;
  }

  /** The ground that is shown, and so many pixels around it. @returns {Area} */
  area(margin = 0) {
    const latitude = (/** @type {number} */ down) => Math.atan(Math.sinh(2 * Math.PI * (0.5 - Math.max(0, Math.min(1, this.centreY + down / this.scale))))) / RADIANS;
    const [longitude, reach] = [360 * (this.centreX - 0.5), Math.min(179.9, (360 * (this.width / 2 + margin)) / this.scale)];
    return {
      southDeg: latitude(this.height / 2 + margin), westDeg: wrap(longitude - reach),
      northDeg: latitude(-this.height / 2 - margin), eastDeg: wrap(longitude + reach),
    };
  }
}

/** The longest of 1, 2 or 5 times a power of ten that is at most a length. @param {number} length */
export function roundLength(length) {
  const power = 10 ** Math.floor(Math.log10(length));
  return power * ([5, 2].find((digit) => digit * power <= length) ?? 1);
}
