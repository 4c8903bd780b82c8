// Why a zone is given what it is given now. An optimiser states no reasons, so they are read from its plan: what binds in this
// step, and else what the heat or cold that is being stored is spent on later.

import { toSeconds } from '../../shared/format.js';
import { causeWords } from '../words.js';

/** @import { Snapshot } from './snapshot.js' */
/** @import { Zone } from '../types.js' */
/** @typedef {ReturnType<typeof stepsOf>[number]} Step */

/** Plans keep up to half a degree inside the band, for their model's error. */
const AT_EDGE_K = 0.6;
const AT_LIMIT_PPM = 60;
const CLEAR_DRIFT_K = 0.2;
const CLEARLY_DEARER = 0.1;
const NEAR_PEAK_SHARE = 0.95;
const NEAR_MINIMUM_SHARE = 0.05;
export const LEAST_REHEAT_KW = 0.05;

/**
 * @param {Snapshot} snapshot
 * @param {Zone} zone
 */
export function why(snapshot, zone) {
  const { plan, overrides, frame: { clock } } = snapshot;
  const [first, ...later] = stepsOf(snapshot, zone);
  if (zone.controlled === false) return 'This zone is left to its own thermostat.';
  if (overrides.some(each => each.zone === zone.id && each.flowKgS !== undefined)) return 'An override fixes its flow.';
  if (!first) return 'There is no plan for now.';

  const miss = plan?.violations.find(each => each.zone === zone.id && toSeconds(each.time) === first.start);
  if (miss) return causeWords(miss.cause).cause;
  if (first.fanOn === false) {
    const start = later.find(each => each.fanOn !== false)?.start;
    return `The fan is off${start ? ` until ${clock.time(start)}` : ''}, since no zone needs air.`;
  }

  const hasMoreAir = first.flowKgS > zone.minFlowKgS + NEAR_MINIMUM_SHARE * zone.maxFlowKgS;
  const heats = first.reheatKw >= LEAST_REHEAT_KW || (hasMoreAir && first.supplyTempC > first.endTempC);
  if (!heats && !hasMoreAir) {
    const drifts = later.some(each => Math.abs(each.endTempC - first.endTempC) > CLEAR_DRIFT_K);
    const reason = drifts && later.map(each => whyDearer(snapshot, first, each)).find(Boolean);
    return reason ? `Coasting through the ${reason} on its least air.` : 'It stays in its band on its least air.';
  }

  // How far a step's temperature lies inside the edge of its band that is being worked against.
  /** @type {(step: Step, tempC?: number) => number} */
  const roomK = (step, tempC = step.endTempC) => heats ? tempC - step.minTempC : step.maxTempC - tempC;
  const verb = heats ? 'Heating' : 'Cooling';
  const isAtEdge = roomK(first) <= AT_EDGE_K;
  /** @type {(step: Step) => boolean} */
  const isStuffy = step => !heats && step.endCo2Ppm >= zone.maxCo2Ppm - AT_LIMIT_PPM;
  if (!isAtEdge && isStuffy(first)) return 'Bringing in enough air to hold its CO₂ limit.';

  const narrower = later.find(each => roomK(each, first.endTempC) < Math.min(AT_EDGE_K, roomK(first) - AT_EDGE_K));
  if (narrower) return `${verb} ahead of ${clock.time(narrower.end)}, when its band narrows.`;

  for (const [index, step] of later.entries()) {
    const isSpent = later.slice(index).some(each => roomK(each) < roomK(first) - CLEAR_DRIFT_K);
    const reason = isSpent && whyDearer(snapshot, step, first);
    if (reason) return `${verb} ahead of the ${clock.time(step.start)} ${reason}.`;
  }

  if (isAtEdge) return `${verb} just enough to hold the ${heats ? 'bottom' : 'top'} of its band.`;
  const stuffy = later.find(isStuffy);
  return stuffy ? `Airing it, so that CO₂ is still within its limit at ${clock.time(stuffy.end)}.`
    : heats ? 'Heating now, so that it needs less later.'
    : 'It gets more than its least air, for ventilation or to need less cooling later.';
}

/**
 * @param {Snapshot} snapshot
 * @param {Zone} zone
 */
function stepsOf({ ahead, ahus, step }, zone) {
  const design = ahus.find(each => each.id === zone.ahu) ?? ahus[0];
  return ahead.flatMap(({ time, zones, ahus: planned, pricePerKwh: price = 0, meterKw = 0 }) => {
    const { fanOn, supplyTempC = design.supplyTempC } = planned.find(each => each.id === design.id) ?? {};
    const shared = { start: toSeconds(time), end: toSeconds(time) + step, price, meterKw, fanOn, supplyTempC };
    return zones.filter(each => each.id === zone.id)
      .map(each => ({ minTempC: -Infinity, maxTempC: Infinity, ...each, ...shared }));
  });
}

/**
 * What makes power dearer in one step than in another, if anything does.
 * @param {Snapshot} snapshot
 * @param {Step} step
 * @param {Step} other
 */
function whyDearer({ events, plan }, step, other) {
  /** @type {(step: Step) => boolean} */
  const inEvent = ({ start, end }) => events.some(each => toSeconds(each.from) < end && toSeconds(each.to) > start);
  /** @type {(step: Step) => boolean} */
  const atPeak = ({ meterKw }) => (plan?.peaks ?? []).some(({ soFarKw, plannedKw }) =>
    plannedKw >= NEAR_PEAK_SHARE * soFarKw && meterKw >= NEAR_PEAK_SHARE * plannedKw);

  return inEvent(step) && !inEvent(other) ? 'grid event'
    : step.price - other.price > CLEARLY_DEARER * Math.abs(other.price) ? 'price peak'
    : atPeak(step) && !atPeak(other) ? 'demand peak'
    : undefined;
}
