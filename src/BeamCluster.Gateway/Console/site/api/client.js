// Calls the public JSON API, and tells the frame when the server is lost or the token is refused.

const TOKEN_KEY = 'beamcluster.token';

/** The gRPC status codes that the console tells apart. `unreachable` is its own: no answer came. */
export const Code = { unreachable: -1, invalid: 3, notFound: 5, denied: 7, precondition: 9, aborted: 10, signedOut: 16 };

/** Fires `reached` or `lost` with each call, `restored` when the server is back, and `refused` when the token no longer counts. */
export const connection = new EventTarget();

export class ApiError extends Error {
  /** @param {number} code @param {string} message */
  constructor(code, message) {
    super(message);
    this.code = code;
  }
}

/** @param {unknown} error @param {number} code */
export const hasCode = (error, code) => error instanceof ApiError && error.code === code;

/** Keeps a token for this tab only. @param {string | null} secret */
export function setToken(secret) {
  if (secret) sessionStorage.setItem(TOKEN_KEY, secret);
  else sessionStorage.removeItem(TOKEN_KEY);
}

/** @param {string} cellId */
export const cellPath = (cellId) => `v1/cells/${encodeURIComponent(cellId)}`;

/**
 * @typedef {object} Call
 * @property {string} [method] Default: POST with a body, GET without.
 * @property {object} [query] Nested objects become dotted names.
 * @property {object} [body]
 * @property {AbortSignal} [signal]
 */

/** Makes one call. The caller names the answer's type. @param {string} path @param {Call} [options] @returns {Promise<any>} */
export async function call(path, options = {}) {
  const response = await send(path, options);
  return overNetwork(response.json(), options.signal);
}

/**
 * Yields the messages of a server stream, which come one to a line. A stream that is cut just ends, since a proxy may cut an idle one.
 * @param {string} path @param {Call} options
 */
export async function* stream(path, options) {
  const { body } = await send(path, options);
  if (!body) return;
  const reader = body.pipeThrough(new TextDecoderStream()).getReader();
  for (let rest = ''; ;) {
    const { done, value } = await reader.read().catch(() => ({ done: true, value: '' }));
    if (done) return;
    const lines = (rest + value).split('\n');
    rest = lines.pop() ?? '';
    for (const line of lines.filter(Boolean)) yield JSON.parse(line);
  }
}

/** @param {string} path @param {Call} options */
async function send(path, { method, query = {}, body, signal }) {
  const headers = new Headers(body && { 'content-type': 'application/json' });
  const token = sessionStorage.getItem(TOKEN_KEY);
  if (token) headers.set('authorization', `Bearer ${token}`);
  const search = new URLSearchParams(flatten(query)).toString();
  const request = { method: method ?? (body ? 'POST' : 'GET'), headers, body: body && JSON.stringify(body), signal };
  const response = await overNetwork(fetch(search ? `${path}?${search}` : path, { ...request, cache: 'no-store' }), signal);
  const refusal = response.ok ? null : await overNetwork(response.text(), signal).then(parseStatus);

  // Without a status message, it is a proxy that speaks for a server that is away.
  if (response.status >= 502 && !refusal?.message) throw lost();
  connection.dispatchEvent(new Event('reached'));
  if (response.ok) return response;
  if (refusal?.code === Code.signedOut) connection.dispatchEvent(new Event('refused'));
  throw new ApiError(refusal?.code ?? 2, refusal?.message ?? `The server answered with status ${response.status}.`);
}

/** @template T @param {Promise<T>} work @param {AbortSignal} [signal] */
async function overNetwork(work, signal) {
  try {
    return await work;
  } catch {
    if (signal?.aborted && signal.reason.name !== 'TimeoutError') throw signal.reason;
    throw lost();
  }
}

/** @param {string} text @returns {{ code?: number, message?: string } | null} */
function parseStatus(text) {
  try {
    return JSON.parse(text);
  } catch {
    return null;
  }
}

function lost() {
  connection.dispatchEvent(new Event('lost'));
  return new ApiError(Code.unreachable, 'The server does not answer.');
}

/** @param {object} fields @returns {string[][]} */
function flatten(fields, prefix = '') {
  return Object.entries(fields).flatMap(([name, value]) => {
    if (value === undefined) return [];
    return typeof value === 'object' ? flatten(value, `${prefix}${name}.`) : [[prefix + name, String(value)]];
  });
}
