export type NeuralKinds = never;

export const NEURAL_RESTORERS = {};
