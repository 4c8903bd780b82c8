// The service's codes, in an operator's words. A code that is not known here is shown as it is.

import { el } from '../shared/dom.js';
import { MINUTE, span, toSeconds } from '../shared/format.js';
import { now } from './api.js';

/** @import { Fault, Health } from './types.js' */

export const HEALTH = { down: 'Down', degraded: 'Degraded', ok: 'Healthy' };
export const MODES = { off: 'Off', shadow: 'Shadow', live: 'Live' };
export const PLAN_STATUSES = {
  solved: 'Holds all limits',
  limited: 'Misses some limits',
  stopped: 'Best found in time',
  failed: 'Failed',
};

/** @type {Record<string, string>} */
const FAULTS = {
  'gateway-silent': 'No readings are arriving',
  'gateway-not-polling': 'The gateway is not fetching setpoints',
  'forecast-running-out': 'The weather forecast is running out',
  'plan-failed': 'Plans are failing',
  'plan-overdue': 'A plan is overdue',
  'device-silent': 'A device does not answer the gateway',
  'point-unreadable': 'The gateway cannot read a point',
  'point-implausible': 'A point has an implausible value',
  'write-failed': 'A setpoint cannot be written',
  'setpoint-refused': 'The gateway refuses a setpoint',
  'relinquish-failed': 'A point could not be handed back',
  'readings-lost': 'The gateway is losing readings',
  'readings-refused': 'Some readings are refused',
  'gateway-clock-wrong': 'The gateway’s clock is wrong',
};

/** @type {Record<string, string>} */
const SENSOR_FAULTS = {
  missing: 'gives no reading',
  'not-a-number': 'sends something that is not a number',
  stale: 'has stopped reporting',
  'out-of-range': 'reads an impossible value',
  jump: 'jumped further than the room can change',
  frozen: 'is stuck on one value',
};

/** @type {Record<string, string>} */
const VIOLATIONS = {
  'too-warm': 'too warm',
  'too-cold': 'too cold',
  co2: 'over its CO₂ limit',
  ventilation: 'short of outdoor air',
};

/** @type {Record<string, string>} */
const CAUSES = {
  override: 'An override fixes its flow.',
  'starting-state': 'It starts outside its limits, and is on its way back.',
  'box-at-maximum': 'Its box is fully open.',
  'box-at-minimum': 'Its box is at its minimum flow.',
  'reheat-at-maximum': 'Its reheat is at its limit.',
  'ahu-full': 'The air handler is at its capacity.',
  'damper-full': 'The outdoor-air damper is fully open.',
  'supply-too-warm': 'The supply air is too warm to cool it.',
  'trade-off': 'The controller gave this up for another aim.',
};

/** @param {Fault} fault */
export function faultWords({ code, zone }) {
  const [, sensor, kind] = /^(temp|co2)-(.+)$/.exec(code) ?? [];
  if (!sensor) return FAULTS[code] ?? code;
  return `The ${sensor === 'temp' ? 'temperature' : 'CO₂'} sensor of ${zone ?? 'a zone'} ${SENSOR_FAULTS[kind] ?? kind}`;
}

export const violationWords = (/** @type {string} */ kind) => VIOLATIONS[kind] ?? kind;

export const causeWords = (/** @type {string} */ cause) => CAUSES[cause] ?? cause;

/** @param {string | null} time */
export function ago(time) {
  if (time === null) return 'never';
  const age = now() - toSeconds(time);
  return Math.abs(age) < MINUTE ? 'just now' : age > 0 ? `${span(age)} ago` : `in ${span(-age)}`;
}

/** @param {Health} health */
export const healthBadge = health => el('span', { className: `badge ${health}` }, HEALTH[health]);
