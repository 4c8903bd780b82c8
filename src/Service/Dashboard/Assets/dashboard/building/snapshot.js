// Fetches what a building's pages share. A zone's history is read only for that zone's page.

import { HOUR, MINUTE, toIso, toSeconds, wallClock } from '../../shared/format.js';
import { call, keptFor, list, loadUnits, now, pathOf } from '../api.js';

/**
 * @import { AhuReading, Band, Building, Conditions, GridEvent, MeterReading, Override, Plan, PlanSummary, Reading, Setpoints,
 *   Status } from '../types.js'
 */

const HISTORY_SECONDS = 12 * HOUR;
const RECENT_SECONDS = 2 * MINUTE;

/** How old the plan is that a zone's readings are set beside. */
const HINDSIGHT_SECONDS = 2 * HOUR;

const unitSystems = keptFor(Infinity, loadUnits);

/** @typedef {Awaited<ReturnType<typeof loadSnapshot>>} Snapshot */
/** @typedef {Awaited<ReturnType<typeof loadZoneHistory>>} ZoneHistory */

/** @param {string} id */
export async function loadSnapshot(id) {
  const path = pathOf(id);
  /** @type {[Building, Status, Awaited<ReturnType<typeof loadUnits>>]} */
  const [building, status, systems] = await Promise.all([call(path), call(`${path}/status`), unitSystems()]);
  const step = building.stepMinutes * MINUTE;

  // A building that fell silent long ago is shown as it was then.
  const lastHeard = status.lastMeasurement ? toSeconds(status.lastMeasurement) : now();
  const anchor = Math.floor((Math.abs(now() - lastHeard) > HISTORY_SECONDS ? lastHeard : now()) / step) * step;
  /** @type {[number, number]} */
  const period = [anchor - HISTORY_SECONDS, anchor + step * building.horizonSteps];

  /**
   * @type {[Plan | undefined, Setpoints, PlanSummary[], Override[], GridEvent[], Band[], AhuReading[], MeterReading[],
   *   Conditions[], Map<string, Reading>]}
   */
  const [plan, setpoints, summaries, overrides, events, bands, ahuReadings, meters, conditions, readings] = await Promise.all([
    loadPlan(id, status.lastPlan),
    call(`${path}/setpoints?peek=true`),
    list(`${path}/plans`, within(period)),
    list(`${path}/overrides`),
    list(`${path}/events`, { from: toIso(now()) }),
    list(`${path}/bands`),
    list(`${path}/measurements/ahus`, within(period)),
    list(`${path}/measurements/meters`, within(period)),
    list(`${path}/conditions`, within(period)),
    loadLatestReadings(building, lastHeard),
  ]);

  return {
    building, status, step, plan, setpoints, summaries, overrides, events, ahuReadings, meters, conditions, readings,
    ahus: building.ahus ?? (building.ahu ? [building.ahu] : []),
    bands: new Map(bands.map(band => [band.zone, band])),
    ahead: (plan?.steps ?? []).filter(each => toSeconds(each.time) + step > now()),
    units: systems[building.units ?? 'si'],
    frame: { clock: wallClock(building.timeZone), period, now: now() },
  };
}

/**
 * @param {Snapshot} snapshot
 * @param {string} zone
 */
export async function loadZoneHistory({ building, frame, step, summaries }, zone) {
  const query = { ...within([frame.period[0] - step, frame.period[1]]), zone };
  const earlier = summaries.findLast(each => each.status !== 'failed' && toSeconds(each.slot) <= frame.now - HINDSIGHT_SECONDS);
  /** @type {[Reading[], Conditions[], Plan | undefined]} */
  const [readings, conditions, earlierPlan] = await Promise.all([
    list(`${pathOf(building.id)}/measurements`, query),
    list(`${pathOf(building.id)}/conditions`, query),
    loadPlan(building.id, earlier?.slot),
  ]);
  return { readings, conditions, earlierPlan };
}

/** @type {(id: string, slot: string | undefined) => Promise<Plan | undefined>} */
const loadPlan = async (id, slot) => slot ? call(`${pathOf(id)}/plans/${toIso(toSeconds(slot))}`) : undefined;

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
  for (const from of lastHeard < oldest ? [] : [Math.max(oldest, Math.min(lastHeard, now()) - RECENT_SECONDS), oldest]) {
    /** @type {Reading[]} */
    const rows = await list(`${pathOf(building.id)}/measurements`, within([from, now() + 5 * MINUTE]));
    for (const row of rows) latest.set(row.zone, { ...latest.get(row.zone), ...row });
    if (building.zones.every(zone => latest.get(zone.id)?.tempC !== undefined)) break;
  }
  return latest;
}
