// What every kernel needs to address arrays and to handle the elements left over after the last whole vector.
// T is f64 or f32. Sizes and strides count elements; only addresses count bytes.

/** Elements in one vector. */
@inline
export function lanes<T>(): i32 {
  return 16 / sizeof<T>();
}

/** The address of element `index`. */
@inline
export function at<T>(base: usize, index: i32): usize {
  return base + ((<usize>index) << alignof<T>());
}

/** Element `index` of an f64 array. */
@inline
export function get(base: usize, index: i32): f64 {
  return load<f64>(at<f64>(base, index));
}


@inline
export function set(base: usize, index: i32, value: f64): void {
  store<f64>(at<f64>(base, index), value);
}


@inline
export function splat<T>(value: f64): v128 {
  return v128.splat<T>(<T>value);
}


@inline
export function zeros(): v128 {
  return i64x2.splat(0);
}

/** sum + a·b, rounded twice: plain SIMD has no fused form. */
@inline
export function addProduct<T>(sum: v128, a: v128, b: v128): v128 {
  return v128.add<T>(sum, v128.mul<T>(a, b));
}

/** sum − a·b. */
@inline
export function subtractProduct<T>(sum: v128, a: v128, b: v128): v128 {
  return v128.sub<T>(sum, v128.mul<T>(a, b));
}


@inline
export function sumLanes<T>(v: v128): f64 {
  if (sizeof<T>() == 8) return f64x2.extract_lane(v, 0) + f64x2.extract_lane(v, 1);
  const pairs = f32x4.add(v, v128.shuffle<f32>(v, v, 2, 3, 0, 1));
  return <f64>(f32x4.extract_lane(pairs, 0) + f32x4.extract_lane(pairs, 1));
}

/** The first `count` elements (1 ≤ count < lanes), then zeros. Reads nothing beyond them. */
@inline
export function loadTail<T>(address: usize, count: i32): v128 {
  if (sizeof<T>() == 8) return v128.load64_zero(address);
  if (count == 1) return v128.load32_zero(address);
  const pair = v128.load64_zero(address);
  return count == 2 ? pair : f32x4.replace_lane(pair, 2, load<f32>(address, 8));
}

/** Stores the first `count` lanes (1 ≤ count < lanes). */
@inline
export function storeTail<T>(address: usize, v: v128, count: i32): void {
  if (sizeof<T>() == 8 || count >= 2) store<f64>(address, f64x2.extract_lane(v, 0));
  if (sizeof<T>() == 4 && count == 1) store<f32>(address, f32x4.extract_lane(v, 0));
  if (sizeof<T>() == 4 && count == 3) store<f32>(address, f32x4.extract_lane(v, 2), 8);
}

/** `v` with all but its first `count` lanes cleared. */
@inline
export function keepLanes<T>(v: v128, count: i32): v128 {
  const byteIndex = i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
  return v128.and(v, i8x16.lt_s(byteIndex, i8x16.splat(<i8>(count * sizeof<T>()))));
}

/** Two f64 elements, or one and a zero when only one is `left`. */
@inline
export function loadPair(address: usize, left: i32): v128 {
  return left >= 2 ? v128.load(address) : loadTail<f64>(address, 1);
}


@inline
export function storePair(address: usize, value: v128, left: i32): void {
  if (left >= 2) v128.store(address, value);
  else storeTail<f64>(address, value, 1);
}
