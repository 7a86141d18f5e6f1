package darn;

import com.sun.jdi.*;
import java.math.BigInteger;
import java.nio.charset.StandardCharsets;
import java.util.*;
import java.util.function.*;
import java.util.stream.*;

/** A value as one line of text. It only reads fields, so no method of the program's runs. */
final class Values {
    private static final int DEPTH = 12, MOST_SLOTS = 4096;
    private static final Set<String> BOXES =
            Set.of("Integer", "Long", "Short", "Byte", "Double", "Float", "Boolean", "Character");
    private static final Map<ReferenceType, String> NAMES = new HashMap<>();

    private final Set<ReferenceType> own;
    private final List<Value> around = new ArrayList<>();
    /** Each question to the program takes a while. These hold until it runs on, and what cannot change for longer. */
    private final Map<ObjectReference, Map<String, Value>> fields = new HashMap<>();
    private final Map<List<Object>, String> texts = new HashMap<>();
    private final Map<ObjectReference, String> constants = new HashMap<>();

    Values(Set<ReferenceType> own) {
        this.own = own;
    }

    void forget() {
        fields.clear();
        texts.clear();
        if (constants.size() > 10_000) constants.clear();
    }

    /** About `room` characters at most. */
    String show(Value value, int room) {
        if (value instanceof CharValue) return character(((CharValue) value).value());
        if (!(value instanceof ObjectReference)) return String.valueOf(value);
        if (value instanceof StringReference) return text(((StringReference) value).value(), room);
        if (constants.containsKey(value)) return constants.get(value);
        if (around.contains(value) || around.size() >= DEPTH) return "\u2026";
        List<Object> key = List.of(value, room, around.size());
        around.add(value);
        try {
            if (!texts.containsKey(key)) texts.put(key, open((ObjectReference) value, room));
            return texts.get(key);
        } catch (VMDisconnectedException ended) {
            throw ended;
        } catch (RuntimeException unreadable) {
            // It is half built, or this release of the library keeps it otherwise.
            return "<" + nameOf(((ObjectReference) value).referenceType()) + ">";
        } finally {
            around.remove(around.size() - 1);
        }
    }

    static String nameOf(ReferenceType type) {
        return NAMES.computeIfAbsent(type, it ->
                it.name().replaceAll("\\$\\$Lambda.*", ".lambda").replaceAll(".*[.$](?=\\D)", ""));
    }

    private static String character(char letter) {
        String quoted = Recorder.quoted(String.valueOf(letter));
        return "'" + (letter == '\'' ? "\\'" : letter == '"' ? "\"" : quoted.substring(1, quoted.length() - 1)) + "'";
    }

    private static String text(String text, int room) {
        int most = Math.max(room, 12);
        if (text.length() <= most) return Recorder.quoted(text);
        return Recorder.quoted(text.substring(0, most)) + "\u2026 " + (text.length() - most) + " more";
    }

    private String open(ObjectReference object, int room) {
        if (object instanceof ArrayReference) return list(object, ((ArrayReference) object).length(), room);
        ClassType type = (ClassType) object.referenceType();
        String name = nameOf(type);
        boolean isBox = type.name().startsWith("java.lang.") && BOXES.contains(name);
        if (isBox || type.isEnum() && field(object, "name") != null) {
            Value inner = field(object, isBox ? "value" : "name");
            constants.put(object, isBox ? show(inner, room) : ((StringReference) inner).value());
            return constants.get(object);
        }
        if (own.contains(type)) {
            List<Field> shown = new ArrayList<>(type.visibleFields());
            shown.removeIf(it -> it.isStatic() || it.isSynthetic()
                    || !own.contains(it.declaringType()) && !it.name().equals("detailMessage"));
            // A base class's fields come first.
            List<Field> all = type.allFields();
            shown.sort(Comparator.comparing(it -> -all.indexOf(it.declaringType().fields().get(0))));
            Map<Field, Value> found = object.getValues(shown);
            return name + "{" + listed(shown.iterator(), shown.size(), room, (it, left) ->
                    it.name().replace("detailMessage", "message") + "="
                            + show(found.get(it), left - it.name().length() - name.length() - 2)) + "}";
        }
        switch (type.name().replaceFirst("^java\\.(util|lang|math)\\.", "")) {
            case "ArrayList": case "PriorityQueue":
                Value array = field(object, name.equals("ArrayList") ? "elementData" : "queue");
                return list(array, number(object, "size"), room);
            case "Vector": case "Stack":
                return list(field(object, "elementData"), number(object, "elementCount"), room);
            case "Arrays$ArrayList":
                return show(field(object, "a"), room);
            case "ImmutableCollections$ListN":
                return show(field(object, "elements"), room);
            case "ImmutableCollections$List12":
                Value second = field(object, "e1");
                boolean isAlone = second == null || second.type().name().equals("java.lang.Object");
                return "[" + show(field(object, "e0"), room) + (isAlone ? "" : ", " + show(second, room)) + "]";
            case "LinkedList":
                Iterator<Value> items = chain(field(object, "first"), "next").map(it -> field(it, "item")).iterator();
                return "[" + listed(items, number(object, "size"), room, this::show) + "]";
            case "ArrayDeque":
                ArrayReference ring = (ArrayReference) field(object, "elements");
                int head = number(object, "head"), count = Math.floorMod(number(object, "tail") - head, ring.length());
                List<Value> slots = new ArrayList<>(slots(ring, head, Math.min(count, ring.length() - head)));
                if (head + slots.size() == ring.length()) slots.addAll(slots(ring, 0, count - slots.size()));
                return "[" + listed(slots.iterator(), count, room, this::show) + "]";
            case "HashSet": case "LinkedHashSet": case "TreeSet":
                Value map = field(object, name.equals("TreeSet") ? "m" : "map");
                BiFunction<Value, Integer, String> key = (it, left) -> show(field(it, "key"), left);
                return "[" + listed(entries(map), number(map, "size"), room, key) + "]";
            case "HashMap": case "LinkedHashMap": case "TreeMap":
                return "{" + listed(entries(object), number(object, "size"), room, this::entry) + "}";
            case "HashMap$Node": case "LinkedHashMap$Entry": case "TreeMap$Entry":
                return entry(object, room);
            case "StringBuilder": case "StringBuffer":
                int wide = number(object, "coder");
                List<Value> units = slots(field(object, "value"), 0, number(object, "count") << wide);
                byte[] bytes = new byte[units.size()];
                for (int at = 0; at < bytes.length; at++) bytes[at] = ((ByteValue) units.get(at)).value();
                String start = new String(bytes, wide == 0 ? StandardCharsets.ISO_8859_1 : StandardCharsets.UTF_16LE);
                return text(start + " ".repeat(number(object, "count") - start.length()), room);
            case "BigInteger":
                ArrayReference words = (ArrayReference) field(object, "mag");
                if (words.length() > 32) break;
                BigInteger whole = BigInteger.ZERO;
                for (Value word : slots(words, 0, words.length())) {
                    whole = whole.shiftLeft(32).add(BigInteger.valueOf(((IntegerValue) word).value() & 0xFFFF_FFFFL));
                }
                return (number(object, "signum") < 0 ? whole.negate() : whole).toString();
            default:
                if (type.fieldByName("detailMessage") == null) break;
                return name + "(" + show(field(object, "detailMessage"), room) + ")";
        }
        return "<" + name + ">";
    }

    private String entry(Value entry, int room) {
        String key = show(field(entry, "key"), room);
        return key + "=" + show(field(entry, "value"), room - key.length());
    }

    /** In the order in which a loop over the map gives them. */
    private Iterator<Value> entries(Value map) {
        String name = nameOf(((ObjectReference) map).referenceType());
        if (name.equals("LinkedHashMap")) return chain(field(map, "head"), "after").iterator();
        if (name.equals("TreeMap")) {
            return Stream.iterate(leftmost(field(map, "root")), Objects::nonNull, this::successor).iterator();
        }
        ArrayReference table = (ArrayReference) field(map, "table");
        List<Value> buckets = table == null ? List.of() : slots(table, 0, table.length());
        return buckets.stream().flatMap(first -> chain(first, "next")).iterator();
    }

    private Value leftmost(Value node) {
        return chain(node, "left").reduce(null, (upper, lower) -> lower);
    }

    private Value successor(Value node) {
        if (field(node, "right") != null) return leftmost(field(node, "right"));
        while (field(node, "parent") != null && node.equals(field(field(node, "parent"), "right"))) {
            node = field(node, "parent");
        }
        return field(node, "parent");
    }

    private Stream<Value> chain(Value first, String link) {
        return Stream.iterate(first, Objects::nonNull, node -> field(node, link));
    }

    private String list(Value array, int count, int room) {
        List<Value> first = slots(array, 0, Math.min(count, Math.max(room, 0) / 3 + 1));
        return "[" + listed(first.iterator(), count, room, this::show) + "]";
    }

    private static List<Value> slots(Value array, int start, int count) {
        return count == 0 ? List.of() : ((ArrayReference) array).getValues(start, Math.min(count, MOST_SLOTS));
    }

    private static <T> String listed(Iterator<T> items, int count, int room, BiFunction<T, Integer, String> each) {
        StringJoiner parts = new StringJoiner(", ");
        int done = 0;
        for (; done < count && parts.length() < room && items.hasNext(); done++) {
            parts.add(each.apply(items.next(), room - parts.length()));
        }
        return (done < count ? parts.add("\u2026 " + (count - done) + " more") : parts).toString();
    }

    private int number(Value object, String name) {
        return ((PrimitiveValue) field(object, name)).intValue();
    }

    /** A field of the library's. Where a subclass has one of the same name, it is the base class's. */
    private Value field(Value value, String name) {
        return fields.computeIfAbsent((ObjectReference) value, object -> {
            List<Field> all = new ArrayList<>(object.referenceType().allFields());
            all.removeIf(Field::isStatic);
            Map<Field, Value> found = object.getValues(all);
            Map<String, Value> named = new HashMap<>();
            all.forEach(it -> named.put(it.name(), found.get(it)));
            return named;
        }).get(name);
    }
}
