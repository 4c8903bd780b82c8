// An operator's overrides: setting one, and the list of those that last.

import { el, field } from '../../shared/dom.js';
import { DAY, HOUR, MINUTE, span, toIso, toSeconds } from '../../shared/format.js';
import { bare, inUnit } from '../../shared/units.js';
import { call, now, pathOf } from '../api.js';
import { ask, numberField } from '../dialog.js';
import { entries, entry, link, small } from '../parts.js';
import { linkTo } from '../places.js';
import { whyReleased } from './mode.js';

/** @import { Units } from '../../shared/units.js' */
/** @import { Snapshot } from './snapshot.js' */
/** @import { Override, Zone } from '../types.js' */

const DURATIONS = [2 * HOUR, 4 * HOUR, 8 * HOUR, DAY, 3 * DAY, 7 * DAY];

/** @type {Record<'lowest' | 'highest', [number, number]>} No band may heat above 30 °C or cool below 15 °C. */
const LIMITS_C = { lowest: [5, 30], highest: [15, 40] };
const NUDGE_K = 1;

/**
 * The zone goes in the query, where no name can be mistaken for part of a path.
 * @type {(building: string, name: string) => string}
 */
const overridePath = (building, name) => `${pathOf(building)}/overrides?${new URLSearchParams({ name })}`;

/**
 * Cooler and warmer start from the nearer of the reading and the band's edge, since moving only the edge may change nothing.
 * @param {Snapshot} snapshot
 * @param {Zone} zone
 * @param {import('./zone-states.js').ZoneState} state
 */
export function overrideButtons(snapshot, zone, { minTempC = zone.minTempC, maxTempC = zone.maxTempC, tempC }) {
  const within = (/** @type {number} */ value) => Math.min(maxTempC, Math.max(minTempC, tempC ?? value));
  /** @type {(words: string, start: Partial<Override>) => HTMLElement} */
  const button = (words, start) => el('button', { onclick: () => askForOverride(snapshot, zone, start) }, words);
  return el('div', { className: 'controls' },
    button('Make it cooler', { maxTempC: within(maxTempC) - NUDGE_K }),
    button('Make it warmer', { minTempC: within(minTempC) + NUDGE_K }),
    button('Override…', {}));
}

/**
 * @param {Snapshot} snapshot
 * @param {Zone} zone
 * @param {Partial<Override>} start
 */
function askForOverride(snapshot, zone, start) {
  const { building, bands, units: { temp, flow } } = snapshot;
  const [band, released] = [bands.get(zone.id) ?? zone, whyReleased(snapshot)];
  const [lowest, highest, fixed] = [
    numberField('Lowest temperature', temp, LIMITS_C.lowest, { value: start.minTempC, placeholder: bare(band.minTempC, temp) }),
    numberField('Highest temperature', temp, LIMITS_C.highest, { value: start.maxTempC, placeholder: bare(band.maxTempC, temp) }),
    numberField('Fixed flow', flow, [0, zone.maxFlowKgS], { placeholder: 'as planned' }),
  ];
  const duration = el('select', {}, ...DURATIONS.map(seconds => el('option', { value: `${seconds}` }, span(seconds))));
  const reach = released ? `Nothing reaches the building for now. ${released}` : 'The box gets it at the gateway’s next poll.';

  async function save() {
    const [minTempC, maxTempC, flowKgS] = [lowest, highest, fixed].map(each => each.read());
    if ((flowKgS ?? minTempC ?? maxTempC) === undefined) throw new Error('Give a temperature or a flow.');

    // What is left empty stays as an earlier override has it.
    const earlier = snapshot.overrides.find(each => each.zone === zone.id);
    const [min = -Infinity, max = Infinity] = [minTempC ?? earlier?.minTempC, maxTempC ?? earlier?.maxTempC];
    if (min > max) throw new Error(`The lowest temperature, ${inUnit(min, temp)}, is above the highest, ${inUnit(max, temp)}.`);

    // A week is the longest that the service takes, and its clock may be a little behind ours.
    const until = toIso(now() + Math.min(Number(duration.value), 7 * DAY - MINUTE));
    await call(overridePath(building.id, zone.id), 'PUT', { flowKgS, minTempC, maxTempC, until });
    return `The override is saved. ${reach}`;
  }

  const fields = el('div', { className: 'fields' }, lowest.element, highest.element, fixed.element, field('For', duration));
  const content = [fields, small(`An empty field stays as it is. ${reach}`)];
  ask({ title: `Override ${zone.id}`, content, confirm: 'Save', save });
}

/**
 * @param {Snapshot} snapshot
 * @param {Override[]} overrides
 * @param {boolean} canEnd
 */
export function overrideList({ building, frame, units }, overrides, canEnd) {
  const end = (/** @type {Override} */ { zone }) => ask({
    title: `End the override of ${zone}?`,
    content: [el('p', {}, 'The zone goes back to its usual band and its planned flow.')],
    confirm: 'End it',
    save: () => call(overridePath(building.id, zone), 'DELETE').then(() => 'The override has ended.'),
  });
  return overrides.length > 0 && entries(...overrides.map(each => entry('note',
    [
      link(linkTo({ building: building.id, zone: each.zone }), each.zone), `: ${overrideWords(each, units)}`,
      small(`Overridden until ${frame.clock.dayAndTime(toSeconds(each.until))}`),
    ],
    canEnd && el('button', { ariaLabel: `End the override of ${each.zone}`, onclick: () => end(each) }, 'End'))));
}

/** @type {(override: Override, units: Units) => string} */
export const overrideWords = ({ flowKgS, minTempC, maxTempC }, { temp, flow }) => [
  minTempC !== undefined && `at least ${inUnit(minTempC, temp)}`,
  maxTempC !== undefined && `at most ${inUnit(maxTempC, temp)}`,
  flowKgS !== undefined && `flow fixed at ${inUnit(flowKgS, flow)}`,
].filter(Boolean).join(', ');
