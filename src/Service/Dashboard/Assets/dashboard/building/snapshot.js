// Fetches what a building's page shows. Only the chosen zone's history is read, so the page's cost does not grow with both.

import { HOUR, MINUTE, toIso, toSeconds, wallClock } from '../../shared/format.js';
import { call, list, now } from '../api.js';

/** @import { AhuReading, Building, Conditions, Override, Plan, PlanSummary, Reading, Status } from '../types.js' */

const HISTORY_SECONDS = 12 * HOUR;
const RECENT_SECONDS = 2 * MINUTE;

/** @typedef {Awaited<ReturnType<typeof loadSnapshot>>} Snapshot */
/** @typedef {Awaited<ReturnType<typeof loadZoneHistory>>} ZoneHistory */

/** @param {string} id */
export const pathOf = id => `buildings/${encodeURIComponent(id)}`;

/** @param {string} id */
export async function loadSnapshot(id) {
  const path = pathOf(id);
  /** @type {[Building, Status]} */
  const [building, status] = await Promise.all([call(path), call(`${path}/status`)]);
  const step = building.stepMinutes * MINUTE;
  const slotOf = (/** @type {number} */ time) => Math.floor(time / step) * step;

  // A building that fell silent long ago is shown as it was then.
  const lastHeard = status.lastMeasurement ? toSeconds(status.lastMeasurement) : now();
  const anchor = slotOf(Math.abs(now() - lastHeard) > HISTORY_SECONDS ? lastHeard : now());
  /** @type {[number, number]} */
  const period = [anchor - HISTORY_SECONDS, anchor + step * building.horizonSteps];

  /** @type {[PlanSummary[], Override[], AhuReading[], Conditions[], Map<string, Reading>]} */
  const [summaries, overrides, ahuReadings, conditions, readings] = await Promise.all([
    list(`${path}/plans`, within(period)),
    list(`${path}/overrides`),
    list(`${path}/measurements/ahus`, within(period)),
    list(`${path}/conditions`, within(period)),
    loadLatestReadings(building, lastHeard),
  ]);

  // A plan gives each band at its step's end, so the band that holds now is in the plan before.
  const before = summaries.findLast(summary => toSeconds(summary.slot) < slotOf(now()));
  /** @type {(Plan | undefined)[]} */
  const [plan, planBefore] = await Promise.all([status.lastPlan, before?.slot].map(
    slot => slot ? call(`${path}/plans/${toIso(toSeconds(slot))}`) : undefined));

  const frame = { clock: wallClock(building.timeZone), period, now: now() };
  return { building, status, step, frame, plan, planBefore, summaries, overrides, ahuReadings, conditions, readings };
}

/**
 * @param {Snapshot} snapshot
 * @param {string} zone
 */
export async function loadZoneHistory({ building, frame, step }, zone) {
  const query = { ...within([frame.period[0] - step, frame.period[1]]), zone };
  /** @type {[Reading[], Conditions[]]} */
  const [readings, conditions] = await Promise.all([
    list(`${pathOf(building.id)}/measurements`, query),
    list(`${pathOf(building.id)}/conditions`, query),
  ]);
  return { readings, conditions };
}

/** @param {[number, number]} period */
const within = ([from, to]) => ({ from: toIso(from), to: toIso(to) });

/**
 * Each zone's newest values, of those young enough to plan from. Most gateways send all zones at once, so the last minutes do.
 * @param {Building} building
 * @param {number} lastHeard
 */
async function loadLatestReadings(building, lastHeard) {
  const oldest = now() - building.control.maxMeasurementAgeMinutes * MINUTE;
  /** @type {Map<string, Reading>} */
  const latest = new Map();
  for (const from of lastHeard < oldest ? [] : [Math.max(oldest, lastHeard - RECENT_SECONDS), oldest]) {
    /** @type {Reading[]} */
    const rows = await list(`${pathOf(building.id)}/measurements`, within([from, now() + HOUR]));
    for (const row of rows) latest.set(row.zone, { ...latest.get(row.zone), ...row });
    if (building.zones.every(zone => latest.get(zone.id)?.tempC !== undefined)) break;
  }
  return latest;
}
