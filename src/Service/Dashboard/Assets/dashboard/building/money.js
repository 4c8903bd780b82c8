// What has been saved, how sure is that, and how does the month's peak stand?

import { card, el, refill } from '../../shared/dom.js';
import { MINUTE, amount } from '../../shared/format.js';
import { HEADLINES, dailyChart, workingDayChart } from '../../shared/savings-charts.js';
import { table } from '../../shared/table.js';
import { KW, inUnit } from '../../shared/units.js';
import { call, keptFor, messageOf, pathOf } from '../api.js';
import { chartGrid, entries, entry, small } from '../parts.js';
import { eventsCard } from './events.js';
import { peakWords, powerChart, priceChart, targetKw } from './power.js';

/** @import { Saving, Savings } from '../../shared/savings-charts.js' */
/** @import { Snapshot } from './snapshot.js' */
/** @import { MonthPeak } from '../types.js' */

/**
 * @param {string} id
 * @param {boolean} canOperate
 * @returns {import('./view.js').Page}
 */
export function moneyPage(id, canOperate) {
  const saved = el('div', {}, card('Savings', el('p', { className: 'empty' }, 'Reading the meters…')));
  const [peak, events] = [el('div'), el('div')];
  const loadSavings = keptFor(15 * MINUTE, () => /** @type {Promise<Savings>} */ (call(`${pathOf(id)}/savings`)));
  const loadPeak = keptFor(5 * MINUTE, () => /** @type {Promise<MonthPeak>} */ (call(`${pathOf(id)}/peak`)));

  /** @param {Snapshot} snapshot */
  async function show(snapshot) {
    // Years of meter readings can take a while, and that does not make the rest stale.
    loadSavings().then(savingsCard, error => card('Savings', el('p', { className: 'error' }, messageOf(error))))
      .then(content => refill(saved, content));
    refill(events, eventsCard(snapshot, canOperate));
    refill(peak, peakCard(snapshot, await loadPeak()));
  }

  return { title: 'Savings and peak', element: el('div', { className: 'stack' }, saved, peak, events), show };
}

/** @param {Savings} savings */
function savingsCard(savings) {
  const { cost, costParts, currency, electricKwh, gasKwh, verdict, conclusion, warnings, days } = savings;
  /** @type {[string, Saving | undefined][]} */
  const parts = [
    [currency ? `Cost, ${currency}` : 'Cost', cost], ['of it, demand', costParts?.demand],
    ['Electricity, kWh', electricKwh], ['Gas, kWh', gasKwh],
  ];
  const rows = parts.flatMap(([name, part]) =>
    part ? [[name, ...[part.saved, part.low, part.high, part.baseline].map(each => amount(each))]] : []);
  const headings = ['', 'Saved', 'At least', 'At most', 'Own controls\nestimated'];
  return card(HEADLINES[verdict],
    el('p', { className: `conclusion ${verdict}` }, conclusion),
    rows.length > 0 && table('beside', headings, rows),
    ...warnings.map(each => small(each.message)),
    days.length > 0 && chartGrid(dailyChart(savings), workingDayChart(savings)));
}

/**
 * @param {Snapshot} snapshot
 * @param {MonthPeak} month
 */
function peakCard(snapshot, { from, peakKw, demandCost }) {
  const currency = snapshot.building.tariff?.currency;
  const charges = (snapshot.plan?.peaks ?? []).map(peak => entry(peak.plannedKw > peak.soFarKw ? 'degraded' : 'ok', [
    `The charge of ${amount(peak.pricePerKw, currency)} a kW stands at ${inUnit(peak.soFarKw, KW)}.`,
    small(`${peakWords(snapshot, peak)[1]}.`, targetKw(peak) > peak.soFarKw
      && ` That adds ${amount(peak.pricePerKw * (targetKw(peak) - peak.soFarKw), currency)} to the bill.`),
  ]));
  return card('This month’s peak',
    el('p', {}, peakKw === undefined ? `The building’s meter has sent nothing since the billing month began on ${from}.`
      : `The highest quarter hour since ${from} is ${inUnit(peakKw, KW)}.`,
    demandCost ? ` Demand charges come to ${amount(demandCost, currency)} so far.` : ''),
    charges.length > 0 ? entries(...charges) : small(`${peakWords(snapshot)[1]}.`),
    chartGrid(powerChart(snapshot), priceChart(snapshot)));
}
