// Elementwise functions of n contiguous elements. `out` may be `x` itself; nothing beyond n is read or written.

import { expLanes, logLanes, tanhLanes } from '../simd/elementary';
import { at, lanes, loadTail, storeTail } from '../simd/lanes';

const enum Elementary {
  Exp,
  Log,
  Tanh,
}


@inline
function evaluate<T>(name: Elementary, x: v128): v128 {
  if (name == Elementary.Exp) return expLanes<T>(x);
  return name == Elementary.Log ? logLanes<T>(x) : tanhLanes<T>(x);
}


@inline
function map<T>(name: Elementary, n: i32, x: usize, out: usize): void {
  let i = 0;
  for (; i + lanes<T>() <= n; i += lanes<T>()) {
    v128.store(at<T>(out, i), evaluate<T>(name, v128.load(at<T>(x, i))));
  }
  if (i < n) storeTail<T>(at<T>(out, i), evaluate<T>(name, loadTail<T>(at<T>(x, i), n - i)), n - i);
}

export function expF64(n: i32, x: usize, out: usize): void {
  map<f64>(Elementary.Exp, n, x, out);
}

export function expF32(n: i32, x: usize, out: usize): void {
  map<f32>(Elementary.Exp, n, x, out);
}

export function logF64(n: i32, x: usize, out: usize): void {
  map<f64>(Elementary.Log, n, x, out);
}

export function logF32(n: i32, x: usize, out: usize): void {
  map<f32>(Elementary.Log, n, x, out);
}

export function tanhF64(n: i32, x: usize, out: usize): void {
  map<f64>(Elementary.Tanh, n, x, out);
}

export function tanhF32(n: i32, x: usize, out: usize): void {
  map<f32>(Elementary.Tanh, n, x, out);
}
