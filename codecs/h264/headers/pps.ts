import { unsupported } from "../../../runtime/errors.ts";
import { BitReader } from "../../common/bit_reader.ts";
import { packScalingSet, readScalingLists } from "./scaling_lists.ts";
import { sequenceScalingLists, type Sps } from "./sps.ts";

/** A picture parameter set (7.3.2.2), read against the sequence parameter set that it names. */
export interface Pps {
  sps: Sps;
  cabac: boolean;
  hasBottomFieldOrder: boolean;
  defaultListLengths: [number, number];
  weightedPrediction: boolean;
  weightedBipredIdc: number;
  initialQp: number;
  chromaQpOffsets: [number, number];
  hasDeblockingControl: boolean;
  constrainedIntra: boolean;
  hasRedundantCount: boolean;
  transform8x8: boolean;
  /** As the `scaling` section holds it. */
  scalingSet: Uint8Array;
}

/** Starts on a picture parameter set. The rest can be read only once its sequence parameter set is known. */
export function openPps(rbsp: Uint8Array): { id: number; spsId: number; reader: BitReader } {
  const reader = new BitReader(rbsp.subarray(1), "a picture parameter set");
  return { id: reader.ueUpTo("pic_parameter_set_id", 255), spsId: reader.ueUpTo("seq_parameter_set_id", 31), reader };
}

export function readPps(rbsp: Uint8Array, sps: Sps): Pps {
  const { reader } = openPps(rbsp);
  const cabac = reader.flag();
  const hasBottomFieldOrder = reader.flag();
  if (reader.ueUpTo("num_slice_groups_minus1", 7) > 0) throw unsupported("H.264 with slice groups (FMO)");
  const readLength = (): number => reader.ueUpTo("num_ref_idx_default_active_minus1", 31) + 1;
  const defaultListLengths: [number, number] = [readLength(), readLength()];
  const weightedPrediction = reader.flag();
  const weightedBipredIdc = reader.inRange("weighted_bipred_idc", reader.bits(2), 0, 2);
  const initialQp = 26 + reader.seBetween("pic_init_qp_minus26", -62, 25);
  reader.se(); // pic_init_qs_minus26
  const cbQpOffset = reader.seBetween("chroma_qp_index_offset", -12, 12);
  const [hasDeblockingControl, constrainedIntra, hasRedundantCount] = [reader.flag(), reader.flag(), reader.flag()];

  const isExtended = sps.hasHighTools && reader.hasMoreData();
  const transform8x8 = isExtended && reader.flag();
  const listCount = !transform8x8 ? 6 : sps.format.chroma === "444" ? 12 : 8;
  const lists = isExtended && reader.flag()
    ? readScalingLists(reader, listCount, sps.scalingLists)
    : sequenceScalingLists(sps);
  const crQpOffset = isExtended ? reader.seBetween("second_chroma_qp_index_offset", -12, 12) : cbQpOffset;
  return {
    sps,
    cabac,
    hasBottomFieldOrder,
    defaultListLengths,
    weightedPrediction,
    weightedBipredIdc,
    initialQp,
    chromaQpOffsets: [cbQpOffset, crQpOffset],
    hasDeblockingControl,
    constrainedIntra,
    hasRedundantCount,
    transform8x8,
    scalingSet: packScalingSet(lists),
  };
}
