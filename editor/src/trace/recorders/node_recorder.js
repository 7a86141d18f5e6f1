// Records the steps of a JavaScript program. `node --require` loads it first, with show.js in front of it.
// The inspector's session is inside the process, so no port is opened.

const fs = require('node:fs');
const path = require('node:path');
const { fileURLToPath } = require('node:url');

// Node's wrapper around a file has these.
const WRAPPER = ['exports', 'require', 'module', '__filename', '__dirname'];
const IMPORTED = /([\w$]+)\s*=\s*require\([^)]*\)\s*(?:;|$)|\bimport\s+(?:\*\s*as\s+)?([\w$]+)/gm;

// A part of darn's request. Neither the program nor a process that it starts is to see it.
function asked(name) {
  const value = process.env[`DARN_TRACE_${name}`];
  delete process.env[`DARN_TRACE_${name}`];
  return value;
}

// Writes the format that events.rs describes.
class Steps {
  file = fs.openSync(path.join(asked('SCRATCH'), 'steps'), 'w');
  mark = asked('MARK');
  left = { steps: +asked('STEPS'), time: asked('SECONDS') * 1000, size: +asked('BYTES') };
  now = performance.now.bind(performance);
  lastTime = this.now();
  pending = '';

  write(event) {
    this.pending += `${JSON.stringify(event).replace(/\\\\|\\ud[89a-f]../g, (it) => (it[1] === 'u' ? '?' : it))}\n`;
  }

  // Notes the new `variables` in `holder`, and gives those that differ.
  differences(holder, variables) {
    const changes = [...variables].filter(([name, value]) => holder.shown.get(name) !== value);
    for (const name of holder.shown.keys()) if (!variables.has(name)) changes.push([name, null]);
    holder.shown = variables;
    return changes;
  }

  moment(event, depth) {
    // A long pause is a wait for the keyboard or a timer, and no fault of the recording.
    this.left.time -= Math.min(this.now() - this.lastTime, 100);
    this.lastTime = this.now();
    this.left.steps -= event === 'step';
    const limit = Object.keys(this.left).find((name) => this.left[name] < 0);
    this.write(limit ? { stop: limit } : { [event]: depth });
    this.left.size -= fs.writeSync(this.file, this.pending);
    this.pending = '';
    if (limit) process.kill(process.pid, 'SIGKILL');
    for (const stream of [1, 2]) fs.writeSync(stream, this.mark);
  }
}

// To the inspector, a variable is `undefined` before its declaration too. A parameter's line is 0.
function lineOfDeclaration(script, name, scopeStart = { lineNumber: 0 }) {
  const key = `${scopeStart.lineNumber} ${name}`;
  if (!script.declarations.has(key)) {
    const word = `(?<![\\w$.])${name.replace(/[^\p{L}\d_]/gu, '\\$$')}(?![\\w$])`;
    const declares = new RegExp(`\\b(?:let|const|var|class)\\b(?:[^;(]*[,{[])?\\s*${word}`, 'u');
    const at = script.lines.findIndex((text, index) => index >= scopeStart.lineNumber && declares.test(text));
    const isInHeading = new RegExp(word, 'u').test(script.lines[scopeStart.lineNumber]);
    const isParameter = isInHeading && at !== scopeStart.lineNumber && scopeStart.columnNumber > 0;
    script.declarations.set(key, isParameter ? 0 : at + 1);
  }
  return script.declarations.get(key);
}

function record() {
  const [startFile, startLine] = [fs.realpathSync(asked('FILE')), +asked('START_LINE')];
  const root = path.dirname(startFile);
  const [room, freshCalls, steps] = [+asked('ROOM'), +asked('FRESH_CALLS'), new Steps()];
  const builtIn = new Set(Object.keys(globalThis));
  const scripts = new Map();
  let calls = [];
  let isRecording = startLine === 0;

  const session = new (require('node:inspector').Session)();
  session.connect();
  // In its own thread, the inspector answers before `post` returns.
  const ask = (method, parameters) => {
    let answer;
    session.post(method, parameters, (_, result) => (answer = result));
    return answer;
  };

  // The inspector gives only handles. Passed to this function, they become the objects themselves.
  let handed;
  globalThis.darnTakes = (...objects) => void (handed = objects);
  const taker = ask('Runtime.evaluate', { expression: 'darnTakes' }).result.objectId;
  delete globalThis.darnTakes;
  const objectsOf = (handles) => {
    const call = { functionDeclaration: 'function (...all) { this(...all); }', objectId: taker };
    ask('Runtime.callFunctionOn', { ...call, arguments: handles.map(({ objectId }) => ({ objectId })) });
    return handed;
  };
  const valuesIn = (scope) =>
    Object.entries(Object.getOwnPropertyDescriptors(scope)).flatMap(([name, it]) =>
      'value' in it ? [[name, it.value]] : [],
    );
  const shown = (values) => new Map([...values].map(([name, value]) => [name, show(value, room)]));

  const breakEverywhere = (script) => script.places.forEach((location) => ask('Debugger.setBreakpoint', { location }));
  session.on('Debugger.scriptParsed', ({ params: { scriptId, url } }) => {
    const file = url.startsWith('file:') ? fileURLToPath(url) : url;
    if (!file.startsWith(path.join(root, path.sep)) || file.includes('node_modules', root.length)) return;
    const source = ask('Debugger.getScriptSource', { scriptId }).scriptSource;
    const hidden = new Set([...WRAPPER, ...[...source.matchAll(IMPORTED)].map((found) => found[1] ?? found[2])]);
    const lines = source.split('\n');
    const script = { file, lines, hidden, places: [], declarations: new Map(), values: new Map(), shown: new Map() };
    scripts.set(scriptId, script);
    // An answer has a thousand places at most.
    for (let start = { scriptId, lineNumber: 0 }; ;) {
      const found = ask('Debugger.getPossibleBreakpoints', { start })?.locations ?? [];
      script.places.push(...found);
      if (found.length < 1000) break;
      start = { ...found.at(-1), columnNumber: found.at(-1).columnNumber + 1 };
    }
    // Each pause takes time, and a later call on a line starts no step unless a loop or a function is there too.
    const isNeeded = ({ type, lineNumber }, at, all) =>
      type !== 'call' ||
      all[at - 1]?.lineNumber !== lineNumber ||
      /=>|[{}]|\b(?:for|while|do)\b/.test(lines[lineNumber]);
    script.places = script.places.filter(isNeeded);
    const first = script.places.find((place) => file === startFile && place.lineNumber + 1 === startLine);
    if (isRecording) breakEverywhere(script);
    else if (first) ask('Debugger.setBreakpoint', { location: first });
  });

  const isStart = (place) => !place || (place.lineNumber === 0 && place.columnNumber === 0);
  const isModule = (frame) => frame.functionName === '' && isStart(frame.functionLocation);

  // Gives the call's own variables, and notes those of its file.
  function read(frame) {
    const script = scripts.get(frame.location.scriptId);
    const scopes = frame.scopeChain.filter(({ type }) => type !== 'global' && type !== 'with').reverse();
    const { startLocation: start, endLocation: end } = scopes.find(({ type }) => type === 'local') ?? {};
    const usesThis =
      start && end && !isModule(frame) && /\bthis\b/.test(script.lines.slice(start.lineNumber, end.lineNumber + 1));
    const hasThis =
      usesThis && frame.this.type === 'object' && frame.this.objectId && frame.this.className !== 'global';
    const objects = objectsOf([...scopes.map(({ object }) => object), ...(hasThis ? [frame.this] : [])]);
    const own = new Map(hasThis ? [['this', objects.at(-1)]] : []);
    const line = frame.location.lineNumber + 1;
    scopes.forEach(({ type, startLocation }, at) => {
      const isOfFile =
        type === 'module' || type === 'script' || (at === 0 && type !== 'block' && isStart(startLocation));
      // A function sees only those variables of its file that some function uses, so the others are remembered.
      const variables = isOfFile ? script.values : own;
      const reached = !isOfFile || isModule(frame) ? line : (script.line ?? Infinity);
      for (const [name, value] of valuesIn(objects[at])) {
        const exists = value !== undefined || (isOfFile && variables.has(name));
        if (exists || lineOfDeclaration(script, name, startLocation) < reached) variables.set(name, value);
      }
    });
    own.delete('arguments');
    if (isModule(frame)) script.line = 'returnValue' in frame ? Infinity : line;
    return own;
  }

  function refresh(frame, level) {
    const [changes, line] = [
      steps.differences(calls[level], shown(calls[level].values)),
      frame.location.lineNumber + 1,
    ];
    if (changes.length || calls[level].line !== line) steps.write({ at: [level, (calls[level].line = line), changes] });
  }

  function refreshGlobals(script) {
    const undeclared = Object.keys(globalThis).filter((name) => !builtIn.has(name));
    const values = [...script.values, ...undeclared.map((name) => [name, showProperty(globalThis, name)])];
    const kept = values.filter(([name, value]) => typeof value !== 'function' && !script.hidden.has(name));
    const changes = steps.differences(script, shown(kept));
    if (changes.length) steps.write({ globals: [script.file, changes] });
  }

  function pause({ callFrames }) {
    const frames = callFrames.filter((frame) => scripts.has(frame.location.scriptId)).reverse();
    const keyOf = (frame) => JSON.stringify(frame.functionLocation);
    let known = Math.min(calls.length, frames.length);
    while (known > 0 && calls[known - 1].key !== keyOf(frames[known - 1])) known -= 1;
    calls = calls.slice(0, known);
    const [top, { lineNumber, columnNumber }] = [calls[frames.length - 1], callFrames[0].location];
    const isReturn = 'returnValue' in callFrames[0];
    // A line has many places. It runs anew when one of them comes round again.
    const isSameStep = top?.line === lineNumber + 1 && !top.columns.has(columnNumber);
    if (isReturn ? !top : isSameStep) return top?.columns.add(columnNumber);

    // Only an inner function can. Any other can still change the objects in its callers' variables.
    const mayAssignToCallers = callFrames[0].scopeChain.some(
      ({ type, startLocation }, at, all) =>
        !isStart(startLocation) && type !== 'global' && all.slice(0, at).some((inner) => inner.type === 'local'),
    );
    const first = Math.max(0, Math.min(known - 1, frames.length - freshCalls));
    for (let level = first; level < frames.length; level += 1) {
      const frame = frames[level];
      if (level >= known) {
        calls.push({ key: keyOf(frame), columns: new Set(), shown: new Map() });
        const name = isModule(frame) ? '<module>' : frame.functionName || '<anonymous>';
        steps.write({ call: [level, name, scripts.get(frame.location.scriptId).file] });
      }
      if (level >= known - 1 || mayAssignToCallers) calls[level].values = read(frame);
      refresh(frame, level);
    }
    new Set(frames.slice(first).map((frame) => scripts.get(frame.location.scriptId))).forEach(refreshGlobals);
    calls.at(-1).columns = new Set([columnNumber]);
    if (isReturn) calls.pop();
    steps.moment(isReturn ? 'return' : 'step', calls.length);
  }

  session.on('Debugger.paused', ({ params }) => {
    if (scripts.has(params.callFrames[0].location.scriptId) && params.hitBreakpoints?.length) {
      if (!isRecording) scripts.forEach(breakEverywhere);
      isRecording = true;
      pause(params);
    }
    ask('Debugger.resume');
  });
  // Output that waits in a queue would come after the mark of a later step.
  for (const stream of [process.stdout, process.stderr]) stream._handle?.setBlocking?.(true);
  ask('Debugger.enable');
}

if (process.env.DARN_TRACE_MARK) record();
