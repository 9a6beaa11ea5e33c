// The one place that imports d3, which ships as ES modules only. The build puts it inside the CommonJS copy of this file.

import { scaleLinear } from 'd3-scale';

export interface Scale {
  (value: number): number;
  ticks(count: number): number[];
  tickFormat(count: number, specifier: string): (value: number) => string;
  nice(): Scale;
}

/** Values beyond the domain stay at the ends of the range. */
export function linearScale(domain: readonly number[], range: readonly number[]): Scale {
  return scaleLinear(domain, range).clamp(true);
}

/** Round values, about `spacing` pixels apart on an axis of that `length`, and further if their labels are long. */
export function ticksOf(scale: Scale, length: number, spacing = 80): { at: number; label: string }[] {
  const labelled = (count: number): { at: number; label: string }[] => {
    const ticks = scale.ticks(count);
    const size = Math.max(0, ...ticks.map(Math.abs));
    const format = scale.tickFormat(count, size >= 1e14 || (size > 0 && size < 1e-4) ? '~e' : '~f');
    return ticks.map((tick) => ({ at: scale(tick), label: format(tick) }));
  };
  const longest = Math.max(0, ...labelled(length / spacing).map(({ label }) => label.length));
  return labelled(Math.max(2, length / Math.max(spacing, 13 * longest)));
}
