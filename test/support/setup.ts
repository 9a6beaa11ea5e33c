import fc from 'fast-check';
import { useHostileWorkspace } from './hostile-workspace.js';

useHostileWorkspace();
// For a longer campaign: MERCER_RUNS=5000 MERCER_SEED=7 npx vitest run
fc.configureGlobal({ seed: Number(process.env.MERCER_SEED ?? 1), numRuns: Number(process.env.MERCER_RUNS ?? 60) });
