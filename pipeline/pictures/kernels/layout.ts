/** The tables of `toneMapRow`, as byte offsets. Each curve has `CURVE_STEPS` + 1 values of f32, for inputs from 0 to 1. */

export const CURVE_STEPS = 4095;

/** From the signal to linear light. */
export const TO_LINEAR = 0;
/** A gain, by the square root of luminance. */
export const SCENE_GAIN = 16384;
/** A further gain, by the square root of the brightest channel, which leaves 1 at the display's white. */
export const TONE_GAIN = 32768;
/** From the square root of linear light to the output signal. */
export const TO_SIGNAL = 49152;
/** Rows of four values: red, green and blue of the output's primaries, and then luminance. */
export const GAMUT = 65536;
