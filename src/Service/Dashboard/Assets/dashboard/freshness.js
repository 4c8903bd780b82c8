// Keeps the view fresh. Old figures stay on the page through an outage, but never without saying that they are old.

import { el, part, refill } from '../shared/dom.js';
import { span } from '../shared/format.js';
import { ApiError, call, messageOf } from './api.js';

/** Between refreshes the service is only asked whether it is there. So a hang shows within a heartbeat and the patience. */
const HEARTBEAT_MS = 10_000;
const PATIENCE_MS = 8_000;
const REFRESH_AFTER_MS = 25_000;

const banner = part('#outage');

/** Raises "refused", with the reason, when the service no longer takes the key. */
export const refusals = new EventTarget();

/** @type {{ load: () => Promise<void>, pending: number, freshAt?: number, trouble?: string } | undefined} */
let watched;

/** @param {() => Promise<void>} load Fetches and shows the latest. */
export function keepFresh(load) {
  watched = { load, pending: 0 };
  showTrouble();
  return refresh();
}

export function stopWatching() {
  watched = undefined;
  showTrouble();
}

export async function refresh() {
  const own = watched;
  if (own && await attempt(own.load)) Object.assign(own, { freshAt: Date.now(), trouble: undefined });
  showTrouble();
}

/**
 * @param {() => Promise<unknown>} work
 * @returns {Promise<boolean>} Whether it went well.
 */
export async function attempt(work) {
  const own = watched;
  if (!own) return false;
  const report = (/** @type {string} */ trouble) => {
    own.trouble = trouble;
    showTrouble();
  };
  const slow = setTimeout(() => report('The service is slow to answer.'), PATIENCE_MS);
  own.pending++;
  try {
    await work();
    return true;
  } catch (error) {
    if (error instanceof ApiError && error.status === 401 && own === watched)
      refusals.dispatchEvent(new CustomEvent('refused', { detail: error.message }));
    report(error instanceof ApiError && error.status === 503 ? 'The service is unavailable.' : messageOf(error));
    return false;
  } finally {
    own.pending--;
    clearTimeout(slow);
  }
}

function showTrouble() {
  const { trouble, freshAt } = watched ?? {};
  const age = freshAt === undefined ? '' : ` What you see is stale: ${span((Date.now() - freshAt) / 1000)} old.`;
  const text = trouble ? `${trouble}${age} This page keeps trying. ` : '';
  banner.hidden = !trouble;
  document.body.classList.toggle('stale', Boolean(trouble));

  // A screen reader says an alert anew each time that it is written.
  if (banner.firstChild?.textContent !== text) refill(banner, text, el('button', { onclick: refresh }, 'Try now'));
}

function heartbeat() {
  if (!watched || document.hidden) return;
  if (watched.pending > 0) showTrouble();
  else if (watched.trouble || Date.now() - (watched.freshAt ?? 0) > REFRESH_AFTER_MS) refresh();
  else attempt(() => call('health'));
}

document.addEventListener('visibilitychange', heartbeat);
setInterval(heartbeat, HEARTBEAT_MS);
