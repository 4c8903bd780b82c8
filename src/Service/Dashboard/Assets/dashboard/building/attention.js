// Faults, the plan's violations and its warnings, each with what to do about it.

import { card, el } from '../../shared/dom.js';
import { toSeconds } from '../../shared/format.js';
import { PPM, inUnit } from '../../shared/units.js';
import { entries, entry, foldedList, link, small } from '../parts.js';
import { linkTo } from '../places.js';
import { MISSES, causeWords, toneOf } from '../words.js';
import { whyReleased } from './mode.js';

/** @import { Snapshot } from './snapshot.js' */
/** @import { Violation } from '../types.js' */
/**
 * @typedef {{ tone: import('../parts.js').Tone, text: string, detail?: string, advice?: string, zone?: string, ahu?: string }}
 *   Notice
 */

const SHOWN_AT_FIRST = 4;

/** @param {(notice: Notice, snapshot: Snapshot) => boolean} [concerns] */
export function attentionList(concerns = () => true) {
  let building = '';
  const list = foldedList(SHOWN_AT_FIRST, (/** @type {Notice[]} */ notices) => entries(...notices.map(item)));
  const element = card('Needs attention', list.element);

  /** @param {Notice} notice */
  function item({ tone, text, detail, advice, zone, ahu }) {
    const place = zone !== undefined ? link(linkTo({ building, zone }), zone) : ahu && link(linkTo({ building, ahu }), ahu);
    return entry(tone, [place, place && ': ', text, ' ', el('span', { className: 'muted' }, detail), advice && small(advice)]);
  }

  /** @param {Snapshot} snapshot */
  function show(snapshot) {
    const notices = [faults, violations, warnings].flatMap(kind => kind(snapshot)).filter(each => concerns(each, snapshot));
    building = snapshot.building.id;
    element.hidden = notices.length === 0;
    list.show(notices);
  }

  element.hidden = true;
  return { element, show };
}

/**
 * @param {Snapshot} snapshot
 * @returns {Notice[]}
 */
const faults = ({ status, frame }) => status.faults.map(fault => ({
  ...fault,
  tone: toneOf(fault),
  text: fault.message ?? fault.code,
  detail: `Since ${frame.clock.dayAndTime(toSeconds(fault.since))}.`,
}));

/**
 * One notice for each zone and kind, however many steps it lasts. The longest come first. A step is judged at its end.
 * @param {Snapshot} snapshot
 * @returns {Notice[]}
 */
function violations(snapshot) {
  const { plan, step, frame, units } = snapshot;
  const verb = whyReleased(snapshot) ? 'Under the plan it would be' : 'It will be';
  /** @type {Map<string, Violation[]>} */
  const groups = new Map();
  for (const violation of (plan?.violations ?? []).filter(each => toSeconds(each.time) + step > frame.now)) {
    const key = `${violation.kind} ${violation.zone}`;
    groups.set(key, [...groups.get(key) ?? [], violation]);
  }

  return [...groups.values()].sort((a, b) => b.length - a.length).map(group => {
    const worst = group.reduce((most, each) => each.by > most.by ? each : most);
    const unit = { K: units.tempDifference, 'L/s': units.outdoorAir }[worst.unit] ?? PPM;
    const [first, last] = [group[0], group[group.length - 1]].map(each => frame.clock.time(toSeconds(each.time) + step));
    const when = group.length === 1 ? `at ${first}` : `between ${first} and ${last}`;
    const { cause, advice } = causeWords(worst.cause);
    const text = `${verb} up to ${inUnit(worst.by, unit)} ${MISSES[worst.kind] ?? worst.kind} ${when}.`;
    return { tone: 'degraded', text, detail: cause, advice, zone: worst.zone };
  });
}

/**
 * Less those that a fault has already told of.
 * @param {Snapshot} snapshot
 * @returns {Notice[]}
 */
function warnings({ plan, status }) {
  const told = new Set(status.faults.map(fault => `${fault.code} ${fault.zone}`));
  return (plan?.warnings ?? [])
    .filter(warning => !told.has(`${warning.code} ${warning.zone}`))
    .map(({ message, zone }) => ({ tone: 'note', text: message, zone }));
}
