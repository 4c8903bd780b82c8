// The building's power: its month's peak, and what it draws and pays through the day.

import { chart } from '../../shared/chart.js';
import { HOUR, toSeconds } from '../../shared/format.js';
import { heldSteps, limitLine, withGaps } from '../../shared/series.js';
import { KW, inUnit, pricePerKwh } from '../../shared/units.js';
import { PLANNED } from './zone-charts.js';

/** @import { Line } from '../../shared/series.js' */
/** @import { Snapshot } from './snapshot.js' */
/** @import { PlannedPeak } from '../types.js' */

/**
 * Power up to the month's peak so far is already paid for, so plans aim at that, and raise it only where they must.
 * @param {PlannedPeak} peak
 */
export const targetKw = ({ soFarKw, plannedKw }) => Math.max(soFarKw, plannedKw);

/** @param {Snapshot} snapshot */
const dearestPeak = ({ plan }) => plan?.peaks?.toSorted((a, b) => b.pricePerKw - a.pricePerKw).at(0);

/**
 * @param {Snapshot} snapshot
 * @returns {[value: string, note: string]}
 */
export function peakWords(snapshot, peak = dearestPeak(snapshot)) {
  const hasCharges = snapshot.building.tariff?.demandCharges !== undefined;
  if (!peak) return ['–', hasCharges ? 'No demand charge counts in the planned hours' : 'The tariff has no demand charge'];
  const outlook = peak.plannedKw > peak.soFarKw ? `reached at ${snapshot.frame.clock.time(toSeconds(peak.time))}`
    : `and the plan stays ${inUnit(peak.soFarKw - peak.plannedKw, KW)} under it`;
  return [inUnit(peak.soFarKw, KW), `The target is ${inUnit(targetKw(peak), KW)}, ${outlook}`];
}

/**
 * The whole building's where it has a meter or pays for peaks, and else the air system's.
 * @param {Snapshot} snapshot
 */
export function powerChart(snapshot) {
  const { summaries, plan, meters, events, step, frame } = snapshot;
  const peak = dearestPeak(snapshot);
  const isWhole = peak !== undefined || events.length > 0 || meters.some(row => row.buildingKw !== undefined);
  const metered = withGaps(meters.map(row => [toSeconds(row.time), isWhole ? row.buildingKw : row.hvacKw]), HOUR);
  const earlier = summaries.filter(summary => summary.slot !== plan?.slot && !isWhole);
  const ahead = heldSteps((plan?.steps ?? []).map(each => [toSeconds(each.time), isWhole ? each.meterKw : each.powerKw]), step);
  /** @type {Line[]} */
  const lines = [
    metered.length > 0 ? { label: 'Metered', colour: 0, stepped: true, points: metered } : {
      label: 'Earlier plans', colour: 1, stepped: true,
      points: heldSteps(earlier.map(each => [toSeconds(each.slot), each.powerKw]), step),
    },
    { ...PLANNED, stepped: true, points: ahead },
    ...peak ? [limitLine(targetKw(peak), frame.period, 'Target')] : [],
    ...events.flatMap(({ from, to, maxKw }) => maxKw === undefined || toSeconds(from) >= frame.period[1] ? []
      : [{ ...limitLine(maxKw, [toSeconds(from), toSeconds(to)], 'Event’s cap'), dashed: false }]),
  ];
  return chart({ ...frame, title: isWhole ? 'Power at the meter' : 'Power of the air system', unit: KW, include: [0], lines });
}

/** @param {Snapshot} snapshot */
export function priceChart({ building, conditions, step, frame }) {
  const points = heldSteps(conditions.map(each => [toSeconds(each.time), each.pricePerKwh]), step);
  const lines = [{ label: 'Price', colour: 2, stepped: true, points }];
  return chart({ ...frame, title: 'Price', unit: pricePerKwh(building.tariff?.currency), include: [0], lines });
}
