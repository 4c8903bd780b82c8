// Each zone's state at one moment, and the shade that a measure gives it.

import { toSeconds } from '../../shared/format.js';
import { PPM, inUnit } from '../../shared/units.js';
import { MISSES } from '../words.js';

/** @import { Units } from '../../shared/units.js' */
/** @import { Snapshot } from './snapshot.js' */
/** @import { Zone } from '../types.js' */
/**
 * @typedef {{ tempC?: number, co2Ppm?: number, flowKgS?: number, reheatKw?: number, minTempC?: number, maxTempC?: number }}
 *   ZoneState
 */

/**
 * @typedef {object} Measure
 * @property {string} name
 * @property {(state: ZoneState, units: Units) => string} text
 * @property {(state: ZoneState, zone: Zone) => string | undefined} shade Undefined where there is nothing to judge.
 * @property {Record<string, string>} shades Their meanings, in the legend's order.
 */

/** Less than this outside a band is within a room sensor's error. */
const TOLERANCE_K = 0.3;
const TOLERANCE_PPM = 20;

/** @param {ZoneState} state */
export const tempShade = ({ tempC, minTempC, maxTempC }) =>
  tempC === undefined || minTempC === undefined || maxTempC === undefined ? undefined
    : tempC < minTempC - TOLERANCE_K ? (tempC < minTempC - 1 ? 'cold' : 'cool')
    : tempC > maxTempC + TOLERANCE_K ? (tempC > maxTempC + 1 ? 'hot' : 'warm')
    : 'fine';

/** @type {Measure['shade']} */
export const co2Shade = ({ co2Ppm }, { maxCo2Ppm }) => co2Ppm === undefined ? undefined
  : co2Ppm > maxCo2Ppm + 200 ? 'hot' : co2Ppm > maxCo2Ppm + TOLERANCE_PPM ? 'warm' : 'fine';

/** @type {Measure[]} */
export const MEASURES = [
  {
    name: 'Temperature',
    text: ({ tempC }, units) => inUnit(tempC, units.temp),
    shade: tempShade,
    shades: { cold: 'much too cold', cool: 'too cold', fine: 'in its band', warm: 'too warm', hot: 'much too warm' },
  },
  {
    name: 'CO₂',
    text: ({ co2Ppm }) => inUnit(co2Ppm, PPM),
    shade: co2Shade,
    shades: { fine: 'within its limit', warm: 'over its limit', hot: '200 ppm over' },
  },
  {
    name: 'Flow',
    text: ({ flowKgS }, units) => inUnit(flowKgS, units.flow),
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
  return [
    { label: 'Measured now', states: () => measuredStates(snapshot) },
    ...snapshot.ahead.map(({ time, zones }) => ({
      label: `Planned for ${snapshot.frame.clock.time(toSeconds(time) + snapshot.step)}`,
      states: () => new Map(zones.map(zone => [zone.id, { ...zone, tempC: zone.endTempC, co2Ppm: zone.endCo2Ppm }])),
    })),
  ];
}

/**
 * The newest readings, with the band in force. A faulty sensor's reading is not shown.
 * @param {Snapshot} snapshot
 */
export function measuredStates({ building, readings, bands, status }) {
  /** @type {Map<string | undefined, ZoneState>} */
  const states = new Map(building.zones.map(({ id }) => [id, { ...readings.get(id), ...bands.get(id) }]));
  for (const { code, zone } of status.faults) {
    const state = states.get(zone);
    if (state && /^(temp|co2)-/.test(code) && !(code in MISSES))
      state[code.startsWith('co2-') ? 'co2Ppm' : 'tempC'] = undefined;
  }
  return /** @type {Map<string, ZoneState>} */ (states);
}
