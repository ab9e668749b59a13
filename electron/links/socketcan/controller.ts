import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { z } from 'zod';
import type { BusState } from '../../../shared/can/error-frame';

/** An interface's CAN controller. A virtual one has none. */
export interface Controller {
  readonly state?: BusState;
  readonly bitrate: number | null;
  readonly dataBitrate: number | null;
  readonly listensOnly: boolean;
}

const STATES: Partial<Record<string, BusState>> = {
  'ERROR-ACTIVE': 'error active',
  'ERROR-WARNING': 'error warning',
  'ERROR-PASSIVE': 'error passive',
  'BUS-OFF': 'bus off',
};

/** The SLCAN driver gives 2³² − 1 for a rate that it does not know. */
const RATE = z.number().positive().max(1e8).optional().catch(undefined);
const TIMING = z.object({ bitrate: RATE }).optional();
const DETAILS = z.object({
  state: z.string().optional(),
  bittiming: TIMING,
  bittiming_bitrate: RATE,
  data_bittiming: TIMING,
  ctrlmode: z.array(z.string()).optional(),
});
const LISTING = z.tuple([z.object({ linkinfo: z.object({ info_data: DETAILS }) })]);

/** From the output of `ip -details -json link show`. */
export function parseController(json: string): Controller | undefined {
  const details = LISTING.safeParse(JSON.parse(json)).data?.[0].linkinfo.info_data;
  return (
    details && {
      state: STATES[details.state ?? ''],
      bitrate: details.bittiming?.bitrate ?? details.bittiming_bitrate ?? null,
      dataBitrate: details.data_bittiming?.bitrate ?? null,
      listensOnly: details.ctrlmode?.includes('LISTEN-ONLY') ?? false,
    }
  );
}

/** Only netlink tells, which Node cannot ask by itself. Nothing if `ip` is missing. */
export async function readController(name: string): Promise<Controller | undefined> {
  const options = { timeout: 2000, env: { ...process.env, PATH: `${process.env.PATH}:/usr/sbin:/sbin` } };
  try {
    return parseController(
      (await promisify(execFile)('ip', ['-details', '-json', 'link', 'show', 'dev', name], options)).stdout,
    );
  } catch {
    return undefined;
  }
}
