// Hands the user a file.

import { h } from './dom.js';

/** @param {string} name May hold a user's text; what a file system would misread is replaced. @param {BlobPart} content */
export function saveFile(name, content) {
  const url = URL.createObjectURL(new Blob([content], { type: 'application/octet-stream' }));
  h('a', { href: url, download: name.replace(/[^\p{L}\p{N}._-]+/gu, '_') }).click();
  setTimeout(() => URL.revokeObjectURL(url), 60_000);
}
