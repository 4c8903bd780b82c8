// The pictures of a saving, from what "hvac savings --json" and its route give.

import { chart } from '#shared/chart.js';
import { DAY, HOUR, toSeconds, wallClock } from '#shared/format.js';
import { heldSteps } from '#shared/series.js';
import { KW, KWH } from '#shared/units.js';

/** @import { Line } from '#shared/series.js' */

/**
 * @typedef {{ baseline: number, saved: number, low: number, high: number }} Saving
 * @typedef {{ date: string, live: boolean, baselineKwh: number, meteredKwh: number }} SavingsDay
 * @typedef {{ hour: number, baselineKw: number, meteredKw: number }} SavingsHour
 * @typedef {{ verdict: 'saving' | 'loss' | 'cannot-tell', conclusion: string, alternating: boolean, meter?: string,
 *   currency?: string, electricKwh?: Saving, gasKwh?: Saving,
 *   cost?: Saving, costParts?: { energy?: Saving, demand?: Saving, gas?: Saving }, warnings: { message: string }[],
 *   days: SavingsDay[], workingDay: SavingsHour[] }} Savings
 */

// Dates and hours are the building's own already, so they are drawn as if in UTC.
const utc = wallClock('UTC');
const [LIVE, MODEL, OWN] = [0, 1, 5];

export const HEADLINES =
  { 'saving': 'The meter shows a saving', 'loss': 'The meter shows a loss', 'cannot-tell': 'Too early to tell' };

/** @param {Savings} savings One that has days. */
export function dailyChart({ days }) {
  /** @type {(label: string, colour: number, some: SavingsDay[], name: 'baselineKwh' | 'meteredKwh') => Line} */
  const line = (label, colour, some, name) =>
    ({ label, colour, stepped: true, points: heldSteps(some.map(day => [toSeconds(day.date), day[name]]), DAY) });
  return chart({
    title: 'Each day', unit: KWH, include: [0],
    clock: { ...utc, dayAndTime: utc.day },
    period: [toSeconds(days[0].date), toSeconds(days[days.length - 1].date) + DAY],
    lines: [
      { ...line('Own controls, estimated', MODEL, days, 'baselineKwh'), dashed: true },
      line('Own controls, metered', OWN, days.filter(day => !day.live), 'meteredKwh'),
      line('Live, metered', LIVE, days.filter(day => day.live), 'meteredKwh'),
    ],
  });
}

/** @param {Savings} savings */
export function workingDayChart({ workingDay }) {
  /** @type {(label: string, colour: number, name: 'baselineKw' | 'meteredKw') => Line} */
  const line = (label, colour, name) =>
    ({ label, colour, stepped: true, points: heldSteps(workingDay.map(hour => [hour.hour * HOUR, hour[name]]), HOUR) });
  return chart({
    title: 'The mean live working day', unit: KW, include: [0],
    clock: { ...utc, day: utc.time, dayAndTime: utc.time },
    period: [0, DAY],
    lines: [{ ...line('Own controls, estimated', MODEL, 'baselineKw'), dashed: true }, line('Live, metered', LIVE, 'meteredKw')],
  });
}
