export type { ColumnList } from '../separation/artifacts/channels.js';
export { type ArtifactRemoval, removeArtifacts, type RemoveArtifactsOptions } from '../tasks/remove-artifacts.js';
