export { blendRows16, blendRows8, doubleRow, resampleRow, roundRow } from "./resample.ts";
export { convertRow, convertRow8, packRow16, packRow8, toneMapRow } from "./colour.ts";
