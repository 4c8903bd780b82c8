// Every zone as a tile. It is one stop for the Tab key, however many there are, and the arrow keys move within it.

import { el, field, fill } from '../../shared/dom.js';
import { linkTo } from '../places.js';
import { MEASURES, moments } from './zone-states.js';

/** @import { Snapshot } from './snapshot.js' */

/** Up to this many tiles have room for a name and a value. */
const MOST_LABELLED = 48;
const UNKNOWN = 'not known';

/** @param {(zone: import('../types.js').Zone) => boolean} [includes] */
export function heatMap(includes = () => true) {
  /** @type {Snapshot | undefined} */
  let snapshot;
  /** @type {string | undefined} The link that Tab stops at. */
  let entry;
  const measure = el('select', { onchange: draw }, ...MEASURES.map(({ name }) => el('option', {}, name)));
  const moment = el('select', { onchange: draw });
  const search = el('input', { type: 'search', oninput: draw });
  const tiles = el('div', { className: 'heat-map', role: 'group', ariaLabel: 'Zones. The arrow keys move.', onkeydown: move });
  const [legend, readout] = [el('ul', { className: 'heat-legend' }), el('p', { className: 'readout', ariaHidden: 'true' })];
  const controls = el('div', { className: 'controls' },
    field('Show', measure), field('When', moment), field('Find a zone', search));

  tiles.addEventListener('pointerover', ({ target }) => target instanceof HTMLAnchorElement && fill(readout, target.title));
  tiles.addEventListener('focusin', ({ target }) => {
    if (!(target instanceof HTMLAnchorElement)) return;
    for (const other of tiles.querySelectorAll('a[tabindex="0"]')) other.setAttribute('tabindex', '-1');
    [entry, target.tabIndex] = [target.href, 0];
    fill(readout, target.title);
  });

  function draw() {
    if (!snapshot) return;
    const { building, units } = snapshot;
    const { text, shade, shades } = MEASURES[measure.selectedIndex];
    const states = moments(snapshot)[moment.selectedIndex].states();
    const sought = search.value.trim().toLowerCase();
    const zones = building.zones.filter(zone => includes(zone) && zone.id.toLowerCase().includes(sought));
    const links = zones.map(zone => {
      const state = states.get(zone.id) ?? {};
      const className = shade(state, zone) ?? 'unknown';
      const title = `${zone.id}: ${text(state, units)}, ${shades[className] ?? UNKNOWN}`;
      return el('a', { href: linkTo({ building: building.id, zone: zone.id }), className, title, ariaLabel: title, tabIndex: -1 },
        ...zones.length <= MOST_LABELLED ? [el('span', {}, zone.id), ' ', el('strong', {}, text(state, units))] : []);
    });

    const hadFocus = tiles.contains(document.activeElement);
    const stop = links.find(each => each.href === entry) ?? links.at(0);
    tiles.classList.toggle('dense', links.length > MOST_LABELLED);
    fill(tiles, ...links);
    fill(readout, zones.length === 0 && 'No zone has that in its name.');
    fill(legend, ...Object.entries({ ...shades, unknown: UNKNOWN }).map(([className, meaning]) =>
      el('li', {}, el('i', { className }), `${meaning} (${links.filter(each => each.className === className).length})`)));
    if (stop) stop.tabIndex = 0;
    if (hadFocus) stop?.focus({ preventScroll: true });
  }

  /** @param {KeyboardEvent} event */
  function move(event) {
    const links = [...tiles.querySelectorAll('a')];
    const at = links.findIndex(each => each === event.target);
    const columns = links.filter(each => each.offsetTop === links[0].offsetTop).length;
    const by = { ArrowLeft: -1, ArrowRight: 1, ArrowUp: -columns, ArrowDown: columns, Home: -at, End: links.length - 1 - at };
    const next = links[at + by[/** @type {keyof typeof by} */ (event.key)]];
    if (!next || at < 0 || event.altKey) return;
    event.preventDefault();
    next.focus();
  }

  /** @param {Snapshot} latest */
  function show(latest) {
    snapshot = latest;
    const labels = moments(snapshot).map(({ label }) => label);
    if (labels.join() !== [...moment.options].map(option => option.text).join()) {
      const kept = moment.value;
      fill(moment, ...labels.map(label => el('option', { selected: label === kept }, label)));
    }
    draw();
  }

  return { element: el('div', {}, controls, tiles, el('div', { className: 'heat-key' }, legend, readout)), show };
}
