// Asks for a key, shows the view that the address names, and keeps it fresh.

import { el, fill, part } from '../shared/dom.js';
import { span } from '../shared/format.js';
import { ApiError, call, messageOf, now, session } from './api.js';
import { buildingView } from './building/view.js';
import { fleetView } from './fleet.js';
import { currentPlace } from './places.js';
import { signInForm } from './sign-in.js';

/** @import { Identity, View } from './types.js' */

const REFRESH_MS = 30_000;
const [main, account, outage] = [part('main'), part('#account'), part('#outage')];

/** @type {Identity | undefined} */
let identity;
/** @type {{ view: View, building: string | undefined, freshAt?: number, busy?: boolean } | undefined} */
let shown;

/** @param {string} [reason] */
function signOut(reason) {
  session.close();
  [identity, shown, outage.hidden, document.title] = [undefined, undefined, true, 'HvacCloud'];
  fill(account);
  fill(main, signInForm(signIn, reason));
  main.querySelector('input')?.focus();
}

async function signIn() {
  try {
    identity = /** @type {Identity} */ (await call('me'));
  } catch (error) {
    return signOut(messageOf(error));
  }
  fill(account,
    el('span', { className: 'muted' }, `${identity.role} key`),
    el('button', { type: 'button', onclick: () => signOut() }, 'Sign out'));
  await navigate();
}

async function navigate() {
  if (!identity) return;
  const place = currentPlace();
  const building = identity.buildingId ?? place.building;
  if (shown && shown.building === building) return attempt(view => view.showZone?.(place.zone));

  const onChanged = () => attempt(changed => changed.refresh());
  const view = building === undefined ? fleetView() : buildingView(building, place.zone, identity, onChanged);
  [shown, outage.hidden, document.title] = [{ view, building }, true, `${view.title} · HvacCloud`];
  fill(main, view.element);
  scrollTo(0, 0);
  main.querySelector('h1')?.focus();
  await refresh();
}

async function refresh() {
  const current = shown;
  if (!current || current.busy) return;
  current.busy = true;
  await attempt(async view => {
    await view.refresh();
    current.freshAt = now();
    if (current === shown) outage.hidden = true;
  });
  current.busy = false;
}

/**
 * Old figures stay on the page through an outage, but never without saying that they are old.
 * @param {(view: View) => Promise<void> | undefined} work
 */
async function attempt(work) {
  const current = shown;
  try {
    if (current) await work(current.view);
  } catch (error) {
    if (current !== shown) return;
    if (error instanceof ApiError && error.status === 401) return signOut(error.message);
    const age = current?.freshAt === undefined ? '' : ` What you see is ${span(now() - current.freshAt)} old.`;
    fill(outage, `${messageOf(error)}${age} `, el('button', { type: 'button', onclick: refresh }, 'Try again'));
    outage.hidden = false;
  }
}

const refreshIfSeen = () => document.hidden || refresh();
addEventListener('hashchange', navigate);
document.addEventListener('visibilitychange', refreshIfSeen);
setInterval(refreshIfSeen, REFRESH_MS);

if (session.hasKey()) await signIn();
else signOut();
