// A client that shares no code with BeamCluster. It makes a cell, streams a crowd, moves it, and prints for each place the share
// of full array gain that the watched weights give there, summed from the elements' positions in east, north and up.
// Usage: node follow-crowd.js SERVER
import { promisify } from 'node:util';
import { connect } from '../../../examples/javascript/api.js';

const cell = {
  cellId: 'outside', latitude: 52, longitude: 21, azimuthDeg: 300, heightM: 40, tiltDeg: 8, beamCount: 1,
  array: { rows: 4, columns: 12 },
};
const radians = Math.PI / 180;

/** @param {number} bearingDeg @param {number} distanceM @param {number} [upM] */
const towards = (bearingDeg, distanceM, upM = 0) =>
  [distanceM * Math.sin(bearingDeg * radians), distanceM * Math.cos(bearingDeg * radians), upM];

/** @param {import('../../../examples/javascript/api.js').Beam} beam @param {number[]} place Metres from the foot of the mast. */
function shareOfFullGain(beam, [east, north]) {
  const ray = [east, north, 1.5 - cell.heightM];
  // Someone who faces the panel has its left side on their right. Tilting it down leans its top forwards.
  const along = towards(cell.azimuthDeg - 90, 1);
  const upwards = towards(cell.azimuthDeg, Math.sin(cell.tiltDeg * radians), Math.cos(cell.tiltDeg * radians));
  let [re, im] = [0, 0];
  beam.re.forEach((_, m) => {
    const wavelengths = along.map((_, axis) => 0.5 * ((m % 12) * along[axis] + Math.floor(m / 12) * upwards[axis]));
    const phase = (2 * Math.PI * wavelengths.reduce((sum, part, axis) => sum + part * ray[axis], 0)) / Math.hypot(...ray);
    re += beam.re[m] * Math.cos(phase) - beam.im[m] * Math.sin(phase);
    im += beam.re[m] * Math.sin(phase) + beam.im[m] * Math.cos(phase);
  });
  return (re * re + im * im) / beam.re.length;
}

/** @param {number[]} place A crowd of 81 phones within 6 m of here. At 52 degrees north, a degree is 111,267 m north and 68,678 m east. */
const crowdAt = ([east, north]) => Array.from({ length: 81 }, (_, phone) => ({
  ueId: `phone-${phone}`,
  latitude: cell.latitude + (north + (phone % 9) - 4) / 111267,
  longitude: cell.longitude + (east + Math.floor(phone / 9) - 4) / 68678,
}));

const server = process.argv[2];
const [cells, demand, weights] = [connect('CellService', server), connect('DemandService', server), connect('WeightsService', server)];
await promisify(cells.UpdateCell.bind(cells))({ cell });
const watch = weights.WatchWeights({ cellIds: [cell.cellId] })[Symbol.asyncIterator]();
const reports = demand.StreamReports();
const acknowledgements = reports[Symbol.asyncIterator]();

// One place is left of boresight and far, the other right of it and steeply below, so a wrong sign on either axis shows.
const places = [towards(270, 450), towards(325, 90)];
/** @param {number} [acceptedCount] */
async function printNextRevision(acceptedCount) {
  const { revision, mode, beams } = (await watch.next()).value.weights;
  console.log(JSON.stringify({ revision, mode, acceptedCount, shares: places.map((place) => shareOfFullGain(beams[0], place)) }));
}

await printNextRevision();
for (const [index, place] of places.entries()) {
  reports.write({ batch: { source: 'follow-crowd', sequence: index + 1, reports: crowdAt(place) } });
  await printNextRevision((await acknowledgements.next()).value.acknowledgement.acceptedCount);
}
process.exit(0);
