import { formatPosition } from '../../shared/catalog/diagnostic';
import { Dialog } from '../components/Dialog';
import { useCatalog } from '../state/status';

export function DiagnosticsDialog() {
  const { diagnostics } = useCatalog().catalog;
  return (
    <Dialog title="Problems in definitions">
      <ul className="diagnostics" tabIndex={0}>
        {diagnostics.map((diagnostic, index) => (
          <li key={index}>
            <code className="muted">{formatPosition(diagnostic)}</code>
            <p>
              <span className={diagnostic.severity === 'error' ? 'tag danger' : 'tag warning'}>
                {diagnostic.severity}
              </span>{' '}
              {diagnostic.message}
            </p>
          </li>
        ))}
      </ul>
    </Dialog>
  );
}
