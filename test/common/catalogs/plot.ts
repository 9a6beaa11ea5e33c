const SIGNALS = ['plotSignals', 'plotSources', 'plotArtifacts', 'plotChanges'];
const TABLES = ['plotOutliers', 'plotClusters', 'plotClasses', 'plotDrift', 'plotGraph'];

export const CATALOG = [];
export const TESTED_ELSEWHERE = Object.fromEntries([...SIGNALS, ...TABLES].map((name) => [name, 'plot']));
