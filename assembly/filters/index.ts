export { filterPair } from './sections';
