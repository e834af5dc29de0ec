// Clients built from the .proto files, for the examples beside this file.
import { fileURLToPath } from 'node:url';
import grpc from '@grpc/grpc-js';
import { loadSync } from '@grpc/proto-loader';

const definitions = loadSync(
  ['cell', 'demand', 'weights'].map((name) => `beamcluster/v1/${name}_service.proto`),
  { includeDirs: [fileURLToPath(new URL('../../protos', import.meta.url))], longs: Number, enums: String, defaults: true },
);

/** @typedef {{ re: number[], im: number[] }} Beam */
/** @typedef {{ cellId: string, revision: number, mode: string, beams: Beam[] }} Weights */

/**
 * @param {'CellService' | 'DemandService' | 'WeightsService'} service
 * @param {string} server An address like http://127.0.0.1:5080.
 * @returns A client with a method for each of the service's calls.
 */
export function connect(service, server) {
  const { protocol, host } = new URL(server);
  const methods = /** @type {grpc.ServiceDefinition} */ (definitions[`beamcluster.v1.${service}`]);
  const Client = grpc.makeClientConstructor(methods, service);
  const credentials = protocol === 'https:' ? grpc.credentials.createSsl() : grpc.credentials.createInsecure();
  return new Client(host, credentials, { 'grpc.max_reconnect_backoff_ms': 2000 });
}

/** The headers of a call. A server on loopback needs no token. */
export function headers() {
  const metadata = new grpc.Metadata();
  if (process.env.BEAMCLUSTER_TOKEN) metadata.set('authorization', `Bearer ${process.env.BEAMCLUSTER_TOKEN}`);
  return metadata;
}

/** @param {unknown} error Whether the server is only away or busy, so that the call is worth repeating. */
export function mayPass(error) {
  const { code } = /** @type {grpc.ServiceError} */ (error);
  return code === grpc.status.UNAVAILABLE || code === grpc.status.RESOURCE_EXHAUSTED;
}
