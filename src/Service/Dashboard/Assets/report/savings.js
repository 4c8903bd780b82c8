// The report of "hvac savings": the conclusion first, then the picture, the method and the fit.

import { card, el, fill, part } from '#shared/dom.js';
import { HEADLINES, dailyChart, workingDayChart } from '#shared/savings-charts.js';
import { figuresTable } from '#shared/table.js';

/**
 * @type {{ building: string, result: import('#shared/savings-charts.js').Savings, fit?: string,
 *   table: import('#shared/table.js').Cells }}
 */
const report = JSON.parse(part('#report').textContent ?? '');
const { result } = report;
const hasModel = result.days.length > 0;

const method = [
  'On live days the building followed HvacCloud’s plans. On baseline days it ran on its own controls. A time-of-week and '
    + 'temperature model of the baseline days estimates what the live days would have used, as in IPMVP Option C and ASHRAE '
    + 'Guideline 14. The saving is that estimate less what was metered, priced at the tariff of each quarter hour.',
  'The interval allows for days that resemble their neighbours, and for a slow drift of the load. A missing reading is never '
    + 'taken as zero, and earns no saving.',
  result.alternating && 'The two sides took turns, so other changes to the building fall on both. Where a live day left heat '
    + 'or cold in the building, what that cost or saved the next day is counted with the live days.',
  result.costParts?.demand && 'A demand charge is paid on a month’s highest quarter hour. Each side’s daily peaks give the peak '
    + 'that it would have set in a whole month, and the live days earn their share of the difference.',
];

document.title = `${report.building} · savings`;
fill(part('main'), el('div', { className: 'stack document' },
  el('div', {},
    el('h1', {}, `${report.building}: savings at the meter`),
    hasModel && el('p', { className: 'muted' }, `From ${result.days[0].date} to ${result.days[result.days.length - 1].date}`)),
  card(HEADLINES[result.verdict],
    el('p', { className: `conclusion ${result.verdict}` }, result.conclusion),
    hasModel && figuresTable('Savings', report.table),
    result.warnings.length > 0 && el('ul', {}, ...result.warnings.map(warning => el('li', {}, warning.message)))),
  hasModel && card(result.meter === 'gas_kw' ? 'Gas' : 'Electricity', dailyChart(result), workingDayChart(result)),
  card('Method', ...method.map(text => text && el('p', {}, text))),
  report.fit && card('Fit', el('p', {}, report.fit))));
