// What the signed-in caller may do. The server decides; this only spares the user calls that it would refuse.

/** @import { Caller } from './messages.js' */

/** @typedef {ReturnType<typeof rightsOf>} Rights */

/** @param {Caller} caller */
export function rightsOf({ roles, cellIds }) {
  const admin = roles.includes('ROLE_ADMIN');
  const plan = admin || roles.includes('ROLE_PLANNER');
  return {
    read: plan || roles.includes('ROLE_VIEWER'),
    /** Solves and plans, which change no live cell. */
    plan,
    /** Pins, settings, and applying plans. */
    operate: admin,
    /** The token is not limited to some cells. */
    wholeNetwork: cellIds.length === 0,
  };
}
