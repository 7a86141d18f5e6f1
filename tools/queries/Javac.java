import com.sun.source.tree.*;
import com.sun.source.util.*;
import java.io.File;
import java.nio.charset.StandardCharsets;
import java.util.*;
import javax.tools.*;

/** For each folder on standard input, prints a line: the names that its files declare, a tab, and javac's first error. */
public class Javac {
    public static void main(String[] arguments) throws Exception {
        JavaCompiler compiler = ToolProvider.getSystemJavaCompiler();
        StandardJavaFileManager manager = compiler.getStandardFileManager(null, Locale.ROOT, StandardCharsets.UTF_8);
        for (Scanner input = new Scanner(System.in); input.hasNextLine(); ) {
            File[] sources = new File(input.nextLine()).listFiles((folder, name) -> name.endsWith(".java"));
            List<String> errors = new ArrayList<>();
            DiagnosticListener<JavaFileObject> listener = it -> {
                if (it.getKind() == Diagnostic.Kind.ERROR) errors.add(it.toString().replaceAll("\\s+", " "));
            };
            JavacTask task = (JavacTask)
                compiler.getTask(null, manager, listener, List.of("-proc:none"), null, manager.getJavaFileObjects(sources));
            Set<String> names = new TreeSet<>();
            new TreeScanner<Void, Void>() {
                @Override
                public Void scan(Tree tree, Void nothing) {
                    if (tree instanceof ClassTree it) names.add(it.getSimpleName().toString());
                    if (tree instanceof MethodTree it) names.add(it.getName().toString());
                    if (tree instanceof VariableTree it) names.add(it.getName().toString());
                    return super.scan(tree, nothing);
                }
            }.scan(task.parse(), null);
            task.analyze();
            System.out.println(String.join(" ", names) + "\t" + (errors.isEmpty() ? "" : errors.get(0)));
        }
    }
}
