// Addresses are `#/VIEW/ID?PARAMS`, so that every view can be bookmarked and the server needs one page.

export function currentPlace() {
  const [, name, id = '', query] = /^#?\/?([^/?]*)(?:\/([^?]*))?(?:\?(.*))?$/s.exec(location.hash) ?? [];
  return { name: name || 'network', id: decode(id), params: new URLSearchParams(query) };
}

/** @param {string} name @param {string} [id] @param {Record<string, string>} [params] */
export function linkTo(name, id = '', params = {}) {
  const query = new URLSearchParams(params).toString().replaceAll('%2C', ',');
  return `#/${name}${id && `/${encodeURIComponent(id)}`}${query && `?${query}`}`;
}

/** Writes a view's state into the address, without a new entry in the history. @param {Record<string, string | undefined>} changes */
export function remember(changes) {
  const { name, id, params } = currentPlace();
  for (const [key, value] of Object.entries(changes)) {
    if (value) params.set(key, value);
    else params.delete(key);
  }
  history.replaceState(null, '', linkTo(name, id, Object.fromEntries(params)));
}

/** @param {string} text */
function decode(text) {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}
