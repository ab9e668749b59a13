const METRES_OF_DEGREE = 111_320;

/** In degrees. */
export interface Position {
  readonly latitude: number;
  readonly longitude: number;
}

/** Metres east and north. */
export type Offset = [east: number, north: number];

/** Turns degrees into metres from a place. Over a circuit the earth's curve is far below a pixel. */
export function projection(longitude: number, latitude: number): (longitude: number, latitude: number) => Offset {
  const narrowing = Math.cos((latitude * Math.PI) / 180);
  return (x, y) => [
    (((x - longitude + 540) % 360) - 180) * narrowing * METRES_OF_DEGREE,
    (y - latitude) * METRES_OF_DEGREE,
  ];
}

export function offsetBetween(from: Position, to: Position): Offset {
  return projection(from.longitude, from.latitude)(to.longitude, to.latitude);
}

export function metresBetween(from: Position, to: Position): number {
  const [east, north] = offsetBetween(from, to);
  return Math.sqrt(east ** 2 + north ** 2);
}

export function movedBy({ latitude, longitude }: Position, [east, north]: Offset): Position {
  return {
    latitude: latitude + north / METRES_OF_DEGREE,
    longitude: longitude + east / METRES_OF_DEGREE / Math.cos((latitude * Math.PI) / 180),
  };
}

/** 1 for the same direction, 0 for a right angle, and -1 for opposite directions. */
export function alignment(a: Offset, b: Offset): number {
  return (a[0] * b[0] + a[1] * b[1]) / (Math.sqrt((a[0] ** 2 + a[1] ** 2) * (b[0] ** 2 + b[1] ** 2)) || 1);
}
