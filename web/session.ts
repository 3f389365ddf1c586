import { createContext } from 'preact';
import { useContext } from 'preact/hooks';
import type { Answer } from './answer.js';
import { withQuery, type PageSettings, type Query, type Source, type Status } from './api.js';
import { useJson } from './hooks.js';
import type { Places } from './places.js';
import type { Days, Route, View } from './route.js';
import type { Town } from './towns.js';

/** What every view works with. */
export interface Session {
  status: Status;
  settings: PageSettings;
  /** The compact page, in another site's frame. */
  isEmbedded: boolean;
  places: Places;
  /** Empty until they have loaded. */
  towns: readonly Town[];
  /** For those who must know whether they have. */
  townList: Answer<Town[]>;
  sources: Answer<Source[]>;
  route: Route;
  days: Days;
  revision: number;
  /** The link to another view of the same period. */
  linkTo: (view: View) => string;
  /** Follows that link. */
  open: (view: View) => void;
}

export const SessionContext = createContext<Session | undefined>(undefined);

export function useSession(): Session {
  const session = useContext(SessionContext);
  if (!session) throw new Error('A view was drawn outside the app.');
  return session;
}

/** An answer of the API that is kept fresh. */
export function useApi<Data>(path: string | undefined, query: Query = {}): Answer<Data> {
  return useJson<Data>(path && withQuery(path, query), useSession().revision);
}
