// A value as one line of text, without running any method, getter or proxy trap of the program's own.
// darn puts this text in front of the script that uses it.

const SHOW_DEPTH = 12;
const showTypes = require('node:util').types;

// About `room` characters at most.
function show(value, room) {
  try {
    return showWithin(value, room, []);
  } catch {
    return '…';
  }
}

// A property that holds a plain value, of an object or of its prototypes.
function showProperty(object, name) {
  for (; object && !showTypes.isProxy(object); object = Object.getPrototypeOf(object)) {
    const property = Object.getOwnPropertyDescriptor(object, name);
    if (property) return property.value;
  }
}

function showWithin(value, room, around) {
  if (typeof value === 'string') {
    const most = Math.max(room, 12);
    return JSON.stringify(value.slice(0, most)) + (value.length > most ? `… ${value.length - most} more` : '');
  }
  if (typeof value === 'bigint') return value < 10n ** 400n && value > -(10n ** 400n) ? `${value}n` : '<a long BigInt>';
  if (Object(value) !== value) return Object.is(value, -0) ? '-0' : String(value);
  if (showTypes.isProxy(value)) return '<Proxy>';
  const nameOf = (it) => (typeof showProperty(it, 'name') === 'string' ? showProperty(it, 'name') : '');
  if (typeof value === 'function') return `<${`function ${nameOf(value)}`.trim()}>`;
  if (around.includes(value) || around.length >= SHOW_DEPTH) return '…';

  const item = (it, left) => showWithin(it, left, [...around, value]);
  const listed = (count, each) => {
    const parts = [];
    for (let left = room; parts.length < count; left -= parts[parts.length - 1].length + 2) {
      if (left <= 0) return `${parts.join(', ')}${parts.length ? ', ' : ''}… ${count - parts.length} more`;
      parts[parts.length] = each(parts.length, left);
    }
    return parts.join(', ');
  };
  const property = (key, left) => {
    const found = Object.getOwnPropertyDescriptor(value, key);
    return !found ? '<empty>' : 'value' in found ? item(found.value, left) : '<getter>';
  };
  const builtIn = (kind, name) => Object.getOwnPropertyDescriptor(kind.prototype, name).get.call(value);
  const name = nameOf(showProperty(value, 'constructor'));

  if (Array.isArray(value)) return `[${listed(value.length, property)}]`;
  if (showTypes.isTypedArray(value)) {
    return `${name} [${listed(builtIn(Object.getPrototypeOf(Int8Array), 'length'), property)}]`;
  }
  if (showTypes.isSet(value)) {
    const items = Set.prototype.values.call(value);
    return `${name} {${listed(builtIn(Set, 'size'), (_, left) => item(items.next().value, left))}}`;
  }
  if (showTypes.isMap(value)) {
    const entries = Map.prototype.entries.call(value);
    const entry = (_, left) => entries.next().value.map((it) => item(it, left)).join(' => ');
    return `${name} {${listed(builtIn(Map, 'size'), entry)}}`;
  }
  if (showTypes.isDate(value)) return Date.prototype.toJSON.call(new Date(value)) ?? 'Invalid Date';
  if (showTypes.isRegExp(value)) return `/${builtIn(RegExp, 'source')}/`;
  if (showTypes.isNativeError(value)) return `${name}(${item(showProperty(value, 'message'), room)})`;
  // Node's own streams, timers and readers have dozens of fields that say nothing about the program.
  const isNodes = showProperty(value, '_events') !== undefined || showProperty(value, '_idleTimeout') !== undefined;
  if (isNodes || showTypes.isPromise(value) || value === globalThis) return `<${name}>`;
  const keys = Object.keys(value);
  const field = (at, left) => {
    const key = /^[\p{L}\d_$]{1,40}$/u.test(keys[at]) ? keys[at] : item(keys[at], left);
    return `${key}: ${property(keys[at], left - key.length - name.length - 2)}`;
  };
  return `${name === 'Object' || name === '' ? '' : `${name} `}{${listed(keys.length, field)}}`;
}
