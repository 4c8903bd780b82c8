// Asks for a key, and shows the view that the address names.

import { el, fill, part } from '../shared/dom.js';
import { call, session } from './api.js';
import { buildingView } from './building/view.js';
import { closeDialogs } from './dialog.js';
import { fleetView } from './fleet.js';
import { attempt, keepFresh, refusals, stopWatching } from './freshness.js';
import { notFound } from './parts.js';
import { currentPlace, linkTo } from './places.js';
import { signInForm } from './sign-in.js';

/** @import { Identity, View } from './types.js' */

const [main, account] = [part('main'), part('#account')];

/** @type {Identity | undefined} */
let identity;
/** @type {{ view: View, building: string | undefined } | undefined} */
let shown;

/** @param {string} [reason] */
function signOut(reason) {
  session.close();
  stopWatching();
  closeDialogs();
  [identity, shown, document.title] = [undefined, undefined, 'HvacCloud'];
  fill(account);
  fill(main, signInForm(signIn, reason));
  main.querySelector('input')?.focus();
}

/** Only a refusal of the key signs out. Through an outage, it is tried again and again. */
function signIn() {
  fill(account, el('button', { type: 'button', onclick: () => signOut() }, 'Sign out'));
  fill(main, el('p', { className: 'empty' }, 'Signing in…'));
  return keepFresh(async () => {
    /** @type {Identity} */
    const known = await call('me');
    if (identity || !session.hasKey()) return;
    identity = known;
    account.prepend(el('span', { className: 'muted' }, known.role === 'admin' ? 'admin' : `${known.name} (${known.role})`));
    navigate();
  });
}

function navigate() {
  if (!identity) return;
  closeDialogs();
  const [place, own] = [currentPlace(), identity.buildingId];
  const building = place.building || own;
  if (own && building !== own) {
    stopWatching();
    shown = undefined;
    fill(main, notFound('h1', `This key does not open ${building}`, linkTo({ building: own }), `Go to ${own}, which it is for`));
    return main.querySelector('h1')?.focus();
  }

  if (!shown || shown.building !== building) {
    shown = { view: building === undefined ? fleetView() : buildingView(building, identity), building };
    fill(main, shown.view.element);
    keepFresh(shown.view.refresh);
  }
  const { view } = shown;
  scrollTo(0, 0);
  attempt(async () => view.go(place));
}

refusals.addEventListener('refused', event => signOut(/** @type {CustomEvent<string>} */ (event).detail));
addEventListener('hashchange', navigate);
if (session.hasKey()) signIn();
else signOut();
