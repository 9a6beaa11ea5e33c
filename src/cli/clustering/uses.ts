import type { ClusteringKinds } from '../../models/saved/clustering.js';
import type { Uses } from '../model-use.js';

export const clusteringUses: Uses<ClusteringKinds['kind']> = {};
