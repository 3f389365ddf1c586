import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { Alert } from '../api.js';
import { whereIs } from '../places.js';
import { viewOf } from '../route.js';
import { useSession } from '../session.js';
import { kindOf } from './lists.js';

const SHOWN_MS = 12_000;

/** Announces an alert as it arrives, whatever view is open. */
export function NewAlert({ alert }: { alert?: Alert }): VNode {
  const { linkTo } = useSession();
  const [dismissed, setDismissed] = useState<Alert>();
  useEffect(() => {
    const timer = setTimeout(() => setDismissed(alert), SHOWN_MS);
    return () => clearTimeout(timer);
  }, [alert]);
  return (
    <div class="toast" role="status">
      {alert && alert !== dismissed && (
        <a href={linkTo(viewOf(alert.wildfire_id))} onClick={() => setDismissed(alert)}>
          <strong>{alert.mode === 'simulated' ? 'Simulated alert' : 'New alert'}</strong> {kindOf(alert)}:{' '}
          {alert.name ?? 'a fire'} in {whereIs(alert)}
        </a>
      )}
    </div>
  );
}
