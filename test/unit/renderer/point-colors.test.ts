import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { pointColor } from '../../../renderer/panels/xy/point-colors';

/** As WCAG defines it. */
function luminance(channels) {
  const [red, green, blue] = channels
    .map((channel) => channel / 255)
    .map((part) => (part <= 0.04045 ? part / 12.92 : ((part + 0.055) / 1.055) ** 2.4));
  return 0.2126 * red + 0.7152 * green + 0.0722 * blue + 0.05;
}

const backgrounds = [...readFileSync('renderer/styles/theme.css', 'utf8').matchAll(/--panel: #(\w+)/g)].map(
  ([, hex]) => [...Buffer.from(hex.length === 3 ? hex.replace(/./g, '$&$&') : hex, 'hex')],
);

it.each(['light', 'dark'].map((theme, index) => [theme, luminance(backgrounds[index])]))(
  'colours a track so that every part stands out from the %s theme, and higher values are lighter',
  (theme, background) => {
    const scale = Array.from({ length: 11 }, (_, step) =>
      luminance(
        pointColor(theme, step / 10)
          .match(/\d+/g)
          .map(Number),
      ),
    );
    for (const color of scale) expect(Math.max(color / background, background / color)).toBeGreaterThan(3);
    expect(scale).toEqual(scale.toSorted((a, b) => a - b));
  },
);
