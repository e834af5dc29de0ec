// Builds elements. Text always becomes a text node, so a name from a user can never become markup.

/** @typedef {Node | string | number | false | null | undefined} Piece */
/** @typedef {Piece | readonly Piece[] | readonly (Piece | readonly Piece[])[]} Content */
/** @typedef {Record<string, string | number | boolean | undefined | ((event: any) => unknown) | Record<string, string>>} Attributes */

/** @type {WeakMap<Node, Record<string, unknown>>} */
const handlers = new WeakMap();

/** @template {keyof HTMLElementTagNameMap} T @param {T} tag @param {Attributes} [attributes] @param {Content[]} content */
export const h = (tag, attributes = {}, ...content) => build(document.createElement(tag), attributes, content);

/** @template {keyof SVGElementTagNameMap} T @param {T} tag @param {Attributes} [attributes] @param {Content[]} content */
export const svg = (tag, attributes = {}, ...content) => build(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, content);

/** @param {string} id */
export const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/**
 * Makes an element's children look like fresh content, changing only what differs, so that focus, selection and scrolling
 * outlive each refresh. A child with a `data-key` is matched by it.
 * @param {Element} parent @param {Content[]} content
 */
export function fill(parent, ...content) {
  const fresh = nodesOf(content);
  const keys = new Set(fresh.map(keyOf));
  const keyed = new Map();
  for (const child of [...parent.childNodes]) {
    if (keyOf(child) === undefined) continue;
    if (keys.has(keyOf(child))) keyed.set(keyOf(child), child);
    else child.remove();
  }

  /** @type {ChildNode | null} */
  let next = parent.firstChild;
  for (const node of fresh) {
    const key = keyOf(node);
    const old = key !== undefined ? keyed.get(key) : next?.nodeName === node.nodeName && keyOf(next) === undefined && next;
    if (old) patch(old, node);
    if (old && old === next) next = old.nextSibling;
    else parent.insertBefore(old || node, next);
  }
  while (parent.childNodes.length > fresh.length) parent.lastChild?.remove();
}

/** Calls back whenever an element's size changes, until the signal ends. @param {Element} element @param {AbortSignal} signal @param {() => void} resized */
export function onResize(element, signal, resized) {
  const observer = new ResizeObserver(() => requestAnimationFrame(() => signal.aborted || resized()));
  observer.observe(element);
  signal.addEventListener('abort', () => observer.disconnect());
}

/** @template {HTMLElement | SVGElement} T @param {T} element @param {Attributes} attributes @param {Content[]} content */
function build(element, attributes, content) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === 'function') handlers.set(element, { ...handlers.get(element), [name]: value });
    else if (typeof value === 'object') Object.entries(value).forEach(([property, setting]) => element.style.setProperty(property, setting));
    else if (value !== undefined && value !== false) element.setAttribute(name, value === true ? '' : String(value));
  }
  Object.assign(element, handlers.get(element));
  for (const node of nodesOf(content)) element.append(node);
  return element;
}

/** @param {Content[]} content @returns {Node[]} */
function nodesOf(content) {
  return content.flat(2).filter((piece) => piece || piece === 0).map((piece) => (piece instanceof Node ? piece : new Text(String(piece))));
}

/** @param {Node} node */
function keyOf(node) {
  return node instanceof Element ? (node.getAttribute('data-key') ?? undefined) : undefined;
}

/** @param {HTMLElement | Text} old @param {Node} fresh */
function patch(old, fresh) {
  if (old instanceof Text) {
    if (old.data !== fresh.textContent) old.data = fresh.textContent ?? '';
    return;
  }

  const { attributes, childNodes, style } = /** @type {HTMLElement} */ (fresh);
  for (const name of old.getAttributeNames()) {
    if (!attributes.getNamedItem(name) && name !== 'open') old.removeAttribute(name);
  }
  for (const { name, value } of attributes) {
    if (old.getAttribute(name) === value) continue;
    // The page's policy forbids the style attribute, but not the style object.
    if (name === 'style') old.style.cssText = style.cssText;
    else old.setAttribute(name, value);
  }
  if (old instanceof HTMLInputElement && old !== document.activeElement) old.value = old.defaultValue;

  const dropped = Object.keys(handlers.get(old) ?? {}).map((name) => [name, null]);
  handlers.set(old, handlers.get(fresh) ?? {});
  Object.assign(old, Object.fromEntries(dropped), handlers.get(fresh));
  fill(old, [...childNodes]);
}
