package darn;

import com.sun.jdi.*;
import com.sun.jdi.connect.*;
import com.sun.jdi.event.*;
import com.sun.jdi.request.*;
import java.io.*;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.*;
import java.util.*;

/**
 * Runs the `java` command in its arguments, and records the main thread's steps in the format that events.rs describes.
 * It has a breakpoint on each line of the program's own, so the library runs at full speed.
 */
public final class Recorder {
    /** The length of each instruction, by its opcode (The Java Virtual Machine Specification, chapter 6). */
    private static final String LENGTHS = "1".repeat(16) + "2323322222" + "1".repeat(28) + "22222" + "1".repeat(73)
            + "3" + "1".repeat(20) + "3".repeat(16) + "200" + "111111" + "3333333" + "55323113311043355";
    /** What a breakpoint stands for. One can be both. */
    private static final int STEP = 1, RETURN = 2;

    private static final class Call {
        Method method;
        /** How many calls are open while it is the innermost, the library's too. */
        int height;
        int line;
        Map<String, Value> values = new LinkedHashMap<>();
        Map<String, String> shown = new HashMap<>();
    }

    private final List<Call> calls = new ArrayList<>();
    private final Map<ReferenceType, String> paths = new LinkedHashMap<>();
    private final Map<String, String> statics = new HashMap<>();
    private final List<BreakpointRequest> waiting = new ArrayList<>();
    private final StringBuilder pending = new StringBuilder();
    private final int room = Integer.parseInt(asked("ROOM")), freshCalls = Integer.parseInt(asked("FRESH_CALLS"));
    private final int startLine = Integer.parseInt(asked("START_LINE"));
    private long stepsLeft = Long.parseLong(asked("STEPS")), bytesLeft = Long.parseLong(asked("BYTES"));
    private long timeLeft = Long.parseLong(asked("SECONDS")) * 1_000_000_000, lastTime = System.nanoTime();
    private boolean isRecording = startLine == 0;
    private final Values values = new Values(paths.keySet());
    private final Path startFile = Path.of(asked("FILE")).toRealPath();
    private final OutputStream file = new FileOutputStream(new File(asked("SCRATCH"), "steps"));
    private Process program;

    private Recorder() throws IOException {}

    private static String asked(String name) {
        return System.getenv("DARN_TRACE_" + name);
    }

    public static void main(String[] command) throws Exception {
        Recorder recorder = new Recorder();
        try {
            recorder.follow(recorder.start(new ArrayList<>(List.of(command))));
        } catch (VMDisconnectedException ended) {
            // Its status says how.
        } catch (Exception fault) {
            recorder.write("fault", quoted(fault.toString()));
            recorder.flush();
            System.exit(1);
        }
        System.exit(recorder.program.waitFor());
    }

    /**
     * JDI has only TCP. The program's side, which obeys whoever talks to it, never listens. This side listens on the
     * loopback address until the program has connected, and knows it by a secret that only its environment has.
     */
    private VirtualMachine start(List<String> command) throws Exception {
        ListeningConnector connector = Bootstrap.virtualMachineManager().listeningConnectors().stream()
                .filter(it -> it.transport().name().equals("dt_socket")).findFirst().orElseThrow();
        Map<String, Connector.Argument> settings = connector.defaultArguments();
        settings.get("localAddress").setValue("127.0.0.1");
        settings.get("port").setValue("0");
        settings.get("timeout").setValue("500");
        String port = connector.startListening(settings).replaceAll(".*:", ""), secret = UUID.randomUUID().toString();
        int option = command.indexOf("-cp");
        String classPath = command.remove(option + 1) + File.pathSeparator + secret;
        command.set(option, "-agentlib:jdwp=transport=dt_socket,server=n,address=127.0.0.1:" + port);
        ProcessBuilder builder = new ProcessBuilder(command).inheritIO();
        builder.environment().keySet().removeIf(name -> name.startsWith("DARN_TRACE_"));
        builder.environment().put("CLASSPATH", classPath);
        program = builder.start();
        Runtime.getRuntime().addShutdownHook(new Thread(program::destroyForcibly));
        while (program.isAlive()) {
            try {
                VirtualMachine machine = connector.accept(settings);
                if (((PathSearchingVirtualMachine) machine).classPath().contains(secret)) {
                    connector.stopListening(settings);
                    return machine;
                }
                machine.dispose();
            } catch (IOException | VMDisconnectedException notYet) {
                // Nobody came, or a stranger did.
            }
        }
        throw new VMDisconnectedException();
    }

    private void follow(VirtualMachine machine) throws Exception {
        ClassPrepareRequest loading = machine.eventRequestManager().createClassPrepareRequest();
        List.of("java.*", "javax.*", "jdk.*", "sun.*", "com.sun.*").forEach(loading::addClassExclusionFilter);
        loading.enable();
        ThreadReference main = null;
        while (true) {
            EventSet events = machine.eventQueue().remove();
            for (Event event : events) {
                if (event instanceof VMStartEvent) {
                    main = ((VMStartEvent) event).thread();
                } else if (event instanceof ClassPrepareEvent) {
                    watch(((ClassPrepareEvent) event).referenceType(), main);
                } else if (event instanceof BreakpointEvent) {
                    isRecording = true;
                    waiting.forEach(EventRequest::enable);
                    waiting.clear();
                    pause(main, (BreakpointRequest) event.request());
                }
            }
            events.resume();
        }
    }

    private void watch(ReferenceType type, ThreadReference main) throws IOException {
        try {
            Path source = sourceOf(type);
            if (source == null) return;
            paths.put(type, source.toString());
            EventRequestManager requests = type.virtualMachine().eventRequestManager();
            List<String> lines = Files.readAllLines(source, StandardCharsets.ISO_8859_1);
            for (Method method : type.methods()) {
                List<Location> starts = method.allLineLocations();
                if (starts.isEmpty() || method.isBridge() || isMadeByJavac(method, starts, lines)) continue;
                Map<Integer, Integer> loopLines = new HashMap<>();
                placesIn(method, starts, loopLines).forEach((index, kind) -> {
                    Location place = method.locationOfCodeIndex(index);
                    BreakpointRequest request = requests.createBreakpointRequest(place);
                    int line = loopLines.getOrDefault(index, place.lineNumber());
                    request.putProperty("kind", kind);
                    request.putProperty("line", line);
                    request.addThreadFilter(main);
                    request.setSuspendPolicy(EventRequest.SUSPEND_EVENT_THREAD);
                    boolean isStart = line == startLine && source.equals(startFile);
                    if (isRecording || isStart && kind != RETURN) request.enable();
                    else waiting.add(request);
                });
            }
        } catch (AbsentInformationException noSource) {
            // A class that Java made as it ran, as for a lambda.
        }
    }

    private Path sourceOf(ReferenceType type) throws AbsentInformationException, IOException {
        Path inPackage = Path.of(type.sourcePaths(null).get(0)), beside = startFile.resolveSibling(type.sourceName());
        // The outermost package may be above the program's own folder.
        for (Path root = startFile.getParent(); root != null && inPackage.getNameCount() > 1; root = root.getParent()) {
            if (Files.isRegularFile(root.resolve(inPackage))) return root.resolve(inPackage).toRealPath();
        }
        return Files.isRegularFile(beside) ? beside.toRealPath() : null;
    }

    /** A default constructor, or what an enum or a record gets: javac gives it the line of the declaration. */
    private static boolean isMadeByJavac(Method method, List<Location> starts, List<String> lines) {
        int line = starts.get(0).lineNumber();
        if (method.isSynthetic()) return !method.name().startsWith("lambda$");
        return starts.stream().allMatch(it -> it.lineNumber() == line) && line <= lines.size()
                && (method.isConstructor() && method.bytecodes().length <= 5
                        || lines.get(line - 1).matches(".*\\b(enum|record) +\\w+ *[({].*"));
    }

    /**
     * The start of each line, each return, and each jump back to the middle of a line that has no step otherwise,
     * as in a loop on one line or over a collection. `loopLines` gets the line that such a jump goes to.
     */
    private static Map<Integer, Integer> placesIn(Method method, List<Location> starts,
            Map<Integer, Integer> loopLines) {
        TreeMap<Integer, Integer> places = new TreeMap<>();
        starts.forEach(start -> places.put((int) start.codeIndex(), STEP));
        TreeSet<Integer> lineStarts = new TreeSet<>(places.keySet());
        ByteBuffer code = ByteBuffer.wrap(method.bytecodes());
        for (int at = 0, next; at < code.limit(); at = next) {
            int opcode = code.get(at) & 0xFF, table = (at + 4) & ~3;
            next = opcode == 170 ? table + 16 + 4 * (code.getInt(table + 8) - code.getInt(table + 4))
                    : opcode == 171 ? table + 8 + 8 * code.getInt(table + 4)
                    : opcode == 196 ? at + ((code.get(at + 1) & 0xFF) == 132 ? 6 : 4)
                    : at + LENGTHS.charAt(opcode) - '0';
            if (opcode >= 172 && opcode <= 177) places.merge(at, RETURN, Integer::sum);
            boolean isJump = opcode >= 153 && opcode <= 167 || opcode == 198 || opcode == 199;
            int target = isJump ? at + code.getShort(at + 1) : next;
            if (target >= at || lineStarts.contains(target)) continue;
            int line = method.locationOfCodeIndex(target).lineNumber();
            // A `for` has just had a step on that line, for its increment.
            if (lineStarts.floor(at) < target || method.locationOfCodeIndex(at).lineNumber() != line) {
                places.put(at, STEP);
                loopLines.put(at, line);
            }
        }
        return places;
    }

    private void pause(ThreadReference thread, BreakpointRequest request) throws Exception {
        Location place = request.location();
        int height = thread.frameCount(), kind = (Integer) request.getProperty("kind");
        // An exception ends calls with no return.
        calls.removeIf(call -> call.height > height || call.height == height && !call.method.equals(place.method()));
        int known = calls.size(), lowest = known == 0 ? 1 : calls.get(known - 1).height;
        List<StackFrame> frames = thread.frames(0, height - lowest + 1);
        for (int at = frames.size() - 1; at >= 0; at--) {
            Location location = frames.get(at).location();
            if (!paths.containsKey(location.declaringType()) || location.method().isBridge()) continue;
            if (known == 0 || at < frames.size() - 1) {
                Call call = new Call();
                call.method = location.method();
                call.height = height - at;
                write("call", "[" + calls.size() + "," + quoted(nameOf(call.method)) + ","
                        + quoted(paths.get(location.declaringType())) + "]");
                calls.add(call);
            }
            read(calls.get(calls.size() - 1), frames.get(at));
            refresh(calls.size() - 1, at == 0 ? (Integer) request.getProperty("line") : location.lineNumber());
        }
        // No call can assign to its callers' variables, but it can change the objects in them.
        for (int level = Math.max(0, calls.size() - freshCalls); level < known - 1; level++) {
            refresh(level, calls.get(level).line);
        }
        refreshStatics();
        values.forget();
        if (kind != RETURN) moment("step");
        if (kind != STEP) {
            calls.remove(calls.size() - 1);
            moment("return");
        }
    }

    private static String nameOf(Method method) {
        if (method.name().startsWith("lambda$")) return "<lambda>";
        return method.name().startsWith("<") ? Values.nameOf(method.declaringType()) : method.name();
    }

    private static void read(Call call, StackFrame frame) {
        call.values.clear();
        if (!call.method.isStatic()) call.values.put("this", frame.thisObject());
        try {
            List<LocalVariable> variables = new ArrayList<>(frame.visibleVariables());
            Collections.sort(variables);
            Map<LocalVariable, Value> found = frame.getValues(variables);
            variables.forEach(variable -> call.values.put(variable.name(), found.get(variable)));
        } catch (AbsentInformationException none) {
            // It has no variables.
        }
    }

    private void refresh(int level, int line) {
        Call call = calls.get(level);
        String changes = differences(call.shown, call.values);
        if (!changes.isEmpty() || line != call.line) write("at", "[" + level + "," + line + ",[" + changes + "]]");
        call.line = line;
    }

    private void refreshStatics() {
        Map<String, Value> all = new LinkedHashMap<>();
        ReferenceType first = paths.keySet().iterator().next();
        for (ReferenceType type : paths.keySet()) {
            List<Field> fields = new ArrayList<>(type.fields());
            fields.removeIf(field -> !field.isStatic() || field.isSynthetic() || field.isEnumConstant());
            if (fields.isEmpty()) continue;
            Map<Field, Value> found = type.getValues(fields);
            fields.forEach(it -> all.put((type == first ? "" : Values.nameOf(type) + ".") + it.name(), found.get(it)));
        }
        String changes = differences(statics, all);
        if (!changes.isEmpty()) write("globals", "[null,[" + changes + "]]");
    }

    /** Brings `shown` up to date, and gives what differed. */
    private String differences(Map<String, String> shown, Map<String, Value> now) {
        StringJoiner changes = new StringJoiner(",");
        now.forEach((name, value) -> {
            String text = values.show(value, room);
            if (!text.equals(shown.put(name, text))) changes.add("[" + quoted(name) + "," + quoted(text) + "]");
        });
        for (String name : shown.keySet()) if (!now.containsKey(name)) changes.add("[" + quoted(name) + ",null]");
        shown.keySet().retainAll(now.keySet());
        return changes.toString();
    }

    private void moment(String event) throws Exception {
        // A long pause is a wait for the keyboard or a sleep, and no fault of the recording.
        timeLeft -= Math.min(System.nanoTime() - lastTime, 100_000_000);
        lastTime = System.nanoTime();
        if (event.equals("step")) stepsLeft--;
        String limit = stepsLeft < 0 ? "steps" : timeLeft < 0 ? "time" : bytesLeft < 0 ? "size" : null;
        write(limit == null ? event : "stop", limit == null ? String.valueOf(calls.size()) : quoted(limit));
        flush();
        if (limit != null) System.exit(0);
        System.out.print(asked("MARK"));
        System.out.flush();
        System.err.print(asked("MARK"));
        System.err.flush();
    }

    private void write(String event, String rest) {
        pending.append("{\"").append(event).append("\":").append(rest).append("}\n");
    }

    private void flush() throws IOException {
        byte[] bytes = pending.toString().getBytes(StandardCharsets.UTF_8);
        file.write(bytes);
        bytesLeft -= bytes.length;
        pending.setLength(0);
    }

    /** As both JSON and Java write a string. */
    static String quoted(String text) {
        StringBuilder quoted = new StringBuilder("\"");
        for (char it : text.toCharArray()) {
            int escape = "\"\\\n\r\t".indexOf(it);
            if (escape >= 0) quoted.append('\\').append("\"\\nrt".charAt(escape));
            else quoted.append(it < ' ' ? String.format("\\u%04x", (int) it) : it);
        }
        return quoted.append('"').toString();
    }
}
