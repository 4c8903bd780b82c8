// Values are in SI everywhere but on the screen. The service says how a building's units differ from that.

import { quantity } from '#shared/format.js';

/**
 * A value is shown as its SI value times the scale, plus the offset.
 * @typedef {{ symbol: string, digits: number, scale?: number, offset?: number }} Unit
 * @typedef {Record<'temp' | 'tempDifference' | 'flow' | 'outdoorAir' | 'area', Unit>} Units
 */

export const PPM = { symbol: 'ppm', digits: 0 };
export const KW = { symbol: 'kW', digits: 1 };
export const KWH = { symbol: 'kWh', digits: 0 };
export const PERCENT = { symbol: '%', digits: 0, scale: 100 };

/** @type {(currency: string | undefined) => Unit} */
export const pricePerKwh = currency => ({ symbol: `${currency ?? ''} per kWh`.trim(), digits: 3 });

/** @type {(si: number, unit: Unit) => number} */
export const fromSi = (si, { scale = 1, offset = 0 }) => si * scale + offset;

/** @type {(shown: number, unit: Unit) => number} */
export const toSi = (shown, { scale = 1, offset = 0 }) => (shown - offset) / scale;

/** @type {(si: number, unit: Unit) => string} Without its symbol. */
export const bare = (si, unit) => quantity(fromSi(si, unit), unit.digits);

/** @type {(si: number | undefined, unit: Unit) => string} */
export const inUnit = (si, unit) => quantity(si === undefined ? si : fromSi(si, unit), unit.digits, unit.symbol);

/** @type {(from: number | undefined, to: number | undefined, unit: Unit) => string} */
export const range = (from, to, unit) =>
  from === undefined || to === undefined ? '–' : `${bare(from, unit)} to ${inUnit(to, unit)}`;
