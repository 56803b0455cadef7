/** The intra prediction modes that have names (table 8-1). Those from 2 up are directions. */

export const MODE_PLANAR = 0;
export const MODE_DC = 1;
export const MODE_HORIZONTAL = 10;
/** The first mode that predicts from the row above. */
export const MODE_DIAGONAL = 18;
export const MODE_VERTICAL = 26;
export const MODE_LAST = 34;
