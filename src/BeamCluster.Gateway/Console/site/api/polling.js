// Keeps a view fresh without loading the server: a hidden tab asks nothing, and a slow answer is asked for less often.

import { ApiError, connection, stream } from './client.js';

const REST_PER_WORK = 3;
const LONGEST_REST_MS = 120_000;
const RETRY_MS = 2000;

/**
 * Runs `read` now and then again and again, one at a time, until the signal ends.
 * @param {AbortSignal} signal
 * @param {number} everyMs Infinity runs it only when asked, and after a lost connection.
 * @param {() => Promise<unknown>} read
 * @param {(error: ApiError) => void} [failed]
 * @returns {() => void} Asks for a run as soon as none is in flight.
 */
export function poll(signal, everyMs, read, failed = () => {}) {
  let wanted = false;
  let wake = () => {};
  signal.addEventListener('abort', () => wake());

  async function run() {
    const start = performance.now();
    try {
      await read();
      return Math.max(everyMs, Math.min(REST_PER_WORK * (performance.now() - start), LONGEST_REST_MS));
    } catch (error) {
      if (signal.aborted) return 0;
      if (!(error instanceof ApiError)) reportError(error);
      else failed(error);
      return error instanceof ApiError && error.code < 0 ? RETRY_MS : Math.max(everyMs, RETRY_MS);
    }
  }

  queueMicrotask(async () => {
    while (!signal.aborted) {
      wanted = false;
      const restMs = await run();
      if (!wanted && !signal.aborted) {
        await new Promise((resolve) => {
          const timer = Number.isFinite(restMs) ? setTimeout(resolve, restMs) : undefined;
          wake = () => resolve(clearTimeout(timer));
        });
      }
      await untilVisible();
    }
  });

  const refresh = () => {
    wanted = true;
    wake();
  };
  connection.addEventListener('restored', refresh, { signal });
  return refresh;
}

/**
 * Keeps a server stream open while the tab is visible. A browser has only six connections to one server for all its tabs.
 * @param {AbortSignal} signal @param {string} path @param {object} query @param {(message: any) => void} heard
 */
export function follow(signal, path, query, heard) {
  let hidden = new AbortController();
  document.addEventListener('visibilitychange', () => (document.hidden ? hidden.abort() : reopen()), { signal });
  const reopen = poll(signal, RETRY_MS, async () => {
    hidden = new AbortController();
    try {
      for await (const message of stream(path, { query, signal: AbortSignal.any([signal, hidden.signal]) })) heard(message);
    } catch (error) {
      if (!hidden.signal.aborted) throw error;
    }
    // As a failure, it is tried again soon, however long it was open.
    throw new ApiError(0, 'The stream ended.');
  });
}

async function untilVisible() {
  while (document.hidden) await new Promise((resolve) => document.addEventListener('visibilitychange', resolve, { once: true }));
}
