// Builds a root's singletons for `resolve` without frames. A singleton is built once, so it never gets a plan, yet first
// builds are most of what a new container or a test's fork does. It covers only a class whose needs are plain keys, and
// makes the frames and hands over to the interpreter at anything else.
import type { Binding } from '../bindings/binding.js';
import { linksOf } from '../bindings/link.js';
import { ownDisposer } from '../disposal/ownership.js';
import { construct } from '../providers/call.js';
import { callDestructuring } from '../providers/destructuring.js';
import type { Injectable } from '../providers/injectable.js';
import { hasHooks } from '../registry/registration.js';
import { trackResult } from '../resolution/activate.js';
import { commit, fail } from '../resolution/commit.js';
import { activateWhenReady, resolveLink } from '../resolution/interpreter.js';
import { BuildFrame, type Frame, MAX_DEPTH, outermostRead } from '../scope/frame.js';
import { cacheInstance } from '../scope/instances.js';
import { type FrameSource, swapRunningFrame } from '../scope/running.js';
import type { Scope } from '../scope/scope.js';
import { isSimple } from './planner.js';

class FirstBuild implements FrameSource {
  frame: BuildFrame | undefined = undefined;
  readonly depth: number;

  constructor(
    readonly binding: Binding,
    readonly scope: Scope,
    readonly consumer: FirstBuild | undefined,
  ) {
    this.depth = consumer === undefined ? 1 : consumer.depth + 1;
  }

  getFrame(): BuildFrame {
    return (this.frame ??= new BuildFrame(this.binding, this.scope, frameOf(this.consumer, this.scope)));
  }
}

function frameOf(build: FirstBuild | undefined, scope: Scope): Frame {
  return build === undefined ? outermostRead(scope) : build.getFrame();
}

function canBuild(binding: Binding, consumer: FirstBuild | undefined): boolean {
  const { provider, options } = binding.registration;
  if (binding.lifetime !== 'singleton' || provider?.info.style !== 'new' || !isSimple(binding)) return false;
  if (binding.isInvalid || binding.buildInFlight !== undefined || hasHooks(options)) return false;
  for (let build = consumer; build !== undefined; build = build.consumer) if (build.binding === binding) return false;
  return consumer === undefined || consumer.depth < MAX_DEPTH;
}

function callProvider(build: FirstBuild, values: unknown[]): unknown {
  const provider = build.binding.registration.provider as Injectable;
  const outer = swapRunningFrame(build);
  try {
    return provider.takes === 'list' ? construct(provider.info.fn, values) : callDestructuring(provider, values);
  } finally {
    swapRunningFrame(outer);
  }
}

/** `scope` is the root's own scope, and no scope may be active in its context. */
export function buildFirst(binding: Binding, scope: Scope, consumer?: FirstBuild): unknown {
  if (binding.isCached === true) return binding.instance;
  if (!canBuild(binding, consumer)) return resolveLink(binding, frameOf(consumer, scope));
  const build = new FirstBuild(binding, scope, consumer);
  const { revision } = scope.root;
  let result: unknown;
  try {
    const links = linksOf(binding);
    binding.addLinkEdges(links);
    const values = new Array<unknown>(links.length);
    for (let i = 0; i < links.length; i++) {
      const link = links[i];
      const isPlain = link.kind === 'binding' && scope.root.revision === revision;
      values[i] = isPlain ? buildFirst(link, scope, build) : resolveLink(link, build.getFrame());
    }
    if (build.frame !== undefined || scope.root.revision !== revision) {
      result = activateWhenReady(values, build.getFrame());
    } else {
      const instance = callProvider(build, values);
      if (
        build.frame === undefined &&
        scope.root.revision === revision &&
        ownDisposer(binding, instance) === undefined
      ) {
        cacheInstance(scope, binding, instance);
        return instance;
      }
      result = trackResult(build.getFrame(), instance);
    }
  } catch (error) {
    fail(error, build.getFrame());
  }
  return commit(build.getFrame(), result);
}
