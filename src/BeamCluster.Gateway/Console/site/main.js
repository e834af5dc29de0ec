// Starts the console: finds out who calls, and shows the view that the address names.

// This one is first, since Leaflet needs it as it loads.
import './shell/trusted-types.js';
import { call, connection } from './api/client.js';
import { poll } from './api/polling.js';
import { rightsOf } from './api/rights.js';
import { showAccount, showNavigation, watchConnection } from './shell/frame.js';
import { watchKeys } from './shell/keys.js';
import { currentPlace } from './shell/links.js';
import { showSignIn } from './shell/sign-in.js';
import { VIEWS } from './shell/views.js';
import { byId, h } from './ui/dom.js';
import { emptyState, failure } from './ui/states.js';

/** @import { Caller } from './api/messages.js' */

const HEARTBEAT_MS = 3000;
const SILENCE_MS = 15_000;

const root = byId('view');
/** @type {Caller | undefined} */
let caller;
let signingOut = false;
let signedOutByServer = false;
let shown = new AbortController();

function show() {
  if (!caller) return;
  shown.abort();
  const { signal } = (shown = new AbortController());
  const rights = rightsOf(caller);
  const { name, id, params } = currentPlace();
  const view = VIEWS.find((each) => each.name === name);
  showNavigation(rights.read ? VIEWS : [], name);
  document.title = [id, rights.read ? view?.title : 'Sign in', 'BeamCluster'].filter(Boolean).join(' · ');

  if (!rights.read) showSignIn(root, caller, signedOutByServer, refreshCaller);
  else if (view) view.show({ root, id, params, rights, signal });
  else root.replaceChildren(emptyState('There is no such page', 'The link may be mistyped.', h('a', { class: 'button primary', href: '#/network' }, 'Go to the network')));
}

async function readCaller() {
  /** @type {Caller} */
  const now = await call('v1/caller', { signal: AbortSignal.timeout(SILENCE_MS) });
  if (JSON.stringify(now) === JSON.stringify(caller)) return;
  signedOutByServer = Boolean(caller?.name) && !now.name && !signingOut;
  [caller, signingOut] = [now, false];
  showAccount(caller, () => {
    signingOut = true;
    refreshCaller();
  });
  show();
}

const refreshCaller = poll(new AbortController().signal, HEARTBEAT_MS, readCaller, (error) => {
  if (!caller) root.replaceChildren(failure('The console cannot start', error));
});

connection.addEventListener('refused', refreshCaller);
addEventListener('hashchange', () => {
  show();
  scrollTo(0, 0);
  if (!root.contains(document.activeElement)) root.focus({ preventScroll: true });
});
watchConnection();
watchKeys();
