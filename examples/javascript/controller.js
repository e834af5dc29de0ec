// Stands in for the controller of a radio with 48 antennas: it takes each new revision, or says why it cannot.
// Usage: node controller.js [SERVER] [CELL]
import { setTimeout as sleep } from 'node:timers/promises';
import { connect, headers, mayPass } from './api.js';

const service = connect('WeightsService', process.argv[2] ?? 'http://127.0.0.1:5080');
const cellId = process.argv[3] ?? 'north-1';

// Zero says that the radio holds nothing yet. While the server is away, it keeps what it has.
let appliedRevision = 0;

for (;;) {
  const stream = service.ControlWeights(headers());
  stream.write({ controllerId: 'example-javascript', cellId, appliedRevision });
  try {
    for await (const { weights } of /** @type {AsyncIterable<{ weights?: import('./api.js').Weights }>} */ (stream)) {
      if (!weights) continue;
      if (weights.beams[0].re.length !== 48) {
        stream.write({ cellId, appliedRevision, rejectedRevision: weights.revision, rejectionReason: 'this radio has 48 antennas' });
        continue;
      }

      // A real controller writes each beam's re and im, or its phaseCodes and gainCodes, to the radio here.
      appliedRevision = weights.revision;
      console.log(`applied revision ${appliedRevision} of ${cellId}`);
      stream.write({ cellId, appliedRevision });
    }
  } catch (error) {
    if (!mayPass(error)) throw error;
    console.error(`reconnecting: ${error}`);
  }
  await sleep(500);
}
