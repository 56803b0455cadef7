/** Restates the active parameter sets as the words that kernels read. */

import type { ActiveSets } from "../headers/parameter_sets.ts";
import type { Slice } from "../headers/slice_header.ts";
import * as p from "../layout/parameters.ts";
import * as s from "../layout/syntax.ts";

export function bitIf(condition: unknown, bit: number): number {
  return condition ? bit : 0;
}

export function parameterWords({ sps, pps }: ActiveSets, slices: readonly Slice[]): Int32Array {
  const words = new Int32Array(p.PARAMETER_WORDS);
  words[p.PARAMETER_LOG2_CTU_SIZE] = sps.sizes.log2Ctb;
  words[p.PARAMETER_TOOLS] = bitIf(sps.strongIntraSmoothing, p.TOOL_STRONG_INTRA_SMOOTHING) |
    bitIf(sps.range.intraSmoothingDisabled, p.TOOL_INTRA_SMOOTHING_DISABLED) |
    bitIf(pps.tiles?.filterAcross, p.TOOL_FILTER_ACROSS_TILES) |
    bitIf(sps.pcm?.loopFilterDisabled || pps.transquantBypass, p.TOOL_UNFILTERED_BLOCKS) |
    bitIf(slices.some((slice) => slice.saoLuma || slice.saoChroma), p.TOOL_SAO) |
    bitIf(slices.some((slice) => !slice.deblocking.disabled), p.TOOL_DEBLOCKING);
  [words[p.PARAMETER_CB_QP_OFFSET], words[p.PARAMETER_CR_QP_OFFSET]] = pps.chromaQpOffsets;
  return words;
}

function syntaxFlags({ sps, pps }: ActiveSets, isReference: boolean): number {
  return bitIf(sps.amp, s.USES_AMP) |
    bitIf(sps.scalingFactors, s.USES_SCALING_LISTS) |
    bitIf(sps.pcm?.loopFilterDisabled, s.USES_UNFILTERED_PCM) |
    bitIf(pps.signHiding, s.USES_SIGN_HIDING) |
    bitIf(pps.constrainedIntra, s.USES_CONSTRAINED_INTRA) |
    bitIf(pps.qpDeltaDepth !== undefined, s.USES_QP_DELTA) |
    bitIf(pps.transquantBypass, s.USES_BYPASS) |
    bitIf(pps.wavefronts, s.USES_WAVEFRONTS) |
    bitIf(sps.range.transformSkipRotation, s.USES_ROTATION) |
    bitIf(sps.range.transformSkipContext, s.USES_TRANSFORM_SKIP_CONTEXT) |
    bitIf(sps.range.implicitRdpcm, s.USES_IMPLICIT_RDPCM) |
    bitIf(sps.range.explicitRdpcm, s.USES_EXPLICIT_RDPCM) |
    bitIf(sps.range.persistentRice, s.USES_PERSISTENT_RICE) |
    bitIf(sps.range.bypassAlignment, s.USES_BYPASS_ALIGNMENT) |
    bitIf(pps.range.crossComponentPrediction && sps.format.chroma === "444", s.USES_CROSS_COMPONENT) |
    bitIf(sps.temporalMvp && isReference, s.USES_MOTION_STORE);
}

export function syntaxWords(sets: ActiveSets, isReference: boolean): Int32Array {
  const { sps: { sizes, pcm }, pps, tileColumns, tileRows } = sets;
  const words = new Int32Array(s.SYNTAX_TILE_BOUNDARIES + tileColumns.length + tileRows.length);
  words[s.SYNTAX_FLAGS] = syntaxFlags(sets, isReference);
  words[s.SYNTAX_LOG2_MIN_CB_SIZE] = sizes.log2MinCb;
  words[s.SYNTAX_LOG2_MIN_TB_SIZE] = sizes.log2MinTb;
  words[s.SYNTAX_LOG2_MAX_TB_SIZE] = sizes.log2MaxTb;
  words[s.SYNTAX_MAX_TRANSFORM_DEPTH_INTER] = sizes.maxTransformDepthInter;
  words[s.SYNTAX_MAX_TRANSFORM_DEPTH_INTRA] = sizes.maxTransformDepthIntra;
  if (pcm) {
    words[s.SYNTAX_PCM_LUMA_DEPTH] = pcm.lumaDepth;
    words[s.SYNTAX_PCM_CHROMA_DEPTH] = pcm.chromaDepth;
    words[s.SYNTAX_LOG2_MIN_PCM_SIZE] = pcm.log2MinSize;
    words[s.SYNTAX_LOG2_MAX_PCM_SIZE] = pcm.log2MaxSize;
  }
  words[s.SYNTAX_LOG2_QP_DELTA_SIZE] = sizes.log2Ctb - (pps.qpDeltaDepth ?? 0);
  words[s.SYNTAX_LOG2_CHROMA_QP_OFFSET_SIZE] = sizes.log2Ctb - pps.range.chromaQpOffsetDepth;
  words[s.SYNTAX_LOG2_PARALLEL_MERGE_LEVEL] = pps.log2ParallelMergeLevel;
  if (pps.transformSkip) words[s.SYNTAX_LOG2_MAX_TRANSFORM_SKIP_SIZE] = pps.range.log2MaxTransformSkipSize;
  words.set(pps.range.log2SaoOffsetScales, s.SYNTAX_LOG2_SAO_OFFSET_SCALES);
  words[s.SYNTAX_CHROMA_QP_OFFSET_COUNT] = pps.range.chromaQpOffsetList.length;
  words.set(pps.range.chromaQpOffsetList.flat(), s.SYNTAX_CHROMA_QP_OFFSETS);
  words[s.SYNTAX_TILE_COLUMNS] = tileColumns.length - 1;
  words.set([...tileColumns, ...tileRows], s.SYNTAX_TILE_BOUNDARIES);
  return words;
}
