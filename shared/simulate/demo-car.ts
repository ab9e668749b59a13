import { GRAVITY, lapMotion, MASS, resistance } from './demo-lap';
import type { Script } from './simulator';

const [SEGMENTS, CELLS_OF_SEGMENT] = [4, 12];
const CELLS = SEGMENTS * CELLS_OF_SEGMENT;
/** Segment 3, cell 7: its joint is bad, so it sags and heats. */
const BAD_CELL = 2 * CELLS_OF_SEGMENT + 6;
const CELL_OHMS = 0.0014;
const [WHEEL_RADIUS, WHEELBASE, HALF_TRACK, GEAR, STEERING_RATIO] = [0.23, 1.55, 0.6, 4.2, 6];
const [MOST_TORQUE, MOST_REGEN_WATTS, EFFICIENCY] = [170, 6000, 0.92];
const [LATITUDE, LONGITUDE, METRES_OF_DEGREE] = [42.067, -84.241, 111_320];
const CELL_FRAME_SECONDS = 0.005;

const degrees = (radians: number): number => (radians * 180) / Math.PI;
const warming = (seconds: number, from: number, to: number, pace: number): number =>
  to + (from - to) * Math.exp(-seconds / pace);
/** From -1 to 1, and the same for the same number. */
const scatter = (number: number): number => 2 * Math.abs((Math.sin(number * 12.9898) * 43_758.5453) % 1) - 1;

function cellTemperature(cell: number, seconds: number): number {
  const middle = 1 - Math.abs((cell % CELLS_OF_SEGMENT) - 5.5) / 5.5;
  const usual = warming(seconds, 33, 41, 120) + 2.5 * middle + 0.6 * scatter(cell);
  const share = cell === BAD_CELL ? 1 : Math.abs(cell - BAD_CELL) === 1 ? 0.25 : 0;
  return usual + share * warming(seconds, 0, 29, 16);
}

/** What the demo car's sensors read, by the names of its messages and signals. Its commands' answers are left alone. */
export function demoScript(): Script {
  const motionAt = lapMotion();
  function stateAt(seconds: number) {
    const motion = motionAt(seconds);
    const force = MASS * motion.acceleration + resistance(motion.speed);
    const motorForce = Math.max(force, -MOST_REGEN_WATTS / motion.speed);
    const watts = motorForce * motion.speed * (motorForce > 0 ? 1 / EFFICIENCY : EFFICIENCY);
    const charge = warming(seconds, 92, 20, 1200);
    const resting = 3.45 + 0.0072 * charge;
    const amps = (resting - Math.sqrt(resting ** 2 - (4 * CELL_OHMS * watts) / CELLS)) / (2 * CELL_OHMS);
    const cellVolts = (cell: number): number =>
      resting + 0.006 * scatter(cell + CELLS) - amps * CELL_OHMS * (cell === BAD_CELL ? 1.4 : 1 + 0.05 * scatter(cell));
    return { ...motion, seconds, force, torque: (motorForce * WHEEL_RADIUS) / GEAR, charge, amps, cellVolts };
  }

  type State = ReturnType<typeof stateAt>;
  const cellOf = ({ seconds }: State): number => Math.round(seconds / CELL_FRAME_SECONDS) % CELLS;
  const shake = ({ seconds }: State, axis: number): number => 0.025 * scatter(Math.round(seconds * 100) * 3 + axis);
  const wheel = (side: number, slip: number) => (car: State) =>
    3.6 * car.speed * (1 + side * HALF_TRACK * car.curvature + (slip * car.torque) / MOST_TORQUE);
  const sensors: Record<string, (car: State) => number> = {
    'Pack Status/Voltage': (car) =>
      Array.from({ length: CELLS }, (_, cell) => car.cellVolts(cell)).reduce((a, b) => a + b),
    'Pack Status/Current': (car) => car.amps,
    'Pack Status/SOC': (car) => car.charge,
    'Pack Status/Temperature': (car) => cellTemperature(BAD_CELL, car.seconds),
    'Cell Data/Segment': (car) => 1 + Math.floor(cellOf(car) / CELLS_OF_SEGMENT),
    'Cell Data/Cell': (car) => 1 + (cellOf(car) % CELLS_OF_SEGMENT),
    'Cell Data/Voltage': (car) => car.cellVolts(cellOf(car)),
    'Cell Data/Temperature': (car) => cellTemperature(cellOf(car), car.seconds),
    'GPS Position/Latitude': (car) => LATITUDE + car.north / METRES_OF_DEGREE,
    'GPS Position/Longitude': (car) => LONGITUDE + car.east / METRES_OF_DEGREE / Math.cos(LATITUDE / degrees(1)),
    'GPS Quality/Speed': (car) => 3.6 * car.speed,
    'Acceleration/X': (car) => car.acceleration / GRAVITY + shake(car, 0),
    'Acceleration/Y': (car) => (car.speed ** 2 * car.curvature) / GRAVITY + shake(car, 1),
    'Acceleration/Z': (car) => 1 + 3 * shake(car, 2),
    'Acceleration/YawRate': (car) => degrees(car.speed * car.curvature),
    'Motor Status/Speed': (car) => (wheel(0, 0.04)(car) / 3.6 / WHEEL_RADIUS) * GEAR * (30 / Math.PI),
    'Motor Status/Torque': (car) => car.torque,
    'Inverter Temperatures/Motor': (car) => warming(car.seconds, 55, 88, 150),
    'Inverter Temperatures/PowerStage': (car) => warming(car.seconds, 42, 60, 90) + car.amps / 80,
    'Driver Inputs/Accelerator': (car) => Math.max(0, (100 * car.torque) / MOST_TORQUE),
    'Driver Inputs/Brake': (car) => Math.max(0, (-100 * car.force) / (1.6 * GRAVITY * MASS)),
    'Driver Inputs/Steering': (car) => STEERING_RATIO * degrees(Math.atan(WHEELBASE * car.curvature)),
    'Wheel Speeds/FrontLeft': wheel(-1, 0),
    'Wheel Speeds/FrontRight': wheel(1, 0),
    'Wheel Speeds/RearLeft': wheel(-1, 0.04),
    'Wheel Speeds/RearRight': wheel(1, 0.04),
  };

  let car = stateAt(0);
  return (message, signal) => {
    const sensor = Object.hasOwn(sensors, `${message}/${signal}`) && sensors[`${message}/${signal}`];
    return sensor ? (seconds) => sensor(car.seconds === seconds ? car : (car = stateAt(seconds))) : undefined;
  };
}
