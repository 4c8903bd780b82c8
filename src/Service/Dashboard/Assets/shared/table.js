import { el } from '#shared/dom.js';

/** @import { Child } from '#shared/dom.js' */

/**
 * A table whose first cell names its row. On a narrow screen, the style sheet sets each cell under its column's name.
 * @param {string} className
 * @param {string[]} headings A heading's second line is its unit.
 * @param {(Child | Child[])[][]} rows
 */
export function table(className, headings, rows) {
  const columns = headings.map(heading => heading.split('\n'));
  const head = columns.map(([name, unit]) => name ? el('th', { scope: 'col' }, name, unit && el('small', {}, unit)) : el('td'));
  const body = rows.map(cells => el('tr', {}, ...cells.map((content, column) => {
    const cell = column === 0 ? el('th', { scope: 'row' }, ...[content].flat()) : el('td', {}, ...[content].flat());
    cell.dataset.column = columns[column][0];
    return cell;
  })));
  return el('table', { className }, el('thead', {}, el('tr', {}, ...head)), el('tbody', {}, ...body));
}

/** @typedef {{ headings: string[], rows: string[][], notes: string[] }} Cells */

/**
 * The very cells that a command prints. They scroll sideways where they do not fit.
 * @param {string} ariaLabel
 * @param {Cells} cells
 */
export function figuresTable(ariaLabel, { headings, rows, notes }) {
  return el('div', {},
    el('div', { className: 'scroll', tabIndex: 0, role: 'group', ariaLabel }, table('figures', headings, rows)),
    ...notes.map(note => el('small', {}, note)));
}
