// The page for callers who have no token yet, or one that may not read.

import { call, setToken } from '../api/client.js';
import { fill, h } from '../ui/dom.js';
import { field, form } from '../ui/fields.js';
import { notice } from '../ui/states.js';

/** @import { Caller } from '../api/messages.js' */

/** @param {HTMLElement} root @param {Caller} caller @param {boolean} signedOutByServer @param {() => void} signedIn */
export function showSignIn(root, caller, signedOutByServer, signedIn) {
  const secret = h('input', { type: 'password', required: true, autocomplete: 'off', spellcheck: 'false', placeholder: 'bc_…' });
  const why = h('div', {},
    signedOutByServer && notice('warning', 'You were signed out: the token was revoked.'),
    caller.name !== '' && notice('warning', `The token ${caller.name} is for a program, and may not read. Use a viewer, planner or admin token.`));

  async function signIn() {
    fill(why);
    const text = secret.value.trim();
    // A header cannot hold other characters, and no token has them.
    setToken(/^[!-~]+$/.test(text) ? text : null);
    /** @type {Caller} */
    const { name } = await call('v1/caller');
    if (!name) {
      setToken(null);
      secret.select();
      throw new Error('This token is unknown or revoked. Check that you pasted all of it.');
    }
    signedIn();
  }

  root.replaceChildren(h('section', { class: 'card sign-in' },
    h('img', { src: 'console/logo.svg', alt: '', width: 44, height: 44 }),
    h('h1', {}, 'Sign in to BeamCluster'),
    why,
    form(signIn, [field('Access token', secret)], h('button', { class: 'button primary' }, 'Sign in')),
    h('p', { class: 'hint' }, 'It is kept only in this tab. An admin makes one with'),
    h('code', { class: 'command' }, 'beamcluster tokens create NAME --role viewer')));
  secret.focus();
}
