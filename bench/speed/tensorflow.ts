// TensorFlow.js on its WebAssembly back end, with SIMD and one thread.

import { npmPeer } from './peers.js';

interface Tensor {
  readonly shape: number[];
  dataSync(): Float32Array;
  dispose(): void;
}

/** The part of the library that is used here. It is installed for the benchmark only, so its own types may be absent. */
type Library = Record<
  | 'add'
  | 'avgPool'
  | 'conv2d'
  | 'log'
  | 'matMul'
  | 'mean'
  | 'randomUniform'
  | 'relu'
  | 'reshape'
  | 'slice'
  | 'softplus'
  | 'sub'
  | 'tensor'
  | 'transpose'
  | 'variable'
  | 'zeros',
  (...args: unknown[]) => Tensor
> & {
  tidy(work: () => Tensor): Tensor;
  enableProdMode(): void;
  setBackend(name: string): Promise<boolean>;
  registerKernel(kernel: {
    kernelName: string;
    backendName: string;
    kernelFunc: (call: { inputs: Record<string, Tensor> }) => Tensor;
  }): void;
  readonly train: {
    sgd(rate: number): { minimize(loss: () => Tensor, returnCost: true, variables: Tensor[]): Tensor };
  };
};

export interface TensorFlow {
  readonly label: string;
  /** One SGD step on the KLIEP loss. The batch is the numerator's rows and then as many of the denominator's. */
  trainer(network: 'mlp' | 'cnn', batch: Float32Array, side: number): () => void;
}

export async function startTensorFlow(): Promise<TensorFlow | undefined> {
  // Loading the layers registers the core's gradients.
  const [core, backend, gradients] = ['core', 'backend-wasm', 'layers'].map((name) =>
    npmPeer(`@tensorflow/tfjs-${name}`),
  );
  if (!core || !backend || !gradients) return undefined;
  const tf = core.exports as Library;
  tf.enableProdMode();
  (backend.exports as { setThreadsCount(count: number): void }).setThreadsCount(1);
  if (!(await tf.setBackend('wasm'))) return undefined;
  // The back end cannot train a convolution: it has no kernel for the filters' gradient. That gradient is itself a
  // convolution, with samples and channels swapped, so it can run on the back end's own optimised one.
  tf.registerKernel({
    kernelName: 'Conv2DBackpropFilter',
    backendName: 'wasm',
    kernelFunc: ({ inputs: { x, dy } }) =>
      tf.tidy(() =>
        tf.transpose(
          tf.conv2d(tf.transpose(x, [3, 1, 2, 0]), tf.transpose(dy, [1, 2, 0, 3]), 1, 'valid'),
          [1, 2, 0, 3],
        ),
      ),
  });

  const trainer: TensorFlow['trainer'] = (network, batch, side) => {
    const rows = batch.length / side ** 2;
    const shapes =
      network === 'mlp'
        ? [
            [side ** 2, 64],
            [64, 1],
          ]
        : [
            [9, 9, 1, 6],
            [5, 5, 6, 12],
            [192, 1],
          ];
    const layers = shapes.map((shape) =>
      [tf.randomUniform(shape, -0.05, 0.05, 'float32', 1), tf.zeros(shape.slice(-1))].map((start) =>
        tf.variable(start),
      ),
    );
    const images = tf.tensor(batch, [rows, side, side, 1]);
    const loss = (): Tensor => {
      const z = layers.reduce((x, [weights, biases], k) => {
        if (weights.shape.length === 4)
          return tf.avgPool(tf.relu(tf.add(tf.conv2d(x, weights, 1, 'valid'), biases)), 2, 2, 'valid');
        const y = tf.add(tf.matMul(tf.reshape(x, [rows, -1]), weights), biases);
        return k < layers.length - 1 ? tf.relu(y) : y;
      }, images);
      const ratio = tf.softplus(z);
      return tf.sub(tf.mean(tf.slice(ratio, rows / 2)), tf.mean(tf.log(tf.slice(ratio, 0, rows / 2))));
    };
    const optimizer = tf.train.sgd(1e-3);
    return () => {
      const value = optimizer.minimize(loss, true, layers.flat());
      if (!Number.isFinite(value.dataSync()[0])) throw new Error('TensorFlow.js diverged.');
      value.dispose();
    };
  };
  return { label: backend.label, trainer };
}
