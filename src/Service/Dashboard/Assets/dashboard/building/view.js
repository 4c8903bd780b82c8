// One building: how it stands, what needs attention, its zones, and its air handlers.

import { card, el, fill, refill } from '../../shared/dom.js';
import { counted } from '../../shared/format.js';
import { linkTo } from '../places.js';
import { healthBadge } from '../words.js';
import { attentionList } from './attention.js';
import { facts } from './facts.js';
import { heatMap } from './heat-map.js';
import { modeSwitch } from './mode.js';
import { overrideForm, overrideList } from './overrides.js';
import { plantCharts } from './plant-charts.js';
import { loadSnapshot, loadZoneHistory } from './snapshot.js';
import { zoneCharts } from './zone-charts.js';

/** @import { Identity, View } from '../types.js' */
/** @import { Snapshot } from './snapshot.js' */

/**
 * @param {string} id
 * @param {string | undefined} zoneId
 * @param {Identity} identity
 * @param {() => Promise<void>} onChanged Called when the operator has changed something.
 * @returns {View}
 */
export function buildingView(id, zoneId, identity, onChanged) {
  /** @type {Snapshot | undefined} */
  let snapshot;
  let loads = 0;
  const canOperate = identity.role === 'operator' || identity.role === 'admin';
  const [health, about, mode] = [el('span'), el('p', { className: 'muted' }, 'Loading…'), el('div')];
  const [figures, overrides] = [el('dl', { className: 'facts' }), el('div')];
  const [zoneGrid, plantGrid] = [el('div', { className: 'charts' }), el('div', { className: 'charts' })];
  const zoneTitle = el('h3', { tabIndex: -1 });
  const attention = attentionList();
  const map = heatMap(zone => location.assign(linkTo(id, zone)));
  const form = overrideForm(id, onChanged);
  const body = el('div', { className: 'stack', hidden: true },
    figures,
    attention.element,
    card('Zones', map.element, zoneTitle, zoneGrid, canOperate && form.element, overrides),
    card('Air handling and energy', plantGrid));

  async function refresh() {
    const load = ++loads;
    const loaded = await loadSnapshot(id);
    if (load !== loads) return;
    snapshot = loaded;
    const { building, status, frame } = snapshot;
    body.hidden = false;
    fill(health, healthBadge(status.health));
    fill(about, `${counted(building.zones.length, 'zone')} · planned by ${building.control.controller} · `,
      `times in ${frame.clock.zone}`);
    refill(mode, canOperate && modeSwitch(building, onChanged));
    fill(figures, ...facts(snapshot));
    attention.show(snapshot);
    refill(overrides, overrideList(snapshot, canOperate ? onChanged : undefined));
    refill(plantGrid, ...plantCharts(snapshot));
    await drawZone(snapshot);
  }

  /** @param {Snapshot} current */
  async function drawZone(current) {
    const named = (/** @type {string | undefined} */ name) => current.building.zones.find(each => each.id === name);
    const zone = named(zoneId) ?? named(current.status.faults.find(fault => fault.zone)?.zone)
      ?? named(current.plan?.violations[0]?.zone) ?? current.building.zones[0];
    zoneId = zone.id;
    map.show(current, zone.id);
    form.show(zone);

    // One zone's charts must never stand under another's name.
    if (zoneTitle.textContent !== zone.id) zoneGrid.ariaBusy = 'true';
    fill(zoneTitle, zone.id);
    const history = await loadZoneHistory(current, zone.id);
    if (current !== snapshot || zone.id !== zoneId) return;
    refill(zoneGrid, ...zoneCharts(current, zone, history));
    zoneGrid.ariaBusy = 'false';
  }

  /** @param {string | undefined} zone */
  async function showZone(zone) {
    zoneId = zone;
    if (!snapshot) return;
    await drawZone(snapshot);
    if (!map.element.contains(document.activeElement)) zoneTitle.focus();
    zoneGrid.firstElementChild?.scrollIntoView({ block: 'nearest' });
  }

  const heading = el('div', { className: 'heading' },
    el('div', {},
      !identity.buildingId && el('a', { className: 'back', href: '#/' }, '← Fleet'),
      el('div', { className: 'name' }, el('h1', { tabIndex: -1 }, id), health),
      about),
    mode);
  return { title: id, element: el('div', { className: 'stack' }, heading, body), refresh, showZone };
}
