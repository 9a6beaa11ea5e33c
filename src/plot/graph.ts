// A graph of columns, laid out in layers.

import * as dagre from '@dagrejs/dagre';
import type { Edge, GraphFields } from '../models/graph/index.js';
import { ACCENT, MUTED, TINT } from './colours.js';
import { figure, type Look, MARGIN } from './figure.js';
import { CHARACTER_WIDTH, element, pixels, shorten, text } from './svg.js';

interface Point {
  readonly x: number;
  readonly y: number;
}

interface LayoutGraph {
  setGraph(label: object): this;
  setNode(id: string, label: object): this;
  setEdge(from: string, to: string, label: object): this;
}

// The package's own declarations import without file extensions, which Node's module resolution cannot follow.
const { Graph, layout } = dagre as unknown as { Graph: new () => LayoutGraph; layout: (graph: LayoutGraph) => void };

const LEAST_WIDTH = 420;
/** Smaller text could not be read, so a larger graph widens the figure. */
const LEAST_SCALE = 0.75;
const NODE_HEIGHT = 28;
const LONGEST_LABEL = 24;
const ARROW_LENGTH = 10;
const CAPTION = 'Thicker is stronger. An arrow need not be a cause.';

const written = ({ x, y }: Point): string => `${pixels(x)},${pixels(y)}`;
const between = (a: Point, b: Point, share: number): Point => ({
  x: a.x + share * (b.x - a.x),
  y: a.y + share * (b.y - a.y),
});

/** A curve that rounds each bend of `route`. */
function smoothPath(route: readonly Point[]): string {
  const bends = route
    .slice(1, -1)
    .map((bend, k) => `Q${written(bend)} ${written(between(bend, route[k + 2], k + 3 === route.length ? 1 : 0.5))}`);
  return `M${written(route[0])}L${written(between(route[0], route[1], route.length > 2 ? 0.5 : 1))}${bends.join('')}`;
}

function drawEdge({ from, to, strength, directed }: Edge, route: readonly Point[], strongest: number): string {
  const [before, tip] = route.slice(-2);
  const base = between(tip, before, ARROW_LENGTH / (Math.hypot(tip.x - before.x, tip.y - before.y) || 1));
  const corners = [0.5, -0.5].map((side) => ({
    x: base.x + side * (tip.y - base.y),
    y: base.y - side * (tip.x - base.x),
  }));
  return element('g', {}, [
    text(`${String(from)} ${directed ? '→' : '–'} ${String(to)}: ${strength.toFixed(3)}`, {}, 'title'),
    element('path', {
      d: smoothPath(directed ? [...route.slice(0, -1), base] : route),
      fill: 'none',
      stroke: MUTED,
      'stroke-width': 0.8 + (3 * Math.max(0, strength)) / strongest,
    }),
    ...(directed ? [element('polygon', { points: [tip, ...corners].map(written).join(' '), fill: MUTED })] : []),
  ]);
}

/** An SVG document. Only `directed` edges get an arrowhead. */
export function plotGraph(
  title: string,
  { nodes, edges }: Pick<GraphFields, 'nodes' | 'edges'>,
  look: Look = {},
): string {
  // The layout writes its results into these objects. It keys plain objects by id, so names cannot serve as ids.
  const whole = { nodesep: 24, ranksep: 40, width: 0, height: 0 };
  const labels = nodes.map((node) => shorten(String(node), LONGEST_LABEL));
  const boxes = labels.map((label) => ({
    x: 0,
    y: 0,
    width: CHARACTER_WIDTH * label.length + 20,
    height: NODE_HEIGHT,
  }));
  const routes = edges.map((): { points: Point[] } => ({ points: [] }));
  const graph = new Graph().setGraph(whole);
  boxes.forEach((box, j) => graph.setNode(String(j), box));
  edges.forEach(({ from, to }, k) => graph.setEdge(String(nodes.indexOf(from)), String(nodes.indexOf(to)), routes[k]));
  layout(graph);

  const strongest = Math.max(0, ...edges.map(({ strength }) => strength)) || 1;
  const { width: wanted = Math.max(LEAST_WIDTH, whole.width + 2 * MARGIN) } = look;
  const scale = Math.max(LEAST_SCALE, Math.min(1, (wanted - 2 * MARGIN) / whole.width));
  const width = Math.max(wanted, Math.floor(scale * whole.width) + 2 * MARGIN);
  const transform = `translate(${pixels((width - scale * whole.width) / 2)} ${pixels(2 * MARGIN)}) scale(${scale.toFixed(3)})`;
  const drawn = element('g', { transform }, [
    ...edges.map((edge, k) => drawEdge(edge, routes[k].points, strongest)),
    ...boxes.map(({ x, y, width, height }, j) =>
      element('g', {}, [
        text(String(nodes[j]), {}, 'title'),
        element('rect', { x: x - width / 2, y: y - height / 2, width, height, rx: 5, fill: TINT, stroke: ACCENT }),
        text(labels[j], { x, y: y + 4, 'text-anchor': 'middle' }),
      ]),
    ),
  ]);
  return figure(title, { width, height: scale * whole.height + 3 * MARGIN, parts: [drawn], caption: CAPTION }, look);
}
