import type { LucideIcon } from 'lucide-react';
import type { ComponentProps } from 'react';

export function IconButton({
  icon: Icon,
  label,
  keys,
  ...button
}: { icon: LucideIcon; label: string; keys?: string } & ComponentProps<'button'>) {
  return (
    <button
      type="button"
      className="icon"
      aria-label={label}
      aria-keyshortcuts={keys}
      title={keys ? `${label} (${keys})` : label}
      {...button}
    >
      <Icon />
    </button>
  );
}
