import { isolate } from 'mortise-di';
import { expect, test, vi } from 'vitest';
import { defineTests } from './expect-suite.cjs';

// The wiring comes from the CommonJS build, and this `isolate` from the ESM build.
defineTests({ isolate, runner: vi, test, expect });
