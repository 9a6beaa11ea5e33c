// Plots are drawn in the light colours. Each has a partner for a dark ground.

export const THEMES = ['auto', 'light', 'dark'] as const;
/** `'auto'` follows the reader's setting, through a style sheet inside the SVG. */
export type Theme = (typeof THEMES)[number];

export const PAPER = '#fff';
export const INK = '#24292f';
export const MUTED = '#57606a';
export const FAINT = '#afb8c1';
export const GRID = '#e3e6ea';
export const ACCENT = '#0b62b8';
export const TINT = '#eef5fc';
export const ALERT = '#c2410c';

const CLASSES = [
  [ACCENT, '#62b0ff'],
  ['#d97400', '#ffa940'],
  ['#009e73', '#3ccf9f'],
  ['#cc3d8f', '#f27cbe'],
  ['#3b9fd6', '#b3e5ff'],
  ['#8c564b', '#c4988d'],
  ['#7b4fc9', '#b494f5'],
  ['#9c9100', '#ded24a'],
  [INK, '#e6edf3'],
  ['#d62728', '#ff6b6b'],
] as const;

/** The first five follow Okabe and Ito's set, which most colour-blind readers can tell apart. */
export const CLASS_COLOURS: readonly string[] = CLASSES.map(([light]) => light);

export const IN_THE_DARK: ReadonlyMap<string, string> = new Map([
  [PAPER, '#161b22'],
  [MUTED, '#9ba7b4'],
  [FAINT, '#59636e'],
  [GRID, '#2a313c'],
  [TINT, '#17293f'],
  [ALERT, '#ff9466'],
  ...CLASSES,
]);
