// The service's codes, in an operator's words. A code that is not known here is shown as it is.

import { el } from '../shared/dom.js';
import { MINUTE, amount, counted, span, toSeconds } from '../shared/format.js';
import { now } from './api.js';

/** @import { Tone } from './parts.js' */
/** @import { Fault, Mode, SavingsSummary, Status } from './types.js' */

export const MODES = { off: 'Off', shadow: 'Shadow', trial: 'Trial', live: 'Live' };

/** @type {Record<string, string>} They name both a plan's violations and the faults that people feel. */
export const MISSES = {
  'too-warm': 'too warm',
  'too-cold': 'too cold',
  'co2-high': 'over the CO₂ limit',
  co2: 'over the CO₂ limit',
  ventilation: 'short of outdoor air',
};

/** @type {Record<string, [cause: string, advice: string]>} */
const CAUSES = {
  override: ['An override fixes its flow.', 'End the override, or set a band instead.'],
  'starting-state': ['It started outside its limits, and is on its way back.', 'Nothing needs doing unless it lasts.'],
  'box-at-maximum': ['Its box is fully open.', 'Shade the room or lessen its load. If this recurs, raise its maximum flow.'],
  'box-at-minimum': ['Its box is at its minimum flow.', 'Lower the box’s minimum, or allow warmer supply air.'],
  'reheat-at-maximum': ['Its reheat is at its limit.', 'Look for an open window, and check the hot water.'],
  'ahu-full': ['The air handler is at its capacity.', 'Widen the bands of zones that matter less, and check its filters.'],
  'damper-full': ['The outdoor-air damper is fully open.', 'Move people to another room, or let the damper open further.'],
  'supply-too-warm': ['The supply air is too warm to cool it.', 'Allow colder supply air, or raise the top of the band.'],
  'trade-off': ['The plan gave this up for another limit.', 'Look for limits that conflict, such as fresh air and warmth.'],
};

/** @param {string} code */
export function causeWords(code) {
  const [cause, advice] = CAUSES[code] ?? [code, ''];
  return { cause, advice };
}

/** @param {string | undefined} time */
export function ago(time) {
  if (!time) return 'never';
  const age = now() - toSeconds(time);
  return Math.abs(age) < MINUTE ? 'just now' : age > 0 ? `${span(age)} ago` : `in ${span(-age)}`;
}

/** @type {(fault: Fault) => Tone} */
export const toneOf = fault => fault.severity === 'critical' ? 'down' : 'degraded';

/** @type {(fault: Fault) => string} */
export const faultWords = ({ zone, ahu, message, code }) => [zone ?? ahu, message ?? code].filter(Boolean).join(': ');

/** @type {(status: Status, mode: Mode) => boolean} Nothing depends on a building that has been switched off. */
export const isUrgent = ({ faults }, mode) => mode !== 'off' && faults.some(fault => fault.severity === 'critical');

/**
 * @param {Status} status
 * @param {Mode} mode
 */
export function healthBadge(status, mode) {
  const [tone, words] = status.health === 'ok' ? ['ok', 'Healthy']
    : status.health === 'down' ? ['down', 'Down']
    : isUrgent(status, mode) ? ['down', 'Urgent']
    : ['degraded', 'Degraded'];
  return el('span', { className: `badge ${tone}` }, words);
}

/**
 * It claims no more than the interval does.
 * @param {SavingsSummary | undefined} savings
 * @returns {[value: string, note: string]}
 */
export function savingWords(savings) {
  const [saving, unit] = savings?.cost ? [savings.cost, savings.currency] : [savings?.electricKwh, 'kWh'];
  if (!savings) return ['–', 'No meter reading has been judged yet'];
  const more = savings.moreDays ? `About ${counted(savings.moreDays, 'more day')} of trial` : '';
  if (!saving) return ['Too early to tell', more];
  const interval = `${amount(saving.low)} to ${amount(saving.high, unit)} in ${counted(savings.judgedDays, 'live day')}`;
  const share = saving.baseline > 0 ? ` (${(100 * saving.saved / saving.baseline).toFixed(0)}\u00a0%)` : '';
  return [savings.verdict === 'cannot-tell' ? 'Too early to tell' : amount(saving.saved, unit) + share, interval];
}
