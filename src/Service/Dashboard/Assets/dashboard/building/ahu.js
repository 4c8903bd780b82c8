// What is an air handler doing, and which zones does it serve?

import { chart } from '../../shared/chart.js';
import { card, el, refill } from '../../shared/dom.js';
import { HOUR, MINUTE, counted, toSeconds } from '../../shared/format.js';
import { heldSteps, limitLine, withGaps } from '../../shared/series.js';
import { table } from '../../shared/table.js';
import { PERCENT, inUnit, range } from '../../shared/units.js';
import { chartGrid, link, notFound, small } from '../parts.js';
import { linkTo } from '../places.js';
import { attentionList } from './attention.js';
import { heatMap } from './heat-map.js';
import { whyReleased } from './mode.js';
import { PLANNED } from './zone-charts.js';

/** @import { Line } from '../../shared/series.js' */
/** @import { Snapshot } from './snapshot.js' */
/** @import { Ahu, AhuState, Zone } from '../types.js' */

/** @type {(zone: Zone, ahu: string) => boolean} A zone names its air handler only where there are several. */
export const serves = (zone, ahu) => (zone.ahu ?? ahu) === ahu;

/** @param {AhuState | undefined} state */
const fanWords = state => state?.fanOn === undefined ? '–' : state.fanOn ? 'On' : 'Off';

/**
 * @param {string} id
 * @returns {import('./view.js').Page}
 */
export function ahuPage(id) {
  const [summary, map] = [el('div', { className: 'stack' }), heatMap(zone => serves(zone, id))];
  const [attention, zones] = [attentionList(notice => notice.ahu === id), card('Its zones', map.element)];

  /** @param {Snapshot} snapshot */
  function show(snapshot) {
    const ahu = snapshot.ahus.find(each => each.id === id);
    zones.hidden = !ahu;
    attention.show(snapshot);
    map.show(snapshot);
    refill(summary, ahu
      ? card(`Air handler ${id}`, comparison(snapshot, ahu), chartGrid(...ahuCharts(snapshot, ahu)))
      : notFound('h2', `There is no air handler “${id}”`, linkTo({ building: snapshot.building.id }), 'See them all'));
  }

  return { title: id, element: el('div', { className: 'stack' }, attention.element, summary, zones), show };
}

/**
 * Each value as measured, or else as the air handler is told.
 * @param {Snapshot} snapshot
 */
export function ahuTable(snapshot) {
  const { building, ahus, setpoints, units } = snapshot;
  return table('listing', ['Air handler', 'Fan', 'Supply air', 'Supply temperature', 'Outdoor air'], ahus.map(({ id }) => {
    const [measured, told] = [measuredState(snapshot, id), setpoints.ahus?.find(each => each.id === id)];
    /** @type {(words: (state: AhuState | undefined) => string) => import('../../shared/dom.js').Child[]} */
    const cell = words => words(measured) === '–' && told ? [words(told), small('planned')] : [words(measured)];
    const zones = counted(building.zones.filter(zone => serves(zone, id)).length, 'zone');
    return [
      [link(linkTo({ building: building.id, ahu: id }), id), small(zones)],
      cell(fanWords),
      cell(state => inUnit(state?.flowKgS, units.flow)),
      cell(state => inUnit(state?.supplyTempC, units.temp)),
      cell(state => inUnit(state?.outdoorAirFraction, PERCENT)),
    ];
  }));
}

/**
 * No air handler reports its flow, but its zones' add up to it.
 * @param {Snapshot} snapshot
 * @param {string} id
 * @returns {AhuState}
 */
function measuredState({ building, ahuReadings, readings, frame }, id) {
  const oldest = frame.now - building.control.maxMeasurementAgeMinutes * MINUTE;
  const rows = ahuReadings.filter(row => row.ahu === id && toSeconds(row.time) >= oldest && toSeconds(row.time) <= frame.now);
  const flowKgS = building.zones.filter(zone => serves(zone, id))
    .reduce((sum, zone) => sum + (readings.get(zone.id)?.flowKgS ?? NaN), 0);
  return Object.assign(Number.isNaN(flowKgS) ? {} : { flowKgS }, ...rows);
}

/**
 * @param {Snapshot} snapshot
 * @param {Ahu} ahu
 */
function comparison(snapshot, ahu) {
  const { setpoints, units: { temp, flow } } = snapshot;
  const told = setpoints.ahus?.find(each => each.id === ahu.id);
  const states = [measuredState(snapshot, ahu.id), told];
  const supply = ahu.maxSupplyTempC ? range(ahu.supplyTempC, ahu.maxSupplyTempC, temp) : inUnit(ahu.supplyTempC, temp);
  const command = whyReleased(snapshot) ? 'Would get\nnothing is sent' : 'Was told';
  return table('beside', ['', 'Measured\nnow', command, 'Range'], [
    ['Fan', ...states.map(fanWords), ''],
    ['Supply air', ...states.map(each => inUnit(each?.flowKgS, flow)), `up to ${inUnit(ahu.maxFlowKgS, flow)}`],
    ['Supply temperature', ...states.map(each => inUnit(each?.supplyTempC, temp)), supply],
    ['Outdoor air', ...states.map(each => inUnit(each?.outdoorAirFraction, PERCENT)),
      range(ahu.minOutdoorAirFraction, ahu.maxOutdoorAirFraction, PERCENT)],
    ['Of it, for ventilation', '–', inUnit(told?.minOutdoorAirKgS, flow), ''],
  ]);
}

/**
 * @param {Snapshot} snapshot
 * @param {Ahu} ahu
 */
function ahuCharts({ plan, ahuReadings, step, frame, units }, { id, maxFlowKgS }) {
  const steps = (plan?.steps ?? [])
    .flatMap(({ time, ahus }) => ahus.filter(each => each.id === id).map(each => ({ ...each, time })));

  /** @type {(name: 'flowKgS' | 'supplyTempC' | 'outdoorAirFraction', some?: typeof steps) => Line[]} */
  const lines = (name, some = steps.filter(each => each.fanOn !== false)) => [
    {
      label: 'Measured', colour: 0, stepped: true,
      points: withGaps(ahuReadings.filter(row => row.ahu === id).map(row => [toSeconds(row.time), row[name]]), HOUR),
    },
    { ...PLANNED, stepped: true, points: heldSteps(some.map(each => [toSeconds(each.time), each[name]]), step) },
  ];

  /** @type {[number, number]} */
  const horizon = steps.length > 0 ? [toSeconds(steps[0].time), toSeconds(steps[steps.length - 1].time) + step] : frame.period;
  return [
    chart({
      ...frame, period: horizon, title: 'Supply air', unit: units.flow, include: [0],
      lines: [...lines('flowKgS', steps), limitLine(maxFlowKgS, horizon, 'Capacity')],
    }),
    chart({ ...frame, title: 'Supply temperature', unit: units.temp, lines: lines('supplyTempC') }),
    chart({ ...frame, title: 'Outdoor air', unit: PERCENT, include: [0, 1], lines: lines('outdoorAirFraction') }),
  ];
}
