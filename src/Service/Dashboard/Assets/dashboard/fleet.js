// Every building, worst first.

import { el, field, fill, refill } from '../shared/dom.js';
import { counted } from '../shared/format.js';
import { list } from './api.js';
import { linkTo } from './places.js';
import { HEALTH, MODES, PLAN_STATUSES, ago, faultWords, healthBadge } from './words.js';

/** @import { Health, ListedBuilding, View } from './types.js' */

/** @type {Health[]} */
const WORST_HEALTH_FIRST = ['down', 'degraded', 'ok'];
const WORST_PLAN_FIRST = ['failed', undefined, 'limited', 'stopped', 'solved'];
const COLUMNS = ['Building', 'Health', 'Mode', 'Last plan', 'Last reading', 'Needs attention'];

/** @returns {View} */
export function fleetView() {
  /** @type {ListedBuilding[]} */
  let buildings = [];
  const search = el('input', { type: 'search', oninput: showRows });
  const counts = el('dl', { className: 'facts' });
  const rows = el('tbody');
  const note = el('p', { className: 'empty', role: 'status' }, 'Loading…');
  const table = el('table', { className: 'fleet' },
    el('thead', {}, el('tr', {}, ...COLUMNS.map(name => el('th', { scope: 'col' }, name)))), rows);

  function showRows() {
    const found = buildings.filter(building => building.id.includes(search.value.trim().toLowerCase()));
    refill(rows, ...found.map(row));
    fill(note, found.length > 0 ? '' : buildings.length > 0 ? 'No building has that in its name.'
      : 'There are no buildings yet. “hvac push” sends one, and “hvac serve --demo” shows simulated ones.');
  }

  async function refresh() {
    buildings = /** @type {ListedBuilding[]} */ (await list('buildings')).sort(worstFirst);
    fill(counts,
      ...WORST_HEALTH_FIRST.map(health =>
        count(HEALTH[health], buildings.filter(each => each.status.health === health), health)),
      count('In live mode', buildings.filter(each => each.mode === 'live'), ''));
    showRows();
  }

  const heading = el('div', { className: 'heading' }, el('h1', { tabIndex: -1 }, 'Fleet'), field('Find a building', search));
  const element = el('div', { className: 'stack' }, heading, counts, el('div', { className: 'card' }, table, note));
  return { title: 'Fleet', element, refresh };
}

/**
 * @param {ListedBuilding} a
 * @param {ListedBuilding} b
 */
function worstFirst(a, b) {
  return WORST_HEALTH_FIRST.indexOf(a.status.health) - WORST_HEALTH_FIRST.indexOf(b.status.health)
    || Number(a.mode === 'off') - Number(b.mode === 'off')
    || WORST_PLAN_FIRST.indexOf(a.latestPlan?.status) - WORST_PLAN_FIRST.indexOf(b.latestPlan?.status)
    || b.status.faults.length - a.status.faults.length
    || a.id.localeCompare(b.id, 'en', { numeric: true });
}

/**
 * @param {string} label
 * @param {ListedBuilding[]} buildings
 * @param {string} tone
 */
function count(label, buildings, tone) {
  const className = `count ${buildings.length > 0 ? tone : ''}`;
  return el('div', {}, el('dt', {}, label), el('dd', { className }, `${buildings.length}`));
}

/** @param {ListedBuilding} building */
function row({ id, zoneCount, mode, status, latestPlan }) {
  const misses = latestPlan?.violationCount ? [`${counted(latestPlan.violationCount, 'violation')} in the plan`] : [];
  const [first, ...others] = [...status.faults.map(faultWords), ...misses];
  const beneath = (/** @type {string} */ text) => el('small', {}, text);
  return el('tr', {},
    el('th', { scope: 'row' }, el('a', { href: linkTo(id) }, id), beneath(counted(zoneCount, 'zone'))),
    el('td', {}, healthBadge(status.health)),
    el('td', {}, MODES[mode]),
    el('td', {}, latestPlan ? PLAN_STATUSES[latestPlan.status] : 'No plan yet', latestPlan && beneath(ago(latestPlan.slot))),
    el('td', { className: 'reading' }, ago(status.lastMeasurement)),
    el('td', {}, first, others.length > 0 && beneath(`and ${others.length} more`)));
}
