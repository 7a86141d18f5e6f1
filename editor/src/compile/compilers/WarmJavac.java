import com.sun.source.util.JavacTask;
import java.io.*;
import java.lang.management.ManagementFactory;
import java.nio.charset.StandardCharsets;
import java.nio.file.*;
import java.util.*;
import javax.tools.*;

/**
 * Checks programs for darn, one after another, and writes no class.
 *
 * <p>The arguments are the folder of the sources and how many seconds a check may take. Each line of input names the
 * files of one check. The answer is an "error" line for each error, and then "done", "failed" or "slow". Tabs part the
 * fields of a line.
 */
public class WarmJavac {
    static final int MOST_ERRORS = 100;
    static final long STACK_BYTES = 16 << 20;
    static final PrintStream OUT = new PrintStream(new FileOutputStream(FileDescriptor.out), true, StandardCharsets.UTF_8);

    public static void main(String[] arguments) throws Exception {
        Path root = Path.of(arguments[0]);
        long mostNanoseconds = Long.parseLong(arguments[1]) * 1_000_000_000;
        JavaCompiler javac = ToolProvider.getSystemJavaCompiler();
        StandardJavaFileManager files = javac.getStandardFileManager(null, Locale.ROOT, StandardCharsets.UTF_8);
        // A plug-in on either of these paths would start by itself, even with -proc:none.
        files.setLocation(StandardLocation.CLASS_PATH, List.of());
        files.setLocation(StandardLocation.ANNOTATION_PROCESSOR_PATH, List.of());
        files.setLocation(StandardLocation.SOURCE_PATH, List.of(root.toFile()));
        BufferedReader input = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
        for (String line; (line = input.readLine()) != null; ) {
            String[] names = line.split("\t");
            Thread check = new Thread(null, () -> check(javac, files, root, names), "check", STACK_BYTES);
            check.start();
            for (check.join(1000); check.isAlive(); check.join(1000)) {
                if (ManagementFactory.getThreadMXBean().getThreadCpuTime(check.getId()) > mostNanoseconds) {
                    say("slow");
                    Runtime.getRuntime().halt(1);
                }
            }
        }
    }

    static void check(JavaCompiler javac, StandardJavaFileManager files, Path root, String[] names) {
        try {
            List<JavaFileObject> sources = new ArrayList<>();
            for (String name : names) {
                sources.add(source(root.resolve(unescaped(name))));
            }
            DiagnosticCollector<JavaFileObject> found = new DiagnosticCollector<>();
            List<String> options = List.of("-proc:none", "-Xlint:none", "-Xmaxerrs", "" + MOST_ERRORS);
            ((JavacTask) javac.getTask(Writer.nullWriter(), files, found, options, null, sources)).analyze();
            String unplaced = null;
            for (Diagnostic<? extends JavaFileObject> error : found.getDiagnostics()) {
                if (error.getKind() != Diagnostic.Kind.ERROR) {
                    continue;
                }
                String message = error.getMessage(Locale.ROOT);
                if (error.getSource() == null || error.getPosition() == Diagnostic.NOPOS) {
                    unplaced = message;
                    continue;
                }
                String text = error.getSource().getCharContent(true).toString();
                String file = root.relativize(Path.of(error.getSource().toUri())).toString();
                long end = Math.max(error.getPosition(), error.getEndPosition());
                say("error", file, place(text, error.getPosition()), place(text, end), message);
            }
            // The next check has other texts under the same names.
            files.flush();
            say(unplaced == null ? new Object[] {"done"} : new Object[] {"failed", unplaced});
        } catch (Throwable failure) {
            say("failed", failure.toString());
        }
    }

    /** One whose public class may have any name, as it may for `java File.java`. */
    static JavaFileObject source(Path path) throws IOException {
        String text = Files.readString(path);
        return new SimpleJavaFileObject(path.toUri(), JavaFileObject.Kind.SOURCE) {
            @Override
            public CharSequence getCharContent(boolean ignoresErrors) {
                return text;
            }

            @Override
            public boolean isNameCompatible(String name, Kind kind) {
                return !name.endsWith("-info");
            }
        };
    }

    /** The line and the column in characters, both from 1. javac's own column counts a tab as up to eight. */
    static int[] place(String text, long offset) {
        int at = (int) Math.min(offset, text.length());
        int line = 1 + (int) text.chars().limit(at).filter(unit -> unit == '\n').count();
        return new int[] {line, 1 + text.codePointCount(text.lastIndexOf('\n', at - 1) + 1, at)};
    }

    static void say(Object... fields) {
        StringJoiner line = new StringJoiner("\t");
        for (Object field : fields) {
            line.add(field instanceof int[] ? ((int[]) field)[0] + "\t" + ((int[]) field)[1] : escaped(field.toString()));
        }
        OUT.print(line + "\n");
    }

    static String escaped(String field) {
        return field.replace("%", "%p").replace("\t", "%t").replace("\n", "%n").replace("\r", "%r");
    }

    static String unescaped(String field) {
        return field.replace("%t", "\t").replace("%n", "\n").replace("%r", "\r").replace("%p", "%");
    }
}
