const { expect, jest: runner, test } = require('@jest/globals');
const { isolate } = require('mortise-di');
const { defineTests } = require('./expect-suite.cjs');

defineTests({ isolate, runner, test, expect });
