// Node loads this before the program. At an exception it writes down the values on that line, in the format that
// `values.rs` reads. V8 refuses to evaluate whatever has a side effect. `show.js` is appended to this file.
'use strict';

// A promise may be rejected before it has its handler, any number of times. Reading the values each time is slow.
const MOST_LOOKS = 40;
const MOST_NAMES = 200;
const ROOM = 40;

function stepAside() {
  const given = process.env.NODE_OPTIONS.replace(/^--require ".*?hook\.cjs" --trace-sigint ?/, '');
  if (given) process.env.NODE_OPTIONS = given;
  else delete process.env.NODE_OPTIONS;
  delete require.cache[__filename];
}

// For `a[i].b`, these are `a`, `a[i]`, `a[i].b` and `i`.
function* expressionsIn(line) {
  for (const [chain] of line.matchAll(/(?<![.\p{ID_Continue}$])[\p{ID_Start}_$][\p{ID_Continue}$]*(?:\.[\p{ID_Continue}$]+|\[[^[\]]*\])*/gu)) {
    for (const step of chain.matchAll(/\[([^[\]]*)\]|\.|$/g)) {
      yield chain.slice(0, step.index);
      if (step[1]) yield* [step[1].trim(), ...expressionsIn(step[1])];
    }
  }
}

function describe(value, className) {
  const { types } = require('util');
  const isObject = typeof value === 'object' && value !== null;
  const type = isObject ? className : value === null ? 'null' : typeof value;
  if (types.isProxy(value)) return [type, '', ''];
  const hasLength = typeof value === 'string' || Array.isArray(value);
  const names = [];
  let holder = isObject && !hasLength && !ArrayBuffer.isView(value) ? value : null;
  for (; holder !== null && holder !== Object.prototype && !types.isProxy(holder); holder = Object.getPrototypeOf(holder)) {
    names.push(...Object.getOwnPropertyNames(holder).slice(0, MOST_NAMES).filter((name) => /^[\w$]+$/.test(name)));
  }
  return [type, show(value, ROOM), hasLength ? value.length : '', ...names];
}

function watch() {
  const { readFileSync, writeFileSync } = require('fs');
  const { fileURLToPath } = require('url');
  const notes = require('path').join(__dirname, 'values');
  const session = new (require('inspector').Session)();
  // A session in the program's own thread answers at once.
  const ask = (method, parameters) => {
    let answer;
    session.post(method, parameters, (_, result) => (answer = result));
    return answer || {};
  };
  session.connect();
  globalThis.darnDescribe = describe;
  const describer = ask('Runtime.evaluate', { expression: 'darnDescribe' }).result.objectId;
  delete globalThis.darnDescribe;

  const record = ({ callFrameId, location }, path) => {
    const line = readFileSync(path, 'utf8').split('\n')[location.lineNumber].slice(0, 400);
    const records = [['frame', path, location.lineNumber + 1]];
    for (const expression of new Set(expressionsIn(line))) {
      const found = ask('Debugger.evaluateOnCallFrame', { callFrameId, expression, throwOnSideEffect: true, timeout: 200 });
      if (!found.result || found.exceptionDetails) continue;
      const { objectId, value, unserializableValue, className } = found.result;
      const { result } = ask('Runtime.callFunctionOn', {
        objectId: describer,
        functionDeclaration: 'function (value, className) { return this(value, className); }',
        arguments: [{ objectId, value, unserializableValue }, { value: className }],
        returnByValue: true,
      });
      if (result && result.value) records.push(['value', expression, ...result.value]);
    }
    writeFileSync(notes, records.map((fields) => fields.join('\x1f')).join('\x1e'));
  };

  const ownScripts = new Map();
  let looks = 0;
  let mayCatch = false;
  session.on('Debugger.scriptParsed', ({ params: { scriptId, url, isModule } }) => {
    if (!url.startsWith('file:') || url.includes('/node_modules/') || fileURLToPath(url) === __filename) return;
    ownScripts.set(scriptId, url);
    // V8 reads the `stack` and `message` of an error that it stops at, which a program that goes on could notice. So
    // it stops only at uncaught ones. But the loader of a module catches all, so there it stops at all errors,
    // unless the program has a `catch`.
    const { scriptSource = '' } = ask('Debugger.getScriptSource', { scriptId });
    mayCatch = mayCatch || /catch|finally|then|allSettled|throws|rejects/.test(scriptSource);
    if (isModule || mayCatch) ask('Debugger.setPauseOnExceptions', { state: mayCatch ? 'uncaught' : 'all' });
    // Node explains a module's use of these by changing the error, which must be unread until then.
    if (isModule && /\brequire\(|\bexports\b|__dirname|__filename/.test(scriptSource)) {
      ask('Debugger.setSkipAllPauses', { skip: true });
    }
  });
  session.on('Debugger.paused', ({ params: { callFrames, reason } }) => {
    try {
      const frame = reason !== 'other' && callFrames.find(({ location }) => ownScripts.has(location.scriptId));
      if (frame) record(frame, fileURLToPath(ownScripts.get(frame.location.scriptId)));
      looks += 1;
      if (looks === MOST_LOOKS) {
        // What stands there could be taken for the values of a later exception on the same line.
        writeFileSync(notes, '');
        ask('Debugger.disable');
      }
    } catch {
      // The crash is then explained without its values.
    }
  });
  ask('Debugger.enable');
  ask('Debugger.setPauseOnExceptions', { state: 'uncaught' });
}

try {
  if (require('worker_threads').isMainThread) {
    stepAside();
    watch();
  }
} catch {
  // This node has no inspector, or may not use it. The program runs all the same.
}
