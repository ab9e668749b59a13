import { Info, TriangleAlert, X } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Notice } from '../../shared/api/status';
import { IconButton } from './IconButton';

interface BannerProps {
  text: string;
  severity?: Notice['severity'];
  dismiss?: () => void;
  /** What can be done about it. */
  children?: ReactNode;
}

export function Banner({ text, severity = 'error', dismiss, children }: BannerProps) {
  return (
    <div className="row notice" data-severity={severity} role={severity === 'info' ? 'status' : 'alert'}>
      {severity === 'info' ? <Info /> : <TriangleAlert />}
      <span className="grow">{text}</span>
      {children}
      {dismiss && <IconButton icon={X} label="Dismiss" onClick={dismiss} />}
    </div>
  );
}
