// The air handlers, the power that they draw, and what drives it: the price and the weather.

import { chart } from '../../shared/chart.js';
import { HOUR, toSeconds } from '../../shared/format.js';
import { heldSteps, withGaps } from '../../shared/series.js';
import { PLANNED } from './zone-charts.js';

/** @import { Line } from '../../shared/series.js' */
/** @import { Snapshot } from './snapshot.js' */
/** @import { PlannedAhu } from '../types.js' */

/** @param {Snapshot} snapshot */
export function plantCharts(snapshot) {
  const { building, conditions, plan, step, frame } = snapshot;
  const prices = heldSteps(conditions.map(each => [toSeconds(each.time), each.pricePerKwh]), step);
  const weather = withGaps(conditions.map(each => [toSeconds(each.time) + step / 2, each.outdoorTempC]), step);
  const { dampers, flows } = ahuLines(snapshot);

  // No air handler reports its flow, so that chart has the plan alone.
  /** @type {[number, number]} */
  const horizon = plan ? [toSeconds(plan.slot), toSeconds(plan.slot) + step * building.horizonSteps] : frame.period;
  return [
    chart({ ...frame, title: 'Outdoor-air damper', unit: { symbol: '% of supply', digits: 0 }, include: [0, 100], lines: dampers }),
    chart({ ...frame, title: 'Power', unit: { symbol: 'kW', digits: 1 }, include: [0], lines: powerLines(snapshot) }),
    chart({
      ...frame, title: 'Price', unit: { symbol: `${building.tariff?.currency ?? ''} per kWh`, digits: 3 }, include: [0],
      lines: [{ label: 'Price', colour: 2, stepped: true, points: prices }],
    }),
    chart({ ...frame, period: horizon, title: 'Supply air', unit: { symbol: 'kg/s', digits: 2 }, include: [0], lines: flows }),
    chart({ ...frame, title: 'Outdoors', unit: { symbol: '°C', digits: 1 }, lines: [{ label: 'Forecast', colour: 2, points: weather }] }),
  ];
}

/** @param {Snapshot} snapshot */
function ahuLines({ building, plan, ahuReadings, step }) {
  const ids = (building.ahus ?? [building.ahu]).map(ahu => ahu?.id);
  const steps = plan?.steps ?? [];
  const percent = (/** @type {number | undefined} */ fraction) => fraction === undefined ? undefined : 100 * fraction;

  /** @type {(value: (ahu: PlannedAhu) => number | undefined) => Line[]} */
  const planned = value => ids.map((id, index) => ({
    ...PLANNED,
    ...ids.length > 1 && { label: `${id}, planned`, colour: index },
    stepped: true,
    points: heldSteps(steps.map(each => [toSeconds(each.time), each.ahus.filter(ahu => ahu.id === id).map(value)[0]]), step),
  }));

  /** @type {Line[]} */
  const measured = ids.map((id, index) => ({
    label: ids.length > 1 ? `${id}` : 'Measured',
    colour: index,
    stepped: true,
    points: withGaps(
      ahuReadings.filter(row => row.ahu === id).map(row => [toSeconds(row.time), percent(row.outdoorAirFraction)]), HOUR),
  }));
  return { dampers: [...measured, ...planned(ahu => percent(ahu.outdoorAirFraction))], flows: planned(ahu => ahu.flowKgS) };
}

/**
 * No meter is read, so the past is what each slot's own plan expected.
 * @param {Snapshot} snapshot
 * @returns {Line[]}
 */
function powerLines({ summaries, plan, step }) {
  const earlier = summaries.filter(summary => summary.slot !== plan?.slot);
  const past = heldSteps(earlier.map(each => [toSeconds(each.slot), each.powerKw]), step);
  const ahead = heldSteps((plan?.steps ?? []).map(each => [toSeconds(each.time), each.powerKw]), step);
  return [{ label: 'Earlier plans', colour: 1, stepped: true, points: past }, { ...PLANNED, stepped: true, points: ahead }];
}
