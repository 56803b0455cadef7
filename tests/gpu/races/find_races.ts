/**
 * Finds races in a log of accesses. Two invocations of a dispatch race if one writes an element that the other touches,
 * unless they are of one workgroup and a barrier lies between. That does not depend on the order in which they ran.
 */

import { ENTRY_WORDS } from "./instrument.ts";

const [DISPATCH, GROUP, LANE, BARRIERS, SITE, INDEX] = [0, 1, 2, 3, 4, 5];

function areOrdered(log, a, b) {
  return log[a + GROUP] === log[b + GROUP] &&
    (log[a + LANE] === log[b + LANE] || log[a + BARRIERS] !== log[b + BARRIERS]);
}

/** Calls `onRace` with the sites of two accesses among `entries`, which are of one array in one dispatch. */
function checkArray(log, entries, sites, onRace) {
  const elementOf = (at) => log[at + INDEX] + (sites[log[at + SITE]].isLocal ? log[at + GROUP] * 2 ** 14 : 0);
  const isWrite = (at) => sites[log[at + SITE]].isWrite;
  /** For each element that is ever written: its latest write, and the reads since. */
  const histories = new Map();
  for (const at of entries) if (isWrite(at)) histories.set(elementOf(at), { write: undefined, reads: [] });
  for (const at of entries) {
    const history = histories.get(elementOf(at));
    if (!history) continue;
    for (const earlier of isWrite(at) ? [history.write, ...history.reads] : [history.write]) {
      if (earlier !== undefined && !areOrdered(log, earlier, at)) onRace(log[earlier + SITE], log[at + SITE]);
    }
    if (isWrite(at)) Object.assign(history, { write: at, reads: [] });
    else history.reads.push(at);
  }
}

/** Gives a line for each pair of sites that race and each site that goes out of bounds, and the shaders that ran. */
export function findRaces(log, sites) {
  const faults = new Set(), shaders = new Set();
  const describe = (site) => `${sites[site].isWrite ? "write" : "read"} of ${sites[site].text}`;
  for (let at = 0; at < log.length;) {
    const [dispatch, { shader }, byArray] = [log[at + DISPATCH], sites[log[at + SITE]], {}];
    shaders.add(shader);
    for (; log[at + DISPATCH] === dispatch; at += ENTRY_WORDS) {
      if (log[at + INDEX] < 0) faults.add(`${shader}: ${describe(log[at + SITE])} is out of bounds`);
      else (byArray[sites[log[at + SITE]].array] ??= []).push(at);
    }
    for (const entries of Object.values(byArray)) {
      checkArray(log, entries, sites, (a, b) => faults.add(`${shader}: ${describe(a)} races with ${describe(b)}`));
    }
  }
  return { faults: [...faults], shaders };
}
