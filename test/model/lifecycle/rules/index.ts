import * as deadlines from './deadlines';
import * as errors from './errors';
import * as observing from './observing';
import * as outcomes from './outcomes';
import * as shutdown from './shutdown';
import * as starting from './starting';
import * as timeouts from './timeouts';

/** Each rule is `(trace, count) => void`, and throws if the trace breaks it. `count` notes a case that it has met. */
export const RULES = { ...deadlines, ...starting, ...shutdown, ...outcomes, ...errors, ...timeouts, ...observing };
