export type ClusteringKinds = never;

export const CLUSTERING_RESTORERS = {};
