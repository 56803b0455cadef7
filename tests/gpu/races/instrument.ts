/** Rewrites a shader so that it logs every access to memory that invocations share. */

/** The writable buffers of common.wgsl. The log is bound after its other bindings. */
const STORAGE_ARRAYS = ["frames", "residual", "scratch"];
export const LOG_BINDING = 6;
export const HEAD_WORDS = 4;
export const ENTRY_WORDS = 6;

const LOGGER = `
struct Access { dispatch: i32, group: u32, lane: u32, barriers: u32, site: u32, index: i32 }
struct AccessLog { count: atomic<u32>, submission: i32, padding: vec2u, entries: array<Access> }
@group(0) @binding(${LOG_BINDING}) var<storage, read_write> access_log: AccessLog;
var<private> logged_group: u32;
var<private> logged_lane: u32;
var<private> storage_barriers: u32;
var<private> workgroup_barriers: u32;

// An index that is out of bounds is logged as -1.
fn logged(index: i32, length: u32, site: u32, barriers: u32) -> i32 {
  let entry = min(atomicAdd(&access_log.count, 1), arrayLength(&access_log.entries) - 1);
  let dispatch = (access_log.submission << 16) | dispatch_number;
  access_log.entries[entry] = Access(dispatch, logged_group, logged_lane, barriers, site, select(-1, index, u32(index) < length));
  return index;
}
`;

/** By name, the length of each shared array as WGSL, and the barriers that order accesses to it. */
function sharedArrays(code) {
  const arrays = new Map(
    STORAGE_ARRAYS.map((name) => [name, { length: `arrayLength(&${name})`, barriers: "storage_barriers" }]),
  );
  for (const [, name, type] of code.matchAll(/var<workgroup> (\w+): ([^;]+);/g)) {
    if (type.includes("atomic")) continue;
    const length = /^array<\w+, (.+)>$/.exec(type)?.[1];
    if (!length) throw new Error(`the race checker follows only flat arrays, and ${name} is ${type}`);
    arrays.set(name, { length: `u32(${length})`, barriers: "workgroup_barriers", isLocal: true });
  }
  return arrays;
}

function closingBracket(code, from) {
  for (let at = from, depth = 1;; at++) {
    depth += { "[": 1, "]": -1 }[code[at]] ?? 0;
    if (depth === 0) return at;
  }
}

/** Wraps each index of a shared array, the innermost too, in a call of `logged`. */
function logAccesses(code, arrays, addSite) {
  const match = new RegExp(`(?<![.\\w])(${[...arrays.keys()].join("|")})\\[`).exec(code);
  if (!match) return code;
  const [array, start] = [match[1], match.index + match[0].length], end = closingBracket(code, start);
  const { length, barriers, isLocal } = arrays.get(array);
  const isWrite = /^(\.\w+|\[[^\]]*\])?\s*(([-+*|&^]|<<|>>)?=(?!=)|\+\+|--)/.test(code.slice(end + 1));
  const site = addSite({ array, isLocal, isWrite, text: code.slice(match.index, end + 1) });
  const index = logAccesses(code.slice(start, end), arrays, addSite);
  const call = `logged(i32(${index}), ${length}, ${site}, ${barriers})`;
  return code.slice(0, start) + call + logAccesses(code.slice(end), arrays, addSite);
}

/** Makes the shader's `main` a plain function, called by one that first notes who is running. */
function withOwnEntry(code) {
  const [whole, size, parameters] = /@compute (@workgroup_size\(.*\))\s+fn main\(([^{]*)\) \{/.exec(code);
  const builtins = { workgroup_id: "vec3u", num_workgroups: "vec3u", local_invocation_index: "u32" };
  const taken = [...parameters.matchAll(/@builtin\((\w+)\) \w+: (\w+)/g)];
  for (const [, name, type] of taken) builtins[name] = type;
  return `${code.replace(whole, `fn checked_main(${parameters.replace(/@builtin\(\w+\)/g, "")}) {`)}
    @compute ${size}
    fn main(${Object.entries(builtins).map(([name, type]) => `@builtin(${name}) ${name}: ${type}`).join(", ")}) {
      logged_group = workgroup_id.x + num_workgroups.x * (workgroup_id.y + num_workgroups.y * workgroup_id.z);
      logged_lane = local_invocation_index;
      checked_main(${taken.map(([, name]) => name).join(", ")});
    }`;
}

/** `addSite` is told of each place in the source that accesses shared memory, and gives it a number. */
export function instrument(source, addSite) {
  const code = source.replace(/\/\/.*/g, "").replace(/(storage|workgroup)Barrier\(\);/g, "$& $1_barriers++;");
  return withOwnEntry(logAccesses(code, sharedArrays(code), addSite)) + LOGGER;
}
