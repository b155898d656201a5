// Relative luminances, as WCAG defines them, that give text a contrast of 4.5 on every background in base.css.
const BRIGHTEST_ON_LIGHT = 0.115;
const DIMMEST_ON_DARK = 0.36;
const STEPS = 100;

/** The shades of an accent colour that can be read in each theme. */
export function readableShades(color: string): { onLight: string; onDark: string } {
  return {
    onLight: blendUntil(color, 0, (luminance) => luminance <= BRIGHTEST_ON_LIGHT),
    onDark: blendUntil(color, 255, (luminance) => luminance >= DIMMEST_ON_DARK),
  };
}

/** Mixes in as little black or white as will do. */
function blendUntil(color: string, end: 0 | 255, isReadable: (luminance: number) => boolean): string {
  const channels = [...Buffer.from(color.slice(1), 'hex')];
  for (let step = 0; ; step++) {
    const blend = channels.map((channel) => Math.round(channel + ((end - channel) * step) / STEPS));
    if (isReadable(luminanceOf(blend))) return `#${Buffer.from(blend).toString('hex')}`;
  }
}

function luminanceOf(channels: readonly number[]): number {
  const [red = 0, green = 0, blue = 0] = channels
    .map((channel) => channel / 255)
    .map((share) => (share <= 0.04045 ? share / 12.92 : ((share + 0.055) / 1.055) ** 2.4));
  return 0.2126 * red + 0.7152 * green + 0.0722 * blue;
}
