// What surrounds every view: its links, who is signed in, and whether the server answers.

import { connection, setToken } from '../api/client.js';
import { byId, fill, h } from '../ui/dom.js';
import { clock, words } from '../ui/format.js';
import { icon } from '../ui/icons.js';
import { showKeys } from './keys.js';
import { linkTo } from './links.js';

/** @import { Caller } from '../api/messages.js' */
/** @import { View } from './views.js' */

const light = h('span', { class: 'light' }, 'Live');

/** @param {View[]} views @param {string} current */
export function showNavigation(views, current) {
  fill(byId('views'), views.map(({ name, title }) => h('a', { href: linkTo(name), 'aria-current': name === current && 'page' }, title)));
}

/** @param {Caller} caller @param {() => void} signedOut */
export function showAccount(caller, signedOut) {
  const signOut = () => {
    setToken(null);
    signedOut();
  };
  const scope = caller.cellIds.length > 0 ? ', some cells' : '';
  light.hidden = caller.roles.length === 0;
  byId('account').replaceChildren(light, h('button', { class: 'button quiet square keys', 'aria-label': 'Keyboard shortcuts', title: 'Keyboard shortcuts (?)', onclick: showKeys }, icon('keyboard')));
  if (!caller.tokenRequired || !caller.name) return;
  byId('account').append(
    h('span', { class: 'who' }, h('b', {}, caller.name), ' ', caller.roles.map((role) => words(role, 'ROLE_').toLowerCase()).join(', ') + scope),
    h('button', { class: 'button small', onclick: signOut }, 'Sign out'));
}

export function watchConnection() {
  let lastHeard = 0;
  let away = false;

  /** @param {boolean} now */
  function setAway(now) {
    if (away === now) return;
    away = now;
    document.body.classList.toggle('away', away);
    light.textContent = away ? 'Offline' : 'Live';
    fill(byId('banner'), away && h('div', { class: 'banner' }, h('span', { class: 'spinner' }), h('span', {}, h('b', {}, 'Reconnecting. '),
      lastHeard ? `What you see is from ${clock(lastHeard)}. ` : '', 'This page resumes by itself; if it does not, check that the server is running.')));
    if (!away) connection.dispatchEvent(new Event('restored'));
  }

  connection.addEventListener('lost', () => setAway(true));
  connection.addEventListener('reached', () => {
    lastHeard = Date.now();
    setAway(false);
  });
}
