// The live cells as the map and the list know them. All are read now and then; those in view each second, with their beams.

import { call } from '../api/client.js';
import { EQUATOR_M, RADIANS, worldX, worldY } from '../map/mercator.js';

/** @import { Area, CellSummary, Footprint } from '../api/messages.js' */

/** With more cells in view than this, their beams would be too small to read. It is also the API's limit. */
export const MOST_DETAILED = 250;

const SAME_SITE_M = 30;
const REST_PER_CELL_MS = 3;
const BY_NAME = new Intl.Collator('en', { numeric: true });

export class LiveCell {
  /** @type {CellSummary['hotspots']} */
  hotspots = [];
  /** @type {Footprint | undefined} */
  footprint;
  /** @type {number | undefined} */
  spacingM;

  /** @param {CellSummary} summary */
  constructor(summary) {
    this.summary = summary;
    this.id = summary.cellId;
    this.x = worldX(summary.longitude);
    this.y = worldY(summary.latitude);
    this.east = Math.sin(summary.azimuthDeg * RADIANS);
    this.north = Math.cos(summary.azimuthDeg * RADIANS);
  }
}

export class LiveCells {
  /** @type {LiveCell[]} */
  all = [];
  /** @type {Map<string, LiveCell>} */
  byId = new Map();
  #dueMs = 0;

  /** Reading a cell wakes it, so a large network is read less often: 10,000 cells every half minute. @param {AbortSignal} signal */
  async readAllIfDue(signal) {
    if (performance.now() < this.#dueMs) return false;
    const all = (await list({ view: 'CELL_VIEW_SUMMARY' }, signal)).map((summary) => this.#merge(summary));
    if (all.length !== this.all.length || all.some((cell) => cell !== this.byId.get(cell.id))) {
      for (const cell of all) cell.spacingM = undefined;
      this.all = all.sort((a, b) => BY_NAME.compare(a.id, b.id));
      this.byId = new Map(all.map((cell) => [cell.id, cell]));
    }
    this.#dueMs = performance.now() + REST_PER_CELL_MS * all.length;
    return true;
  }

  /** Reads the hotspots of the cells in an area, and the beams of those that have new ones. @param {Area} area @param {AbortSignal} signal */
  async readDetails(area, signal) {
    const stale = [];
    for (const summary of await list({ view: 'CELL_VIEW_HOTSPOTS', area }, signal)) {
      const cell = this.#merge(summary);
      cell.hotspots = summary.hotspots;
      if (this.byId.get(cell.id) === cell && cell.footprint?.revision !== summary.revision) stale.push(cell);
    }
    if (stale.length === 0) return;

    // The oldest first, since the server may answer only for the first ones.
    const behind = (/** @type {LiveCell} */ cell) => cell.summary.revision - (cell.footprint?.revision ?? -1e9);
    const cellIds = stale.sort((a, b) => behind(b) - behind(a)).slice(0, MOST_DETAILED).map(({ id }) => id);
    /** @type {{ footprints: Footprint[] }} */
    const { footprints } = await call('v1/beamFootprints', { body: { cellIds }, signal });
    for (const footprint of footprints) Object.assign(this.byId.get(footprint.cellId) ?? {}, { footprint });
  }

  /** The mean distance to the three nearest other sites, or Infinity without any. @param {LiveCell} cell */
  spacingOf(cell) {
    if (cell.spacingM !== undefined) return cell.spacingM;
    const metres = EQUATOR_M * Math.cos(cell.summary.latitude * RADIANS);
    /** @type {{ other: LiveCell, distanceM: number }[]} */
    let nearest = [];
    const apartM = (/** @type {LiveCell} */ a, /** @type {LiveCell} */ b) => metres * Math.sqrt((a.x - b.x) ** 2 + (a.y - b.y) ** 2);
    for (const other of this.all) {
      const distanceM = apartM(cell, other);
      if (distanceM < SAME_SITE_M || distanceM >= (nearest[2]?.distanceM ?? Infinity)) continue;
      if (nearest.some((site) => apartM(site.other, other) < SAME_SITE_M)) continue;
      nearest = [...nearest, { other, distanceM }].sort((a, b) => a.distanceM - b.distanceM).slice(0, 3);
    }
    return (cell.spacingM = nearest.reduce((total, { distanceM }) => total + distanceM, 0) / nearest.length || Infinity);
  }

  /** A cell that was moved or turned counts as a new one. @param {CellSummary} summary */
  #merge(summary) {
    const known = this.byId.get(summary.cellId);
    const same = known && known.summary.latitude === summary.latitude && known.summary.longitude === summary.longitude && known.summary.azimuthDeg === summary.azimuthDeg;
    return same ? Object.assign(known, { summary }) : new LiveCell(summary);
  }
}

/** @param {object} query @param {AbortSignal} signal */
async function list(query, signal) {
  /** @type {CellSummary[]} */
  const summaries = [];
  let pageToken = '';
  do {
    const page = await call('v1/cells', { query: { ...query, pageSize: 2500, pageToken }, signal });
    summaries.push(...page.summaries);
    pageToken = page.nextPageToken;
  } while (pageToken);
  return summaries;
}
