// The grid's requests to hold the meter down: those to come, adding one, and calling one off.

import { card, el, field } from '../../shared/dom.js';
import { DAY, HOUR, toSeconds } from '../../shared/format.js';
import { KW, inUnit } from '../../shared/units.js';
import { call, pathOf } from '../api.js';
import { ask, numberField } from '../dialog.js';
import { entries, entry, small } from '../parts.js';
import { whyReleased } from './mode.js';

/** @import { Snapshot } from './snapshot.js' */
/** @import { GridEvent } from '../types.js' */

/** @type {(snapshot: Snapshot, id: string) => string} */
const eventPath = ({ building }, id) => `${pathOf(building.id)}/events/${encodeURIComponent(id)}`;

/** @type {(snapshot: Snapshot, event: GridEvent) => string} */
export const eventWords = ({ frame: { clock }, units }, { from, to, maxKw, widenK }) => [
  `${clock.dayAndTime(toSeconds(from))} to ${clock.dayAndTime(toSeconds(to))}`,
  maxKw !== undefined && `meter under ${inUnit(maxKw, KW)}`,
  widenK !== undefined && `bands ${inUnit(widenK, units.tempDifference)} wider on each side`,
].filter(Boolean).join(', ');

/**
 * @param {Snapshot} snapshot
 * @param {boolean} canOperate
 */
export function eventsCard(snapshot, canOperate) {
  const cancel = (/** @type {GridEvent} */ event) => ask({
    title: 'Cancel this event?',
    content: [el('p', {}, eventWords(snapshot, event))],
    confirm: 'Cancel the event',
    dismiss: 'Keep it',
    save: () => call(eventPath(snapshot, event.id), 'DELETE').then(() => 'The event is cancelled.'),
  });
  const items = snapshot.events.map(event => {
    const isUnderWay = toSeconds(event.from) <= snapshot.frame.now;
    return entry(isUnderWay ? 'degraded' : 'note',
      [eventWords(snapshot, event), small(`${isUnderWay ? 'Under way' : 'To come'} · ${event.id}`)],
      canOperate && el('button', { ariaLabel: `Cancel the event ${event.id}`, onclick: () => cancel(event) }, 'Cancel'));
  });
  return card('Grid events',
    items.length > 0 ? entries(...items) : el('p', { className: 'muted' }, 'None is under way or to come.'),
    canOperate && el('div', { className: 'controls' }, el('button', { onclick: () => askForEvent(snapshot) }, 'Add an event')));
}

/** @param {Snapshot} snapshot */
function askForEvent(snapshot) {
  const { frame: { clock, now }, units, events } = snapshot;
  const local = (/** @type {number} */ time) => clock.iso(time).replace(' ', 'T');
  const [from, to] = [1, 3].map(hours =>
    el('input', { type: 'datetime-local', required: true, value: local((Math.ceil(now / HOUR) + hours) * HOUR) }));
  const cap = numberField('Hold the meter under', KW, [0, 1e7]);
  const widening = numberField('Widen the bands by', units.tempDifference, [0, 10]);
  const released = whyReleased(snapshot);

  async function save() {
    const [maxKw, widenK, id] = [cap.read(), widening.read(), from.value.replace('T', ' ')];
    const length = (to.valueAsNumber - from.valueAsNumber) / 1000;
    if (length <= 0 || length > 7 * DAY) throw new Error('The event must end after it starts, and within a week.');
    if (to.value <= local(now)) throw new Error('That time has already passed.');
    if ((maxKw ?? widenK) === undefined) throw new Error('Give a limit for the meter, or wider bands, or both.');
    if (events.some(each => each.id === id)) throw new Error('Another event starts then. Cancel that one first.');

    // The service takes a time without an offset as the building's own.
    await call(eventPath(snapshot, id), 'PUT', { from: from.value, to: to.value, maxKw, widenK });
    return `The event is added.${released ? ` Nothing reaches the building for now. ${released}` : ''}`;
  }

  const fields = el('div', { className: 'fields' }, field('From', from), field('To', to), cap.element, widening.element);
  ask({ title: 'Add a grid event', content: [fields, small(`Times are in ${clock.zone}.`)], confirm: 'Add', save });
}
