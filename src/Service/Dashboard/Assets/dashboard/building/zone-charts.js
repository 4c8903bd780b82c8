// One zone's past as measured, and its future as planned.

import { chart } from '../../shared/chart.js';
import { MINUTE, toSeconds } from '../../shared/format.js';
import { bandLines, heldSteps, limitLine, withGaps } from '../../shared/series.js';

/** @import { Line } from '../../shared/series.js' */
/** @import { Snapshot, ZoneHistory } from './snapshot.js' */
/** @import { Zone } from '../types.js' */

export const PLANNED = { label: 'Planned', colour: 1, dashed: true };
const LEAST_REHEAT_KW = 0.05;

/**
 * @param {Snapshot} snapshot
 * @param {Zone} zone
 * @param {ZoneHistory} history
 */
export function zoneCharts({ building, plan, step, frame }, zone, { readings, conditions }) {
  const steps = (plan?.steps ?? []).flatMap(({ time, zones }) =>
    zones.filter(each => each.id === zone.id).map(each => ({ ...each, start: toSeconds(time) })));
  const longestGap = Math.max(step, building.control.maxMeasurementAgeMinutes * MINUTE);

  /** @type {(name: 'tempC' | 'co2Ppm' | 'flowKgS' | 'reheatKw') => Line} */
  const measured = name => ({
    label: 'Measured', colour: 0, points: withGaps(readings.map(row => [toSeconds(row.time), row[name]]), longestGap),
  });
  /** @type {(name: 'endTempC' | 'endCo2Ppm') => Line} */
  const plannedState = name => ({ ...PLANNED, points: steps.map(each => [each.start + step, each[name]]) });
  /** @type {(name: 'flowKgS' | 'reheatKw') => Line[]} */
  const setting = name => [
    { ...measured(name), stepped: true },
    { ...PLANNED, stepped: true, points: heldSteps(steps.map(each => [each.start, each[name]]), step) },
  ];
  const reheat = setting('reheatKw');
  const reheats = reheat.some(line => line.points.some(([, kw]) => kw !== null && kw >= LEAST_REHEAT_KW));

  // The plan's own band has the overrides in it, so it goes before the forecast's.
  const forecast = conditions.map(each => ({ ...each, start: toSeconds(each.time) }));
  const bands = [...new Map([...forecast, ...steps].map(each => [each.start, each])).values()].sort((a, b) => a.start - b.start);
  const band = bandLines(bands.map(each => [each.start + step, each.minTempC, each.maxTempC]));

  return [
    chart({
      ...frame, title: 'Temperature', unit: { symbol: '°C', digits: 1 },
      lines: [measured('tempC'), plannedState('endTempC'), ...band],
    }),
    chart({
      ...frame, title: 'CO₂', unit: { symbol: 'ppm', digits: 0 }, include: [400],
      lines: [measured('co2Ppm'), plannedState('endCo2Ppm'), limitLine(zone.maxCo2Ppm, frame.period)],
    }),
    chart({
      ...frame, title: 'Air flow', unit: { symbol: 'kg/s', digits: 2 }, include: [0],
      lines: [...setting('flowKgS'), limitLine(zone.maxFlowKgS, frame.period, 'Fully open')],
    }),
    reheats && chart({ ...frame, title: 'Reheat', unit: { symbol: 'kW', digits: 1 }, include: [0], lines: reheat }),
  ];
}
