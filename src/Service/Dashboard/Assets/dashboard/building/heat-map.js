// Every zone as a tile. It is one stop for the Tab key, however many there are, and the arrow keys move within it.

import { el, field, fill } from '../../shared/dom.js';
import { MEASURES, moments } from './zone-states.js';

/** @import { Snapshot } from './snapshot.js' */

/** Up to this many tiles have room for a name and a value. */
const MOST_LABELLED = 48;
const UNKNOWN = 'not known';

/** @param {(zone: string) => void} onChoose */
export function heatMap(onChoose) {
  /** @type {{ snapshot: Snapshot, chosen: string } | undefined} */
  let current;
  const measure = el('select', { onchange: draw }, ...MEASURES.map(({ name }) => el('option', {}, name)));
  const moment = el('select', { onchange: draw });
  const search = el('input', { type: 'search', oninput: draw });
  const tiles = el('div', { className: 'heat-map', role: 'listbox', ariaLabel: 'Zones', onkeydown: moveFocus });
  const [legend, readout] = [el('ul', { className: 'heat-legend' }), el('p', { className: 'readout', ariaHidden: 'true' })];
  const controls = el('div', { className: 'controls' },
    field('Show', measure), field('When', moment), field('Find a zone', search));

  for (const type of ['pointerover', 'focusin'])
    tiles.addEventListener(type, ({ target }) => target instanceof HTMLButtonElement && fill(readout, target.title));

  function draw() {
    if (!current) return;
    const { snapshot, chosen } = current;
    const { text, shade, shades } = MEASURES[measure.selectedIndex];
    const states = moments(snapshot)[moment.selectedIndex].states();
    const zones = snapshot.building.zones.filter(zone => zone.id.toLowerCase().includes(search.value.trim().toLowerCase()));
    const buttons = zones.map(zone => {
      const state = states.get(zone.id) ?? {};
      const className = shade(state, zone) ?? 'unknown';
      const title = `${zone.id}: ${text(state)}, ${shades[className] ?? UNKNOWN}`;
      return el('button', {
        role: 'option', className, title, ariaLabel: title, value: zone.id, tabIndex: -1,
        ariaSelected: `${zone.id === chosen}`, onclick: () => onChoose(zone.id),
      }, ...zones.length <= MOST_LABELLED ? [el('span', {}, zone.id), el('strong', {}, text(state))] : []);
    });

    place(buttons, chosen);
    fill(readout, zones.length === 0 && 'No zone has that in its name.');
    fill(legend, ...Object.entries({ ...shades, unknown: UNKNOWN }).map(([className, meaning]) =>
      el('li', {}, el('i', { className }), `${meaning} (${buttons.filter(button => button.className === className).length})`)));
  }

  /**
   * @param {HTMLButtonElement[]} buttons
   * @param {string} chosen
   */
  function place(buttons, chosen) {
    const focused = [...tiles.querySelectorAll('button')].find(button => button === document.activeElement);
    tiles.classList.toggle('dense', buttons.length > MOST_LABELLED);
    fill(tiles, ...buttons);
    const entry = buttons.find(button => button.value === (focused?.value ?? chosen)) ?? buttons.at(0);
    if (entry) entry.tabIndex = 0;
    if (focused) entry?.focus({ preventScroll: true });
  }

  /** @param {KeyboardEvent} event */
  function moveFocus(event) {
    const buttons = [...tiles.querySelectorAll('button')];
    const at = buttons.findIndex(button => button === event.target);
    const columns = buttons.filter(button => button.offsetTop === buttons[0].offsetTop).length;
    const by = { ArrowLeft: -1, ArrowRight: 1, ArrowUp: -columns, ArrowDown: columns, Home: -at, End: buttons.length - 1 - at };
    const next = buttons[at + by[/** @type {keyof typeof by} */ (event.key)]];
    if (!next || at < 0) return;
    event.preventDefault();
    [buttons[at].tabIndex, next.tabIndex] = [-1, 0];
    next.focus();
  }

  /**
   * @param {Snapshot} snapshot
   * @param {string} chosen
   */
  function show(snapshot, chosen) {
    current = { snapshot, chosen };
    const labels = moments(snapshot).map(({ label }) => label);
    if (labels.join() !== [...moment.options].map(option => option.text).join()) {
      const kept = moment.value;
      fill(moment, ...labels.map(label => el('option', { selected: label === kept }, label)));
    }
    draw();
  }

  return { element: el('div', {}, controls, tiles, el('div', { className: 'heat-key' }, legend, readout)), show };
}
