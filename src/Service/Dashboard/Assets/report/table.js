import { el } from '#shared/dom.js';

/**
 * The very cells that the command prints. A heading's second line is its unit.
 * @param {Pick<import('#report/figures.js').Report, 'table'>} report
 */
export function comparisonTable({ table: { headings, rows, notes } }) {
  const head = headings.map(heading => heading.split('\n'))
    .map(([name, unit]) => el('th', { scope: 'col' }, name, el('small', {}, unit)));
  const body = rows.map(([name, ...cells]) =>
    el('tr', {}, el('th', { scope: 'row' }, name), ...cells.map(cell => el('td', {}, cell))));
  return [
    el('div', { className: 'scroll', tabIndex: 0, role: 'region', ariaLabel: 'Comparison' },
      el('table', { className: 'comparison' }, el('thead', {}, el('tr', {}, ...head)), el('tbody', {}, ...body))),
    ...notes.map(note => el('small', {}, note)),
  ];
}
