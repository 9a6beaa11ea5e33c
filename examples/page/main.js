import { MercerError, separate } from 'mercer';
import { amariIndex, simulatedRecording } from 'mercer/datasets';

const SVG = 'http://www.w3.org/2000/svg';
const SHOWN_ROWS = 1000;

/**
 * @param {string} selector
 * @returns {Element}
 */
function find(selector) {
  const element = document.querySelector(selector);
  if (element === null) throw new Error(`The page has no ${selector}.`);
  return element;
}

/**
 * @param {Float64Array} values
 * @returns {SVGElement}
 */
function drawTrace(values) {
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const line = document.createElementNS(SVG, 'polyline');
  line.setAttribute('points', Array.from(values, (value, i) => [i, (high - value) / (high - low)].join()).join(' '));
  const picture = document.createElementNS(SVG, 'svg');
  picture.setAttribute('viewBox', `0 0 ${String(values.length)} 1`);
  picture.setAttribute('preserveAspectRatio', 'none');
  picture.append(line);
  return picture;
}

/**
 * @param {string} selector
 * @param {import('mercer').Matrix} signals
 * @returns {void}
 */
function drawColumns(selector, signals) {
  const traces = Array.from({ length: signals.cols }, (_, j) => drawTrace(signals.column(j).subarray(0, SHOWN_ROWS)));
  find(selector).replaceChildren(...traces);
}

let seed = 0;

/** @returns {void} */
function unmixNext() {
  const status = find('[role=status]');
  try {
    const { data, mixing } = simulatedRecording({ seed: ++seed });
    const { sources, model, method } = separate(data);
    drawColumns('#sensors', data);
    drawColumns('#sources', sources);
    const error = amariIndex(model.unmixing, mixing).toFixed(3);
    status.textContent = `Blend ${String(seed)}: ${method} found ${String(sources.cols)} sources, with error ${error} (0 is perfect).`;
  } catch (error) {
    if (!(error instanceof MercerError)) throw error;
    status.textContent = error.message;
  }
}

find('button').addEventListener('click', unmixNext);
unmixNext();
