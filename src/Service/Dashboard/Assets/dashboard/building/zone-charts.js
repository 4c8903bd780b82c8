// One zone's past as measured, and its future as planned.

import { chart } from '../../shared/chart.js';
import { MINUTE, toSeconds } from '../../shared/format.js';
import { bandLines, heldSteps, limitLine, withGaps } from '../../shared/series.js';
import { KW, PPM } from '../../shared/units.js';
import { LEAST_REHEAT_KW } from './why.js';

/** @import { Line } from '../../shared/series.js' */
/** @import { Snapshot, ZoneHistory } from './snapshot.js' */
/** @import { Plan, Zone } from '../types.js' */

export const PLANNED = { label: 'Planned', colour: 1, dashed: true };

/**
 * @param {Snapshot} snapshot
 * @param {Zone} zone
 * @param {ZoneHistory} history
 */
export function zoneCharts({ building, plan, step, frame, units }, zone, { readings, conditions, earlierPlan }) {
  const stepsOf = (/** @type {Plan | undefined} */ some) => (some?.steps ?? []).flatMap(({ time, zones }) =>
    zones.filter(each => each.id === zone.id).map(each => ({ ...each, start: toSeconds(time) })));
  const [steps, earlier] = [stepsOf(plan), stepsOf(earlierPlan).filter(each => each.start < frame.now)];
  const longestGap = Math.max(step, building.control.maxMeasurementAgeMinutes * MINUTE);

  /** @type {(name: 'tempC' | 'co2Ppm' | 'flowKgS' | 'reheatKw') => Line} */
  const measured = name => ({
    label: 'Measured', colour: 0, points: withGaps(readings.map(row => [toSeconds(row.time), row[name]]), longestGap),
  });
  /** @type {(name: 'endTempC' | 'endCo2Ppm') => Line[]} */
  const state = name => [
    { ...PLANNED, points: steps.map(each => [each.start + step, each[name]]) },
    {
      label: `As planned at ${frame.clock.time(earlier[0]?.start ?? frame.now)}`, colour: 3, dashed: true,
      points: earlier.map(each => [each.start + step, each[name]]),
    },
  ];
  /** @type {(name: 'flowKgS' | 'reheatKw') => Line[]} */
  const setting = name => [
    { ...measured(name), stepped: true },
    { ...PLANNED, stepped: true, points: heldSteps(steps.map(each => [each.start, each[name]]), step) },
  ];
  const reheat = setting('reheatKw');
  const reheats = reheat.some(line => line.points.some(([, kw]) => kw !== null && kw >= LEAST_REHEAT_KW));

  // A plan's own band has the overrides in it, so it goes before the forecast's.
  const forecast = conditions.map(each => ({ ...each, start: toSeconds(each.time) }));
  const bands = [...new Map([...forecast, ...earlier, ...steps].map(each => [each.start, each])).values()]
    .sort((a, b) => a.start - b.start);
  const band = bandLines(bands.map(each => [each.start + step, each.minTempC, each.maxTempC]));

  return [
    chart({
      ...frame, title: 'Temperature', unit: units.temp,
      lines: [measured('tempC'), ...state('endTempC'), ...band],
    }),
    chart({
      ...frame, title: 'CO₂', unit: PPM, include: [400],
      lines: [measured('co2Ppm'), ...state('endCo2Ppm'), limitLine(zone.maxCo2Ppm, frame.period)],
    }),
    chart({
      ...frame, title: 'Air flow', unit: units.flow, include: [0],
      lines: [...setting('flowKgS'), limitLine(zone.maxFlowKgS, frame.period, 'Fully open')],
    }),
    reheats && chart({ ...frame, title: 'Reheat', unit: KW, include: [0], lines: reheat }),
  ];
}
