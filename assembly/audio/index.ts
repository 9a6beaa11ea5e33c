export { crossSpectrum } from './correlation';
export { overlapAdd, shortTimeSpectra } from './fft';
export { stridedFilter } from './fir';
export { clusterRows, findPreImage } from './pre-image';
export { binCovariance, combineSpectra, unmixBin } from './two-channels';
