// "It is too warm in here": what the zone measures, what it was told and why, and what can be done.

import { card, el, refill } from '../../shared/dom.js';
import { toSeconds } from '../../shared/format.js';
import { table } from '../../shared/table.js';
import { KW, PPM, inUnit, range } from '../../shared/units.js';
import { chartGrid, link, notFound, small } from '../parts.js';
import { linkTo } from '../places.js';
import { ago } from '../words.js';
import { serves } from './ahu.js';
import { attentionList } from './attention.js';
import { whyReleased } from './mode.js';
import { overrideButtons, overrideList } from './overrides.js';
import { loadZoneHistory } from './snapshot.js';
import { why } from './why.js';
import { zoneCharts } from './zone-charts.js';
import { co2Shade, measuredStates, tempShade } from './zone-states.js';

/** @import { Snapshot } from './snapshot.js' */
/** @import { ZoneState } from './zone-states.js' */
/** @import { Zone } from '../types.js' */

const TONES = { cold: 'down', cool: 'degraded', fine: 'ok', warm: 'degraded', hot: 'down' };

/**
 * @param {string} id
 * @param {boolean} canOperate
 * @returns {import('./view.js').Page}
 */
export function zonePage(id, canOperate) {
  const [summary, history] = [el('div'), el('div')];
  const attention = attentionList(({ zone, ahu }, { building }) =>
    zone === id || (ahu !== undefined && building.zones.some(each => each.id === id && serves(each, ahu))));
  let draws = 0;

  /** @param {Snapshot} snapshot */
  async function show(snapshot) {
    const draw = ++draws;
    const { building, overrides } = snapshot;
    const zone = building.zones.find(each => each.id === id);
    attention.show(snapshot);
    history.hidden = !zone;
    if (!zone)
      return refill(summary, notFound('h2', `There is no zone “${id}”`, linkTo({ building: building.id }), 'See them all'));

    const state = measuredStates(snapshot).get(id) ?? {};
    refill(summary, el('section', { className: 'card halves' },
      el('div', {},
        el('h2', {}, id, small(...about(snapshot, zone))),
        ...verdict(snapshot, zone, state),
        el('p', { className: 'why' }, el('strong', {}, whyReleased(snapshot) ? 'The plan, which is not followed: ' : 'Why: '),
          why(snapshot, zone)),
        canOperate && zone.controlled !== false && overrideButtons(snapshot, zone, state),
        overrideList(snapshot, overrides.filter(each => each.zone === id), canOperate)),
      comparison(snapshot, zone, state)));

    const past = await loadZoneHistory(snapshot, id);
    if (draw === draws) refill(history, card('Measured and planned', chartGrid(...zoneCharts(snapshot, zone, past))));
  }

  return { title: id, element: el('div', { className: 'stack' }, summary, attention.element, history), show };
}

/**
 * @param {Snapshot} snapshot
 * @param {Zone} zone
 */
function about({ building, ahus, units, readings }, zone) {
  const [ahu, read] = [zone.ahu ?? ahus[0].id, readings.get(zone.id)?.time];
  return [
    `${inUnit(zone.floorAreaM2, units.area)} · air from `, link(linkTo({ building: building.id, ahu }), ahu),
    read && ` · read ${ago(read)}`,
  ];
}

/**
 * @param {Snapshot} snapshot
 * @param {Zone} zone
 * @param {ZoneState} state
 */
function verdict({ units }, zone, state) {
  const { tempC = NaN, minTempC = NaN, maxTempC = NaN } = state;
  const shade = tempShade(state);
  const judgement = shade === undefined ? 'No usable reading'
    : shade === 'fine' ? 'In its band'
    : tempC > maxTempC ? `${inUnit(tempC - maxTempC, units.tempDifference)} too warm`
    : `${inUnit(minTempC - tempC, units.tempDifference)} too cold`;
  const isStuffy = (co2Shade(state, zone) ?? 'fine') !== 'fine';
  return [
    el('p', { className: 'verdict' },
      shade && el('strong', {}, inUnit(tempC, units.temp)),
      el('span', { className: `badge ${shade ? TONES[shade] : 'degraded'}` }, judgement),
      isStuffy && el('span', { className: 'badge degraded' }, 'CO₂ over its limit')),
    el('p', { className: 'band' }, `The band now is ${range(state.minTempC, state.maxTempC, units.temp)}.`),
  ];
}

/**
 * @param {Snapshot} snapshot
 * @param {Zone} zone
 * @param {ZoneState} state
 */
function comparison(snapshot, zone, state) {
  const { ahead: [current], setpoints, step, frame, units: { temp, flow } } = snapshot;
  const [planned, told] = [current?.zones.find(each => each.id === zone.id), setpoints.zones?.find(each => each.id === zone.id)];
  const end = current ? `by ${frame.clock.time(toSeconds(current.time) + step)}` : '';
  const box = whyReleased(snapshot) ? 'Box would get\nnothing is sent' : 'Box was told';
  const thermostat = told
    ? [`heat below ${inUnit(told.heatingSetpointC, temp)}`, el('br'), `cool above ${inUnit(told.coolingSetpointC, temp)}`]
    : '–';
  const reheat = [
    ['Reheat', small(`up to ${inUnit(zone.maxReheatKw, KW)}`)], ...[state, planned, told].map(each => inUnit(each?.reheatKw, KW)),
  ];
  return table('beside', ['', 'Measured\nnow', `Planned\n${end}`, box], [
    ['Temperature', inUnit(state.tempC, temp), inUnit(planned?.endTempC, temp), thermostat],
    [['CO₂', small(`limit ${inUnit(zone.maxCo2Ppm, PPM)}`)],
      inUnit(state.co2Ppm, PPM), inUnit(planned?.endCo2Ppm, PPM),
      [inUnit(told?.co2SetpointPpm, PPM), told?.co2SetpointPpm !== undefined && small('for its own CO₂ loop')]],
    [['Air flow', small(range(zone.minFlowKgS, zone.maxFlowKgS, flow))],
      ...[state, planned, told].map(each => inUnit(each?.flowKgS, flow))],
    ...zone.maxReheatKw > 0 ? [reheat] : [],
  ]);
}
