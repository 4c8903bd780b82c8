// What the heat map shows: each zone's state at one moment, and the shade that a measure gives it.

import { quantity, toSeconds } from '../../shared/format.js';

/** @import { Snapshot } from './snapshot.js' */
/** @import { Zone } from '../types.js' */
/** @typedef {{ tempC?: number, co2Ppm?: number, flowKgS?: number, minTempC?: number, maxTempC?: number }} ZoneState */

/**
 * @typedef {object} Measure
 * @property {string} name
 * @property {(state: ZoneState) => string} text
 * @property {(state: ZoneState, zone: Zone) => string | undefined} shade Undefined where there is nothing to judge.
 * @property {Record<string, string>} shades Their meanings, in the legend's order.
 */

/** Less than this outside a band is within a room sensor's error. */
const TOLERANCE_K = 0.3;
const TOLERANCE_PPM = 20;

/** @type {Measure[]} */
export const MEASURES = [
  {
    name: 'Temperature',
    text: ({ tempC }) => quantity(tempC, 1, '°C'),
    shade: ({ tempC, minTempC, maxTempC }) => tempC === undefined || minTempC === undefined || maxTempC === undefined ? undefined
      : tempC < minTempC - TOLERANCE_K ? (tempC < minTempC - 1 ? 'cold' : 'cool')
      : tempC > maxTempC + TOLERANCE_K ? (tempC > maxTempC + 1 ? 'hot' : 'warm')
      : 'fine',
    shades: { cold: 'over 1 K too cold', cool: 'too cold', fine: 'in its band', warm: 'too warm', hot: 'over 1 K too warm' },
  },
  {
    name: 'CO₂',
    text: ({ co2Ppm }) => quantity(co2Ppm, 0, 'ppm'),
    shade: ({ co2Ppm }, { maxCo2Ppm }) => co2Ppm === undefined ? undefined
      : co2Ppm > maxCo2Ppm + 200 ? 'hot' : co2Ppm > maxCo2Ppm + TOLERANCE_PPM ? 'warm' : 'fine',
    shades: { fine: 'within its limit', warm: 'over its limit', hot: '200 ppm over' },
  },
  {
    name: 'Flow',
    text: ({ flowKgS }) => quantity(flowKgS, 2, 'kg/s'),
    shade: ({ flowKgS }, { maxFlowKgS }) => flowKgS === undefined ? undefined
      : flowKgS > 0.95 * maxFlowKgS ? 'cold' : flowKgS > 0.5 * maxFlowKgS ? 'cool' : 'fine',
    shades: { fine: 'under half open', cool: 'over half open', cold: 'fully open' },
  },
];

/**
 * The moments to choose from: the readings of now, and the end of each planned step still to come.
 * @param {Snapshot} snapshot
 * @returns {{ label: string, states: () => Map<string, ZoneState> }[]}
 */
export function moments(snapshot) {
  const { plan, step, frame } = snapshot;
  const ahead = (plan?.steps ?? []).filter(each => toSeconds(each.time) + step > frame.now);
  return [
    { label: 'Measured now', states: () => measuredStates(snapshot) },
    ...ahead.map(({ time, zones }) => ({
      label: `Planned for ${frame.clock.time(toSeconds(time) + step)}`,
      states: () => new Map(zones.map(zone => [zone.id, { ...zone, tempC: zone.endTempC, co2Ppm: zone.endCo2Ppm }])),
    })),
  ];
}

/**
 * A band is known at the steps' ends, so between two a zone is judged by the wider. A faulty sensor's reading is not shown.
 * @param {Snapshot} snapshot
 */
function measuredStates({ readings, plan, planBefore, status, step, frame }) {
  /** @type {Map<string, ZoneState>} */
  const states = new Map([...readings].map(([zone, reading]) => [zone, { ...reading }]));
  const around = [...planBefore?.steps ?? [], ...plan?.steps ?? []]
    .filter(each => Math.abs(toSeconds(each.time) + step - frame.now) <= step);
  for (const { id, minTempC, maxTempC } of around.flatMap(each => each.zones)) {
    const state = states.get(id);
    if (!state || minTempC === undefined || maxTempC === undefined) continue;
    state.minTempC = Math.min(minTempC, state.minTempC ?? Infinity);
    state.maxTempC = Math.max(maxTempC, state.maxTempC ?? -Infinity);
  }

  for (const { code, zone } of status.faults) {
    const state = zone === undefined ? undefined : states.get(zone);
    if (state && /^(temp|co2)-/.test(code)) state[code.startsWith('co2-') ? 'co2Ppm' : 'tempC'] = undefined;
  }
  return states;
}
