export { sparseUpdate } from './sparse';
