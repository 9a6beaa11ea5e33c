export { gramDiagonal, gramTile, gramTimes } from './gram';
export { choleskyStep, surveyResidual } from './incomplete-cholesky';
export { addJointMasses, addKnotMasses, addTableSlopes, placeOnKnots } from './knots';
