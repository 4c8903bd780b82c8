// Faults, the plan's violations and its warnings, in plain words.

import { card, el, refill } from '../../shared/dom.js';
import { quantity, toSeconds } from '../../shared/format.js';
import { linkTo } from '../places.js';
import { causeWords, faultWords, violationWords } from '../words.js';

/** @import { Snapshot } from './snapshot.js' */
/** @import { Violation } from '../types.js' */
/** @typedef {{ tone: 'down' | 'degraded' | 'note', text: string, detail?: string, zone?: string }} Notice */

const SHOWN_AT_FIRST = 5;

export function attentionList() {
  const content = el('div');
  const element = card('Needs attention', content);
  let limit = SHOWN_AT_FIRST;

  /** @param {Snapshot} snapshot */
  function show(snapshot) {
    const notices = [...faults(snapshot), ...violations(snapshot), ...warnings(snapshot)];
    const onclick = () => {
      limit *= 10;
      show(snapshot);
    };
    element.hidden = notices.length === 0;
    refill(content,
      el('ul', { className: 'notices' }, ...notices.slice(0, limit).map(notice => item(notice, snapshot.building.id))),
      notices.length > limit && el('button', { type: 'button', onclick }, `Show more of these ${notices.length}`));
  }

  return { element, show };
}

/**
 * @param {Notice} notice
 * @param {string} building
 */
function item({ tone, text, detail, zone }, building) {
  return el('li', { className: tone },
    el('div', {}, text, detail && el('small', {}, detail)),
    zone !== undefined && el('a', { href: linkTo(building, zone), ariaLabel: `Show zone ${zone}` }, 'Show zone'));
}

/**
 * @param {Snapshot} snapshot
 * @returns {Notice[]}
 */
function faults({ status, frame }) {
  return status.faults.map(fault => ({
    tone: status.health === 'down' && fault.zone === undefined ? 'down' : 'degraded',
    text: `${faultWords(fault)}.`,
    detail: `Since ${frame.clock.dayAndTime(toSeconds(fault.since))}.`
      + (fault.message ? ` ${fault.message}` : fault.zone ? ' Plans use an estimate.' : ''),
    zone: fault.zone,
  }));
}

/**
 * One notice for each zone and kind, however many steps it lasts. The longest come first. A step is judged at its end.
 * @param {Snapshot} snapshot
 * @returns {Notice[]}
 */
function violations({ building, plan, step, frame }) {
  // Outside live mode the building does not follow the plan.
  const verb = building.control.mode === 'live' ? 'will be' : 'would be';
  /** @type {Map<string, Violation[]>} */
  const groups = new Map();
  for (const violation of plan?.violations ?? []) {
    const key = `${violation.kind} ${violation.zone}`;
    groups.set(key, [...groups.get(key) ?? [], violation]);
  }

  return [...groups.values()].sort((a, b) => b.length - a.length).map(group => {
    const { zone, kind, by, unit, cause } = group.reduce((worst, each) => each.by > worst.by ? each : worst);
    const [first, last] = [group[0], group[group.length - 1]].map(each => frame.clock.time(toSeconds(each.time) + step));
    const when = group.length === 1 ? `at ${first}` : `between ${first} and ${last}`;
    const text = `${zone} ${verb} up to ${quantity(by, unit === 'K' ? 1 : 0, unit)} ${violationWords(kind)} ${when}.`;
    return { tone: 'degraded', text, detail: causeWords(cause), zone };
  });
}

/**
 * Less those that a fault has already told of.
 * @param {Snapshot} snapshot
 * @returns {Notice[]}
 */
function warnings({ plan, status }) {
  const failed = plan?.status === 'failed';
  const told = new Set(status.faults.map(fault => `${fault.code} ${fault.zone}`));
  return (plan?.warnings ?? [])
    .filter(warning => !told.has(`${warning.code} ${warning.zone}`))
    .map(({ message, zone }, index) => ({ tone: failed && index === 0 ? 'down' : 'note', text: message, zone }));
}
