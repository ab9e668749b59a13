import { connect } from '../../recording/format';
import type { DecodedLog } from './decoded-log';
import { samplesOf, type Sample } from './samples';

// `value` has no type, so that 64-bit integers keep all their digits.
const SCHEMA = `
  CREATE TABLE signals (id INTEGER PRIMARY KEY, bus TEXT, message TEXT, name TEXT, path TEXT, unit TEXT);
  CREATE TABLE samples (signal_id INTEGER REFERENCES signals, time REAL, elapsed REAL, value, label TEXT);
  CREATE VIEW decoded AS
    SELECT time, elapsed, bus, message, name AS signal, value, unit, label FROM samples JOIN signals ON id = signal_id;
`;

function storable(value: Sample['value']): number | bigint | string {
  return typeof value === 'bigint' && BigInt.asIntN(64, value) !== value ? String(value) : value;
}

/** `path` must be free, and is of no use if this fails. */
export async function writeSqlite(log: DecodedLog, path: string): Promise<void> {
  const database = connect(path);
  try {
    database.pragma('synchronous = OFF');
    database.exec(`BEGIN; ${SCHEMA}`);
    const addSignal = database.prepare('INSERT INTO signals VALUES (?, ?, ?, ?, ?, ?)');
    const addSample = database.prepare('INSERT INTO samples VALUES (?, ?, ?, ?, ?)');
    const epoch = log.source.epoch ?? 0;
    let known = 0;
    for await (const samples of samplesOf(log)) {
      for (const { time, series, value, label } of samples) {
        if (series.number === known)
          addSignal.run(++known, series.bus, series.message, series.name, series.path, series.unit);
        addSample.run(series.number + 1, (epoch + time) / 1e6, time / 1e6, storable(value), label);
      }
    }
    database.exec('CREATE INDEX samples_of_signal ON samples (signal_id, time); COMMIT');
  } finally {
    database.close();
  }
}
