// One building: who runs it, at the top of each of its pages, and the page that the address names.

import { el, fill, refill } from '../../shared/dom.js';
import { counted } from '../../shared/format.js';
import { ApiError } from '../api.js';
import { notFound } from '../parts.js';
import { linkTo } from '../places.js';
import { healthBadge } from '../words.js';
import { ahuPage } from './ahu.js';
import { changesPage } from './changes.js';
import { modelPage } from './model.js';
import { controlBanner, modeSwitch } from './mode.js';
import { moneyPage } from './money.js';
import { overviewPage } from './overview.js';
import { loadSnapshot } from './snapshot.js';
import { zonePage } from './zone.js';

/** @import { Place } from '../places.js' */
/** @import { Identity, View } from '../types.js' */
/** @import { Snapshot } from './snapshot.js' */
/** @typedef {{ title: string, element: HTMLElement, show: (snapshot: Snapshot) => void | Promise<void> }} Page */

/**
 * @param {string} id
 * @param {Identity} identity
 * @returns {View}
 */
export function buildingView(id, identity) {
  const canOperate = identity.role === 'operator' || identity.role === 'admin';

  // These live as long as the view, so that Back finds a filter as it was left.
  /** @type {Map<string | undefined, Page>} */
  const tabs = new Map([
    [undefined, overviewPage(canOperate)],
    ['savings', moneyPage(id, canOperate)],
    ['model', modelPage(canOperate)],
    ['changes', changesPage()],
  ]);
  const [health, about, mode, control] = [el('span'), el('p', { className: 'muted' }, 'Loading…'), el('div'), el('div')];
  const [nav, content] = [el('nav', { className: 'tabs', ariaLabel: 'Pages of the building' }), el('div', { tabIndex: -1 })];
  const title = el('h1', { tabIndex: -1 }, id);
  const heading = el('div', { className: 'heading' },
    el('div', {},
      !identity.buildingId && el('a', { className: 'back', href: '#/' }, '← Fleet'),
      el('div', { className: 'name' }, title, health),
      about),
    mode);
  const body = el('div', { className: 'stack', hidden: true }, control, nav, content);
  const element = el('div', { className: 'stack' }, heading, body);

  /** @type {Snapshot | undefined} */
  let snapshot;
  /** @type {Page | undefined} */
  let page;
  let loads = 0;

  async function refresh() {
    const load = ++loads;
    const loaded = await loadSnapshot(id).catch(error => {
      if (!(error instanceof ApiError && error.status === 404)) throw error;
    });
    if (load !== loads) return;
    if (!loaded) return refill(element, notFound('h1', `There is no building “${id}”`, '#/', 'Go to the fleet'));

    snapshot = loaded;
    const { building, status, frame } = snapshot;
    if (!body.isConnected) fill(element, heading, body);
    body.hidden = false;
    fill(health, healthBadge(status, building.control.mode));
    fill(about, `${counted(building.zones.length, 'zone')} · ${frame.clock.time(frame.now)} in ${frame.clock.zone}`);
    refill(mode, canOperate && modeSwitch(building));
    fill(control, controlBanner(snapshot));
    await page?.show(snapshot);
  }

  /** @param {Place} place */
  async function go(place) {
    page = place.zone !== undefined ? zonePage(place.zone, canOperate)
      : place.ahu !== undefined ? ahuPage(place.ahu)
      : tabs.get(place.page) ?? tabs.get(undefined);
    document.title = `${page?.title} · ${id} · HvacCloud`;
    refill(nav, ...[...tabs].map(([name, tab]) => el('a', {
      href: linkTo({ building: id, ...name && { page: name } }),
      ariaCurrent: tab === page ? 'page' : null,
    }, tab.title)));
    fill(content, page?.element);
    if (!nav.contains(document.activeElement)) (snapshot ? content : title).focus({ preventScroll: true });
    if (snapshot) await page?.show(snapshot);
  }

  return { element, refresh, go };
}
