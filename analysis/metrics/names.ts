/** The perceptual metrics of AOM's common test conditions that have published formulas. */
export const PERCEPTUAL_METRICS = ["ms_ssim", "psnr_hvs", "ciede2000"] as const;
export type PerceptualMetric = typeof PERCEPTUAL_METRICS[number];

/** On libvmaf's scales, where more is better. Null if the pictures are too small for a metric, or lack colour. */
export type PerceptualScores = Partial<Record<PerceptualMetric, number | null>>;

export const METRIC_TITLES: Readonly<Record<PerceptualMetric, string>> = {
  ms_ssim: "MS-SSIM",
  psnr_hvs: "PSNR-HVS",
  ciede2000: "CIEDE2000",
};
