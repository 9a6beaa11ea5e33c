/** A channel's name without what amplifiers add to it: "EEG Fp1-REF" and "Fp1." are both "fp1". */
export function electrodeOf(label: string): string {
  return label
    .toLowerCase()
    .replace(/^eeg[\s_:-]+/, '')
    .replace(/[-:](ref|avg|le|[am][12])$/, '')
    .replace(/\.{1,15}$/, '');
}
