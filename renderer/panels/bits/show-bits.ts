import { framesKey } from '../../../shared/analysis/bit-series';
import type { FrameSource } from '../../../shared/catalog/model';
import { showPanel } from '../../state/dock';

export function showBits(source: FrameSource): void {
  showPanel('bits', 'Bits')?.api.updateParameters({ frames: framesKey(source) });
}
