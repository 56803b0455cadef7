/** The `parameters` section: what the stages after parsing need from the parameter sets. */

/** 4 to 6. A band is one row of coding tree units. */
export const PARAMETER_LOG2_CTU_SIZE = 0;
/** A sum of the TOOL_ bits. */
export const PARAMETER_TOOLS = 1;
/** pps_cb_qp_offset, which chroma deblocking adds. */
export const PARAMETER_CB_QP_OFFSET = 2;
export const PARAMETER_CR_QP_OFFSET = 3;
export const PARAMETER_WORDS = 4;

export const TOOL_STRONG_INTRA_SMOOTHING = 1;
export const TOOL_INTRA_SMOOTHING_DISABLED = 2;
export const TOOL_FILTER_ACROSS_TILES = 4;
/** Some units may have UNIT_UNFILTERED. */
export const TOOL_UNFILTERED_BLOCKS = 8;
/** Some slice has SAO on. */
export const TOOL_SAO = 16;
/** Some slice has deblocking on. */
export const TOOL_DEBLOCKING = 32;

/** Deblocking runs this many luma rows behind prediction, which leaves the rows that the next band predicts from. */
export const DEBLOCK_LAG_ROWS = 8;
/** SAO runs further behind, above the rows that deblocking has yet to read. */
export const SAO_LAG_ROWS = 12;
