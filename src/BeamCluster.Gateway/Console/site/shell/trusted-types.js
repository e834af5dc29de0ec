// The page's policy forbids turning any text into markup. Leaflet probes the browser with these two constants as it loads.

const PROBES = ['<svg/>', '<v:shape adj="1"/>'];

/** @type {any} */ (globalThis).trustedTypes?.createPolicy('default', {
  createHTML: (/** @type {string} */ markup) => (PROBES.includes(markup) ? markup : null),
});
