// Reports a simulated crowd that walks east, 300 m north of the masts in examples/sites.csv.
// Usage: node feeder.js [SERVER]
import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { connect, headers, mayPass } from './api.js';

const demand = connect('DemandService', process.argv[2] ?? 'http://127.0.0.1:5080');
const sendReports = promisify(demand.SendReports.bind(demand));

// With a source and a rising sequence, a batch that is sent twice counts once.
const source = randomUUID();
for (let sequence = 1; sequence <= 10; ) {
  const reports = Array.from({ length: 60 }, (_, phone) => ({
    ueId: `phone-${phone}`,
    latitude: 48.8627 + phone * 2e-6,
    longitude: 2.338 + (sequence - 1) * 0.0004,
  }));
  try {
    const { acknowledgement } = await sendReports({ batch: { source, sequence, reports } }, headers());
    console.log(`stored up to batch ${sequence++}: ${acknowledgement.acceptedCount} reports`);
    for (const skip of acknowledgement.skipped) console.log(`skipped ${skip.count}: ${skip.likelyCause}`);
  } catch (error) {
    if (!mayPass(error)) throw error;
    console.error(`sending again: ${error}`);
  }
  await sleep(200);
}
demand.close();
