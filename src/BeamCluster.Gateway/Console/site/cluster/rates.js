// Turns the servers' running counts into rates, over the last few readings.

import { sum } from '../ui/format.js';

/** @import { ClusterStatus, ServerStatus } from '../api/messages.js' */

const READINGS = 5;

export class Rates {
  /** @type {{ seconds: number, servers: ServerStatus[] }[]} */
  #readings = [];

  /** @param {ClusterStatus} status */
  add({ silos, gateways, readTime }) {
    this.#readings = [...this.#readings, { seconds: Date.parse(readTime) / 1000, servers: [...silos, ...gateways] }].slice(-READINGS);
  }

  /** Per second, or nothing before a second reading. A restarted server counts as a new one. @param {ServerStatus} server @param {(server: ServerStatus) => number} countOf */
  of(server, countOf) {
    const now = this.#readings[this.#readings.length - 1];
    for (const { seconds, servers } of this.#readings.slice(0, -1)) {
      const before = servers.find(({ name, startTime }) => name === server.name && startTime === server.startTime);
      if (before) return Math.max(0, countOf(server) - countOf(before)) / (now.seconds - seconds);
    }
    return undefined;
  }

  /** @param {(server: ServerStatus) => number} countOf */
  total(countOf) {
    if (this.#readings.length < 2) return undefined;
    return sum(this.#readings[this.#readings.length - 1].servers, (server) => this.of(server, countOf) ?? 0);
  }
}
