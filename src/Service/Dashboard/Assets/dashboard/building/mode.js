// Who runs a building, and the switch that changes it.

import { el } from '../../shared/dom.js';
import { toSeconds } from '../../shared/format.js';
import { call, pathOf } from '../api.js';
import { ask } from '../dialog.js';
import { MODES, ago } from '../words.js';

/** @import { Tone } from '../parts.js' */
/** @import { Building, Mode } from '../types.js' */
/** @import { Snapshot } from './snapshot.js' */

const CONSEQUENCES = {
  off: 'Planning stops, and the building’s own controls run it.',
  shadow: 'Plans are made and shown here, but the building’s own controls run it.',
  trial: 'HvacCloud and the building’s own controls take turns, two days at a time, so that the meter can show the saving.',
  live: 'The gateway writes the planned setpoints to the building from its next poll on.',
};

/**
 * Why setpoints do not reach the building now; undefined where they do.
 * @param {Snapshot} snapshot
 */
export function whyReleased({ setpoints, status }) {
  if (setpoints.release) return setpoints.reason ?? 'Control has been handed back.';
  if (!status.lastPoll) return 'Its gateway has never fetched setpoints.';
  const isAway = status.faults.some(fault => fault.code === 'gateway-not-polling');
  return isAway ? `Its gateway last fetched setpoints ${ago(status.lastPoll)}.` : undefined;
}

/** @param {Snapshot} snapshot */
export function controlBanner(snapshot) {
  const { building: { control: { mode } }, plan, setpoints, status, frame } = snapshot;
  const released = whyReleased(snapshot);
  const failure = mode !== 'off' && plan?.status === 'failed'
    && `The plan of ${frame.clock.time(toSeconds(plan.slot))} failed. ${plan.warnings[0]?.message ?? ''}`;

  // A trial's days off still have values to look at, so there only their lack, or a silent gateway, is a fault.
  const isUnwanted = released && (mode === 'live' || (mode === 'trial' && (!setpoints.release || !setpoints.zones)));
  /** @type {Tone} */
  const tone = isUnwanted ? 'down' : failure ? 'degraded' : released ? 'note' : 'ok';
  return el('p', { className: `banner ${tone}` },
    el('strong', {}, released ? 'The building runs itself.' : 'HvacCloud runs this building.'), ' ',
    released ?? (failure ? 'It follows an earlier plan for now.' : `Its gateway fetched setpoints ${ago(status.lastPoll)}.`), ' ',
    failure);
}

/** @param {Building} building */
export function modeSwitch({ id, control }) {
  const choices = /** @type {Mode[]} */ (Object.keys(MODES)).map(mode => el('button', {
    ariaPressed: `${mode === control.mode}`,
    onclick: () => mode === control.mode || ask({
      title: `Switch ${id} to ${mode}?`,
      content: [el('p', {}, CONSEQUENCES[mode])],
      confirm: `Switch to ${mode}`,
      save: () => call(`${pathOf(id)}/mode`, 'PUT', { mode }).then(() => `${id} is in ${mode} mode.`),
    }),
  }, MODES[mode]));
  return el('div', { className: 'segments', role: 'group', ariaLabel: 'Mode' }, ...choices);
}
