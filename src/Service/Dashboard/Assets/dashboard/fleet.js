// Which buildings need a person now, and what has the fleet saved?

import { card, el, field, fill } from '../shared/dom.js';
import { amount, counted } from '../shared/format.js';
import { table } from '../shared/table.js';
import { list } from './api.js';
import { fact, facts, foldedList, link, small } from './parts.js';
import { linkTo } from './places.js';
import { MISSES, MODES, ago, faultWords, healthBadge, isUrgent, savingWords } from './words.js';

/** @import { Fault, ListedBuilding, View } from './types.js' */

const SHOWN_AT_FIRST = 50;
const MOST_LISTED_FAULTS = 20;
const LOSS_OF_CONTROL = ['released', 'gateway-not-polling'];

/** @returns {View} */
export function fleetView() {
  /** @type {ListedBuilding[] | undefined} */
  let buildings;
  const search = el('input', { type: 'search', oninput });
  const [title, figures] = [el('h1', { tabIndex: -1 }, 'Fleet'), el('div')];
  const note = el('p', { className: 'empty', role: 'status' }, 'Loading…');
  const [troubled, well] = [foldedList(SHOWN_AT_FIRST, rows), foldedList(SHOWN_AT_FIRST, rows)];
  const cards = [card('Needs a person', troubled.element), card('Healthy', well.element)];

  function oninput() {
    history.replaceState(null, '', search.value ? linkTo({ find: search.value }) : '#/');
    showRows();
  }

  function showRows() {
    const found = buildings?.filter(building => building.id.includes(search.value.trim().toLowerCase())) ?? [];
    for (const [index, part] of [found.filter(needsPerson), found.filter(each => !needsPerson(each))].entries()) {
      [troubled, well][index].show(part);
      cards[index].hidden = part.length === 0;
    }
    fill(note, !buildings ? 'Loading…' : found.length > 0 ? '' : buildings.length > 0 ? 'No building has that in its name.'
      : 'There are no buildings yet. “hvac push” sends one, and “hvac serve --demo” shows simulated ones.');
  }

  async function refresh() {
    buildings = /** @type {ListedBuilding[]} */ (await list('buildings')).sort(worstFirst);
    fill(figures, buildings.length > 0 && totals(buildings));
    showRows();
  }

  /** @type {View['go']} */
  function go(place) {
    [document.title, search.value] = ['Fleet · HvacCloud', place.find ?? ''];
    title.focus();
    showRows();
  }

  const heading = el('div', { className: 'heading' }, title, field('Find a building', search));
  return { element: el('div', { className: 'stack' }, heading, figures, ...cards, note), refresh, go };
}

/** @type {(building: ListedBuilding) => boolean} */
const needsPerson = ({ status }) => status.health !== 'ok';

/** @type {(fault: Fault) => boolean} */
const isFelt = fault => fault.code in MISSES;

/** @type {(building: ListedBuilding) => boolean} */
const isReleased = ({ status }) => status.faults.some(fault => LOSS_OF_CONTROL.includes(fault.code));

/** @type {(building: ListedBuilding) => boolean} */
const isMeantToFollow = ({ mode }) => mode === 'live' || mode === 'trial';

/** @type {(fault: Fault) => number} What people feel comes before a loss of control, since a building can run itself. */
const urgency = fault => (fault.severity === 'critical' ? 3 : 1) + Number(isFelt(fault));

/** @type {(building: ListedBuilding) => Fault | undefined} */
const worstFault = ({ status }) => status.faults.toSorted((a, b) => urgency(b) - urgency(a)).at(0);

/** @type {(a: ListedBuilding, b: ListedBuilding) => number} */
const worstFirst = (a, b) => Number(a.mode === 'off') - Number(b.mode === 'off')
  || Math.max(0, ...b.status.faults.map(urgency)) - Math.max(0, ...a.status.faults.map(urgency))
  || b.status.faults.length - a.status.faults.length
  || byName(a.id, b.id);

const byName = new Intl.Collator('en', { numeric: true }).compare;

/** @param {ListedBuilding[]} buildings */
function totals(buildings) {
  const troubled = buildings.filter(needsPerson);
  const urgent = troubled.filter(({ status, mode }) => isUrgent(status, mode)).length;
  const meant = buildings.filter(isMeantToFollow);
  const released = meant.filter(isReleased).length;
  return facts(
    fact('Need a person', `${troubled.length} of ${buildings.length}`,
      urgent > 0 ? `${urgent} urgent` : troubled.length > 0 ? 'None is urgent' : 'All are healthy',
      urgent > 0 ? 'down' : troubled.length > 0 && 'degraded'),
    ...savedFacts(buildings),
    fact('Live or in trial', `${meant.length} of ${buildings.length}`,
      released > 0 ? `${released} fell back to own controls` : 'None has fallen back to its own controls'));
}

/**
 * A figure for each currency. Losses count, and bounds add up as if all buildings erred together.
 * @param {ListedBuilding[]} buildings
 */
function savedFacts(buildings) {
  const costs = buildings.flatMap(({ savings }) => savings?.cost ? [{ ...savings.cost, currency: savings.currency }] : []);
  const currencies = [...new Set(costs.map(cost => cost.currency))].sort();
  if (currencies.length === 0) return [fact('Saved at the meter', '–', 'No building has been judged yet')];
  return currencies.map(currency => {
    const own = costs.filter(cost => cost.currency === currency);
    const sum = (/** @type {'saved' | 'low' | 'high'} */ name) => own.reduce((total, cost) => total + cost[name], 0);
    return fact('Saved at the meter', amount(sum('saved'), currency),
      `${amount(sum('low'))} to ${amount(sum('high'))} at 90 %, in ${counted(own.length, 'building')}`, sum('low') > 0 && 'ok');
  });
}

/** @param {ListedBuilding[]} buildings */
function rows(buildings) {
  return table('listing fleet', ['Building', 'State', 'Comfort', 'Mode', 'Saved'], buildings.map(building => {
    const { id, zoneCount, mode, status, savings } = building;
    const [fault, [saved, interval]] = [worstFault(building), savingWords(savings)];
    const more = status.faults.length > 1 ? `, with ${counted(status.faults.length - 1, 'other fault')}` : '';
    return [
      [link(linkTo({ building: id }), id), small(counted(zoneCount, 'zone'))],
      [healthBadge(status, mode), ' ', fault && faultWords(fault), fault && small(`Began ${ago(fault.since)}${more}`)],
      comfort(building),
      [MODES[mode], (isReleased(building) || !isMeantToFollow(building)) && small('Runs itself')],
      savings && [saved, small(interval)],
    ];
  }));
}

/** @param {ListedBuilding} building */
function comfort({ mode, status, latestPlan }) {
  const felt = status.faults.filter(isFelt);
  const misses = [...new Set(felt.map(fault => fault.code))]
    .map(code => `${counted(felt.filter(fault => fault.code === code).length, 'zone')} ${MISSES[code]}`);
  const isKnown = mode !== 'off' && latestPlan && latestPlan.status !== 'failed'
    && !status.faults.some(fault => ['gateway-silent', 'plan-overdue'].includes(fault.code));
  return [
    misses.length > 0 && status.faults.length >= MOST_LISTED_FAULTS && 'At least ',
    misses.join(', ') || (isKnown ? 'Within limits' : 'Not known'),
    isKnown && latestPlan.violationCount > 0 && small('The plan expects misses'),
  ];
}
