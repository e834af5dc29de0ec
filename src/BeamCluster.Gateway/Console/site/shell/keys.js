// Keyboard shortcuts, and the list of them.

import { showDialog } from '../ui/dialogs.js';
import { byId, h } from '../ui/dom.js';
import { linkTo } from './links.js';
import { VIEWS } from './views.js';

export function watchKeys() {
  let afterG = false;
  byId('skip').onclick = () => byId('view').focus();
  addEventListener('keydown', (event) => {
    const typing = event.target instanceof Element && event.target.closest('input:not([type=radio], [type=checkbox]), select, textarea, dialog');
    if (typing || event.ctrlKey || event.metaKey || event.altKey) return;
    const view = afterG && VIEWS.find(({ key }) => key === event.key);
    afterG = event.key === 'g';
    const search = document.querySelector('input[type=search]');
    if (view) location.hash = linkTo(view.name);
    else if (event.key === '?') showKeys();
    else if (event.key === '/' && search instanceof HTMLElement) search.focus();
    else return;
    event.preventDefault();
  });
}

export function showKeys() {
  /** @type {[string[], string][]} */
  const keys = [
    ...VIEWS.map(({ key, title }) => /** @type {[string[], string]} */ ([['g', key], `Go to ${title}`])),
    [['/'], 'Search the cells; Enter opens the first'],
    [['←', '↑', '↓', '→'], 'Move the map, or the focused hotspot'],
    [['+', '−'], 'Zoom the map'],
    [['Delete'], 'Remove the focused hotspot'],
    [['?'], 'Show this list'],
  ];
  showDialog('Keyboard shortcuts', h('dl', { class: 'facts shortcuts' },
    keys.map(([presses, effect]) => [h('dt', {}, presses.map((press) => h('kbd', {}, press))), h('dd', {}, effect)])));
}
