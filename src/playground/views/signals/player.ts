// Plays one signal at a time.

const PEAK = 0.8;
/** Every browser makes buffers at these rates. */
const [LEAST_RATE, MOST_RATE] = [8000, 96_000];

let context: AudioContext | undefined;
let playing: { readonly node: AudioBufferSourceNode; readonly button: HTMLElement } | undefined;

export function stopSound(): void {
  playing?.node.stop();
  playing?.button.setAttribute('aria-pressed', 'false');
  playing = undefined;
}

/** Starts the sound, or stops it if `button` had started it. Sources have no loudness of their own, so all get the same. */
export function toggleSound(button: HTMLElement, samples: Float32Array<ArrayBuffer>, rate: number): void {
  const wasPlaying = playing?.button === button;
  stopSound();
  if (wasPlaying) return;
  context ??= new AudioContext();
  const mean = samples.reduce((sum, value) => sum + value, 0) / samples.length;
  const peak = samples.reduce((most, value) => Math.max(most, Math.abs(value - mean)), 0) || 1;
  const buffer = context.createBuffer(1, samples.length, Math.max(LEAST_RATE, Math.min(MOST_RATE, rate)));
  buffer.copyToChannel(
    samples.map((value) => (PEAK * (value - mean)) / peak),
    0,
  );
  const node = new AudioBufferSourceNode(context, { buffer, playbackRate: rate / buffer.sampleRate });
  node.onended = () => {
    if (playing?.node === node) stopSound();
  };
  node.connect(context.destination);
  node.start();
  button.setAttribute('aria-pressed', 'true');
  playing = { node, button };
}
