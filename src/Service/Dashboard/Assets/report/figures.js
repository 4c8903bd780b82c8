// The paper's figures. Every controller's chart of a kind has the same axis, so that they can be compared by eye.

import { chart } from '#shared/chart.js';
import { bandLines, heldSteps, limitLine } from '#shared/series.js';
import { KW, PERCENT, PPM, pricePerKwh } from '#shared/units.js';

/** @import { ChartSpec } from '#shared/chart.js' */
/** @import { Line } from '#shared/series.js' */
/** @import { Cells } from '#shared/table.js' */
/** @import { Units } from '#shared/units.js' */

/**
 * A list of lists has one for each zone or AHU, with a value for each step. States are those at the step's end.
 * @typedef {{ controller: string, flowKgS: number[][], reheatKw: number[][], tempC: number[][], co2Ppm: number[][],
 *   outdoorAirFraction: number[][], powerKw: number[] }} Run
 * @typedef {{ id: string, maxCo2Ppm: number, minTempC: number[], maxTempC: number[], occupants: number[] }} ReportZone
 * @typedef {{ building: string, timeZone: string, currency?: string, start: number, stepSeconds: number, zones: ReportZone[],
 *   ahus: string[], outdoorTempC: number[], pricePerKwh: number[], runs: Run[], units: Units,
 *   text: { conclusion: string, flags: Record<string, string>, table: Cells, meanings: Record<string, string>, bill?: Cells }
 * }} Report
 * @typedef {'flowKgS' | 'reheatKw' | 'tempC' | 'co2Ppm'} ZoneSeries
 * @typedef {Pick<ChartSpec, 'clock' | 'period'>} Frame
 */

/**
 * @param {Report} report
 * @param {Run} run
 * @param {number[]} zones Those to draw.
 * @param {Frame} frame
 */
export function runCharts(report, run, zones, frame) {
  const shown = zones.map(index => report.zones[index]);
  /** @type {(name: ZoneSeries, line: typeof heldLine, guides?: Line[]) => { lines: Line[], include: number[] }} */
  const byZone = (name, line, guides = []) => ({
    lines: [...zones.map((zone, colour) => line(report, report.zones[zone].id, colour, run[name][zone])), ...guides],
    include: extremes(report.runs.flatMap(each => zones.flatMap(zone => each[name][zone]))),
  });

  // A band or a limit is drawn only where it is true of every zone in the chart.
  const [{ minTempC, maxTempC, maxCo2Ppm }] = shown;
  const band = shown.every(zone => `${zone.minTempC} ${zone.maxTempC}` === `${minTempC} ${maxTempC}`)
    ? bandLines(minTempC.map((min, step) => [stepStart(report, step + 1), min, maxTempC[step]]))
    : [];
  const limit = shown.every(zone => zone.maxCo2Ppm === maxCo2Ppm) ? [limitLine(maxCo2Ppm, frame.period)] : [];
  const reheat = byZone('reheatKw', heldLine);

  return [
    chart({ ...frame, title: 'Air flow', unit: report.units.flow, ...byZone('flowKgS', heldLine) }),
    chart({ ...frame, title: 'Temperature', unit: report.units.temp, ...byZone('tempC', stateLine, band) }),
    chart({ ...frame, title: 'CO₂', unit: PPM, ...byZone('co2Ppm', stateLine, limit) }),
    chart({
      ...frame, title: 'Outdoor-air damper', unit: PERCENT, include: [0, 1],
      lines: report.ahus.map((id, index) => heldLine(report, id, index, run.outdoorAirFraction[index])),
    }),
    chart({
      ...frame, title: 'Power', unit: KW, include: extremes([0, ...report.runs.flatMap(each => each.powerKw)]),
      lines: [heldLine(report, 'Power', 0, run.powerKw)],
    }),
    reheat.include.some(value => value > 0) && chart({ ...frame, title: 'Reheat', unit: KW, ...reheat }),
  ];
}

/**
 * @param {Report} report
 * @param {number[]} zones Those to draw.
 * @param {Frame} frame
 */
export function dayCharts(report, zones, frame) {
  const occupants = zones.map((zone, colour) => heldLine(report, report.zones[zone].id, colour, report.zones[zone].occupants));
  const weather = heldLine(report, 'Outdoors', 2, report.outdoorTempC);
  const price = heldLine(report, 'Price', 2, report.pricePerKwh);
  return [
    chart({ ...frame, title: 'Outdoor temperature', unit: report.units.temp, lines: [weather] }),
    chart({ ...frame, title: 'Occupants', unit: { symbol: '', digits: 0 }, include: [0], lines: occupants }),
    chart({ ...frame, title: 'Price', unit: pricePerKwh(report.currency), include: [0], lines: [price] }),
  ];
}

/** @type {(report: Report, step: number) => number} */
const stepStart = (report, step) => report.start + step * report.stepSeconds;

/** @type {(values: number[]) => number[]} */
const extremes = values => [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];

/** @type {(report: Report, label: string, colour: number, values: number[]) => Line} */
const heldLine = (report, label, colour, values) => ({
  label,
  colour,
  stepped: true,
  points: heldSteps(values.map((value, step) => [stepStart(report, step), value]), report.stepSeconds),
});

/** @type {typeof heldLine} */
const stateLine = (report, label, colour, values) =>
  ({ label, colour, points: values.map((value, step) => [stepStart(report, step + 1), value]) });
