import { outcome } from './outcome.js';

const page = outcome();
const thread = new Worker(new URL('./thread.js', import.meta.url), { type: 'module' });
thread.onmessage = ({ data }) => (window.outcomes = { page, worker: data });
thread.onerror = ({ message }) => (window.outcomes = { page, worker: { message: message ?? 'It did not load.' } });
