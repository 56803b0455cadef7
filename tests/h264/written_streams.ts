/**
 * Writes H.264 streams bit by bit, for what x264 cannot make. Pictures are 8-bit monochrome CAVLC, and their
 * macroblocks either flat I_PCM or skipped, so the right samples are known without a decoder.
 */

const u = (bits, value) => Number(value).toString(2).padStart(bits, "0");
const flag = (value) => value ? "1" : "0";
const ue = (value) => u(2 * (value + 1).toString(2).length - 1, value + 1);

const PROFILES = { Extended: 88, High: 100, "High 4:4:4": 244 };
const SLICE_TYPES = { P: 0, B: 1, I: 2, SP: 3, SI: 4 };
const I_PCM = 25;

/** With its start code. */
function nalUnit(type, bits, isReference = true) {
  const bytes = [0, 0, 0, 1, (isReference ? 0x60 : 0) | type];
  for (const byte of `${bits}1`.match(/.{1,8}/g).map((piece) => parseInt(piece.padEnd(8, "0"), 2))) {
    if (byte <= 3 && bytes.at(-1) === 0 && bytes.at(-2) === 0) bytes.push(3);
    bytes.push(byte);
  }
  return bytes;
}

export class StreamWriter {
  #bytes = [];
  #sequence;

  /** Starts a sequence without VUI, of frames `columns` by 2 macroblocks, with 4-bit frame numbers. */
  sequence({ profile = "High", columns = 1, interlaced = false, allowsGaps = false, separatePlanes = false } = {}) {
    this.#sequence = { columns, interlaced };
    const format = profile === "Extended" ? "" : `${separatePlanes ? `${ue(3)}1` : ue(0)}${ue(0)}${ue(0)}00`;
    const counting = `${ue(0)}${ue(0)}${ue(4)}${ue(2)}${flag(allowsGaps)}`;
    const size = ue(columns - 1) + (interlaced ? `${ue(0)}00` : `${ue(1)}1`);
    return this.unit(7, `${u(8, PROFILES[profile])}${u(8, 0)}${u(8, 30)}${ue(0)}${format}${counting}${size}100`).pps();
  }

  pps({ id = 0, sliceGroups = 1 } = {}) {
    const groups = ue(sliceGroups - 1) + (sliceGroups > 1 ? ue(1) : "");
    return this.unit(8, `${ue(id)}${ue(0)}00${groups}${ue(0)}${ue(0)}000${ue(0).repeat(3)}100`);
  }

  /**
   * A slice of I_PCM macroblocks with the given `samples`, or without them a whole picture of skipped ones.
   * `listChange` and `marking` are the codes of ref_pic_list_modification() and of the marking operations.
   */
  slice({ samples, type = samples ? "I" : "P", idr = false, isReference = true, frameNum = 0, order = 0, ...more }) {
    const { field, first = 0, listChange, marking, nalType = idr ? 5 : 1 } = more;
    const { columns, interlaced } = this.#sequence;
    const codes = (values, end) => values ? `1${[...values, end].map(ue).join("")}` : "0";
    let bits = ue(first) + ue(SLICE_TYPES[type]) + ue(0) + u(4, frameNum);
    if (interlaced) bits += field ? `1${flag(field === "bottom")}` : "0";
    bits += (idr ? ue(0) : "") + u(8, order);
    if (type === "P") bits += `0${codes(listChange, 3)}`;
    if (type === "B") bits += "1000";
    if (isReference) bits += idr ? "00" : codes(marking, 0);
    bits += ue(0) + ue(1); // The QP stays, and deblocking is off.
    if (!samples) bits += ue(columns * (field ? 1 : 2));
    for (const sample of samples ?? []) {
      bits += ue(I_PCM);
      bits += "0".repeat(-bits.length & 7) + u(8, sample).repeat(256);
    }
    return this.unit(nalType, bits, isReference);
  }

  unit(...args) {
    this.#bytes.push(...nalUnit(...args));
    return this;
  }

  get bytes() {
    return Uint8Array.from(this.#bytes);
  }
}
