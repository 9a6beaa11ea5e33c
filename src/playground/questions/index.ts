import { changes } from './changes.js';
import { classify } from './classify.js';
import { clean } from './clean.js';
import { cluster } from './cluster.js';
import { compare } from './compare.js';
import { graph } from './graph.js';
import { outliers } from './outliers.js';
import type { Question } from './question.js';
import { separate } from './separate.js';

/** The page opens on the first one's example. */
export const QUESTIONS: readonly Question[] = [separate, clean, changes, compare, outliers, graph, cluster, classify];
