export { indexPoints } from './cells';
export { columnMinima, positionOfShare } from './k-means';
export { findNeighbours, measureNeighbours } from './search';
