// An operator's overrides: the form for the chosen zone, and the list of those that last.

import { el, field, fill } from '../../shared/dom.js';
import { DAY, HOUR, MINUTE, quantity, span, toIso, toSeconds } from '../../shared/format.js';
import { call, messageOf, now } from '../api.js';
import { linkTo } from '../places.js';
import { pathOf } from './snapshot.js';

/** @import { Snapshot } from './snapshot.js' */
/** @import { Override, Zone } from '../types.js' */

const DURATIONS = [2 * HOUR, 4 * HOUR, 8 * HOUR, DAY, 3 * DAY, 7 * DAY];

/**
 * The zone goes in the query, where no name can be mistaken for part of a path.
 * @param {string} building
 * @param {string} name
 */
const overridePath = (building, name) => `${pathOf(building)}/overrides?${new URLSearchParams({ name })}`;

/**
 * It is made once, so that a refresh never takes away what is being typed.
 * @param {string} building
 * @param {() => Promise<void>} onChanged
 */
export function overrideForm(building, onChanged) {
  let zoneId = '';
  const number = () => el('input', { type: 'number', min: '0', step: 'any', placeholder: 'as planned' });
  const [flow, min, max] = [number(), number(), number()];
  const duration = el('select', {}, ...DURATIONS.map(seconds => el('option', { value: `${seconds}` }, span(seconds))));
  const [summary, outcome] = [el('summary'), el('p', { role: 'status' })];
  const form = el('form', { className: 'controls', onsubmit },
    field('Lowest, °C', min), field('Highest, °C', max), field('Fixed flow, kg/s', flow), field('For', duration),
    el('button', { className: 'primary' }, 'Set override'));
  const element = el('details', { className: 'override' }, summary, form, outcome);

  /** @param {SubmitEvent} event */
  async function onsubmit(event) {
    event.preventDefault();
    const [flowKgS, minTempC, maxTempC] = [flow, min, max].map(input => input.value === '' ? undefined : input.valueAsNumber);

    // A week is the longest that the service takes, and its clock may be a little behind ours.
    const until = toIso(now() + Math.min(Number(duration.value), 7 * DAY - MINUTE));
    try {
      if ((flowKgS ?? minTempC ?? maxTempC) === undefined) throw new Error('Give a temperature or a flow.');
      await call(overridePath(building, zoneId), 'PUT', { flowKgS, minTempC, maxTempC, until });
    } catch (error) {
      return fill(outcome, el('span', { className: 'error' }, messageOf(error)));
    }
    form.reset();
    fill(outcome, 'Set. The setpoints have it now, and the charts will from the next plan.');
    await onChanged();
  }

  /** @param {Zone} zone */
  function show(zone) {
    element.hidden = zone.controlled === false;
    flow.max = `${zone.maxFlowKgS}`;
    if (zone.id === zoneId) return;
    zoneId = zone.id;
    form.reset();
    fill(outcome);
    fill(summary, `Override ${zone.id}`);
  }

  return { element, show };
}

/**
 * @param {Snapshot} snapshot
 * @param {(() => Promise<void>) | undefined} onEnded Absent for a key that may not end one.
 */
export function overrideList({ building, overrides, frame }, onEnded) {
  const problem = el('p', { className: 'error', role: 'alert' });
  const end = (/** @type {string} */ zone) =>
    call(overridePath(building.id, zone), 'DELETE').then(onEnded, error => fill(problem, messageOf(error)));
  const items = overrides.map(entry => el('li', { className: 'note' },
    el('div', {},
      el('a', { href: linkTo(building.id, entry.zone) }, entry.zone), `: ${terms(entry)}`,
      el('small', {}, `Until ${frame.clock.dayAndTime(toSeconds(entry.until))}`)),
    onEnded && el('button', { ariaLabel: `End the override of ${entry.zone}`, onclick: () => end(entry.zone) }, 'End')));
  return items.length > 0 && el('div', {}, el('h3', {}, 'Overrides'), el('ul', { className: 'notices' }, ...items), problem);
}

/** @param {Override} entry */
function terms({ flowKgS, minTempC, maxTempC }) {
  return [
    minTempC !== undefined && `at least ${quantity(minTempC, 1, '°C')}`,
    maxTempC !== undefined && `at most ${quantity(maxTempC, 1, '°C')}`,
    flowKgS !== undefined && `flow fixed at ${quantity(flowKgS, 2, 'kg/s')}`,
  ].filter(Boolean).join(', ');
}
