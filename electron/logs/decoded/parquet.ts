import { ByteWriter, ParquetWriter, type SchemaElement } from 'hyparquet-writer';
import type { DecodedLog } from './decoded-log';
import { samplesOf, type Sample } from './samples';

const ROWS_OF_GROUP = 200_000;

const NUMBER = { type: 'DOUBLE', repetition_type: 'REQUIRED' } as const;
const TEXT = { type: 'BYTE_ARRAY', converted_type: 'UTF8', repetition_type: 'REQUIRED' } as const;
const OPTIONAL_TEXT = { ...TEXT, repetition_type: 'OPTIONAL' } as const;

function columnsFor(epoch: number): [SchemaElement, (sample: Sample) => number | string | null][] {
  return [
    [{ name: 'time', ...NUMBER }, ({ time }) => (epoch + time) / 1e6],
    [{ name: 'elapsed', ...NUMBER }, ({ time }) => time / 1e6],
    [{ name: 'bus', ...TEXT }, ({ series }) => series.bus],
    [{ name: 'message', ...TEXT }, ({ series }) => series.message],
    [{ name: 'signal', ...TEXT }, ({ series }) => series.name],
    [{ name: 'value', ...NUMBER }, ({ value }) => Number(value)],
    [{ name: 'unit', ...TEXT }, ({ series }) => series.unit],
    [{ name: 'label', ...OPTIONAL_TEXT }, ({ label }) => label],
    [{ name: 'exact', ...OPTIONAL_TEXT }, ({ value }) => (typeof value === 'bigint' ? String(value) : null)],
  ];
}

export async function* parquetTable(log: DecodedLog): AsyncGenerator<Uint8Array> {
  const columns = columnsFor(log.source.epoch ?? 0);
  const bytes = new ByteWriter();
  const schema = [{ name: 'samples', num_children: columns.length }, ...columns.map(([element]) => element)];
  const writer = new ParquetWriter({ writer: bytes, schema });
  const drain = (): Uint8Array => {
    const written = bytes.getBytes().slice();
    bytes.index = 0;
    return written;
  };
  const group: Sample[] = [];
  const writeGroup = async (): Promise<void> => {
    const rows = group.splice(0);
    await writer.write({
      columnData: columns.map(([{ name }, cell]) => ({ name, data: rows.map(cell) })),
      rowGroupSize: 2 * ROWS_OF_GROUP,
    });
  };
  for await (const samples of samplesOf(log)) {
    for (const sample of samples) group.push(sample);
    if (group.length < ROWS_OF_GROUP) continue;
    await writeGroup();
    yield drain();
  }
  await writeGroup();
  await writer.finish();
  yield drain();
}
