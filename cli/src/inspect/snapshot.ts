// What is learnt from a loaded container.

export interface GraphNode {
  id: string;
  name: string;
  kind: 'value' | 'service' | 'factory' | 'alias' | 'scopeValue';
  lifetime: 'singleton' | 'scoped' | 'transient';
  opaque: boolean;
  tags: string[];
  /** The name of the module that brought it. The command adds it for the page; `graph()` has no such field. */
  module?: string;
}

/** From a consumer to what it needs. */
export interface GraphEdge {
  from: string;
  to: string;
  kind: 'direct' | 'optional' | 'lazy' | 'tagged' | 'ambient';
}

export interface Graph {
  nodes: GraphNode[];
  edges: GraphEdge[];
}

export interface Problem {
  code: string;
  severity: 'error' | 'warning';
  key: string;
  path: string[];
  message: string;
}

/** One build or `start` hook. Times are in milliseconds from the call of `start()`. */
export interface Step {
  key: string;
  phase: 'build' | 'start';
  began: number;
  ended: number;
  status: 'done' | 'failed' | 'timed out';
}

export interface Startup {
  steps: Step[];
  outcome: 'started' | 'failed' | 'timed out';
  duration: number;
}

/** A place in a source file. Lines and columns count from 0. */
export interface Place {
  file: string;
  line: number;
  column: number;
}

/** A container that was imported. */
export interface FoundModule {
  /** Where its first service was registered. The path is absolute, so it is never written to a page. */
  place: Place;
  /** The ids of the services that it registered. */
  ids: string[];
}

export interface Snapshot {
  graph: Graph;
  problems: Problem[];
  /** Empty unless the request has `findModules`. */
  modules: FoundModule[];
  startup?: Startup;
  /** The messages of a failed start or shutdown. They may hold values, so they are never written to a page. */
  failures: string[];
}

/** What the graph page is given. */
export interface PageData {
  title: string;
  graph: Graph;
  problems: Problem[];
  /** `criticalPath` holds indexes of `steps`, earliest first. */
  startup?: Startup & { criticalPath: number[] };
}

export interface LoadOptions {
  /** Whether to watch which module brings each service. */
  findModules?: boolean;
  /** If given, the app is started and disposed, each within this many milliseconds. */
  startTimeout?: number;
}

export interface Request extends LoadOptions {
  file: string;
  /** The name of the file in messages. */
  shownFile: string;
}

/** The property tells a reply from what the app itself may send to its parent process. */
export interface Reply {
  mortiseReply: { snapshot: Snapshot } | { error: string };
}
