/** The parabola that fits points best, by least squares. It needs three different values of `x`. */
export function fitParabola(x: readonly number[], y: readonly number[]): (x: number) => number {
  const count = x.length;
  const centre = x.reduce((sum, value) => sum + value, 0) / count;
  const sums = { t2: 0, t3: 0, t4: 0, y: 0, ty: 0, t2y: 0 };
  for (let index = 0; index < count; index++) {
    const t = x[index]! - centre;
    sums.t2 += t * t;
    sums.t3 += t * t * t;
    sums.t4 += t * t * t * t;
    sums.y += y[index]!;
    sums.ty += t * y[index]!;
    sums.t2y += t * t * y[index]!;
  }
  const spread = sums.t4 - sums.t2 ** 2 / count - sums.t3 ** 2 / sums.t2;
  const curve = (sums.t2y - (sums.t2 * sums.y) / count - (sums.t3 * sums.ty) / sums.t2) / spread;
  const slope = (sums.ty - curve * sums.t3) / sums.t2;
  const level = (sums.y - curve * sums.t2) / count;
  return (at) => level + (at - centre) * (slope + (at - centre) * curve);
}
