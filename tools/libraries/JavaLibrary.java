import com.sun.source.tree.*;
import com.sun.source.util.*;
import java.net.URI;
import java.nio.file.*;
import java.util.*;
import java.util.function.Function;
import java.util.stream.*;
import javax.lang.model.element.*;
import javax.lang.model.type.*;
import javax.lang.model.util.*;
import javax.tools.*;

/** For java.py: prints the JDK's version, and then a table module for each package and class, in no order. */
public class JavaLibrary {
    static final JavaCompiler JAVAC = ToolProvider.getSystemJavaCompiler();
    static final JavacTask TASK = (JavacTask) JAVAC.getTask(null, null, null, null, null, null);
    static final Elements ELEMENTS = TASK.getElements();
    static final Types TYPES = TASK.getTypes();
    static final Set<String> RARE_METHODS = Set.of("wait", "notify", "notifyAll", "finalize", "describeConstable",
        "resolveConstantDesc", "spliterator");
    /** A class whose name is also that of a nested one is always written with its package. */
    static final Set<String> NESTED = new HashSet<>();
    static final Map<String, Map<String, List<String>>> PARAMETER_NAMES = new HashMap<>();
    static FileSystem sources;
    static PackageElement home;

    public static void main(String[] args) throws Exception {
        List<String> usual = List.of(args[0].split(",")), further = List.of(args[1].split(","));
        sources = FileSystems.newFileSystem(Path.of(System.getProperty("java.home"), "lib", "src.zip"));
        System.out.println(Runtime.version().feature());
        ELEMENTS.getTypeElement("java.lang.Object");
        List<PackageElement> packages = ELEMENTS.getAllModuleElements().stream()
            .flatMap(module -> ElementFilter.exportsIn(module.getDirectives()).stream())
            .filter(export -> export.getTargetModules() == null).map(export -> export.getPackage())
            .filter(it -> it.toString().matches("java\\..*|javax\\.(swing|accessibility|imageio|sound).*")).toList();
        packages.stream().flatMap(JavaLibrary::classes).flatMap(JavaLibrary::classes).forEach(it -> NESTED.add(name(it)));
        for (PackageElement each : packages) {
            home = each;
            String rare = usual.contains(home.toString()) ? "" : "rare ";
            System.out.println("module " + home);
            for (TypeElement type : classes(home).toList()) {
                if (rare.isEmpty() || further.contains(home.toString())) {
                    System.out.println("module " + type);
                    printClass(type, "", rare);
                } else {
                    System.out.println("rare open class " + name(type));
                }
            }
        }
    }

    static String name(Element element) {
        return element.getSimpleName().toString();
    }

    static boolean has(Element element, Modifier modifier) {
        return element.getModifiers().contains(modifier);
    }

    static boolean isVisible(Element element) {
        return has(element, Modifier.PUBLIC) || has(element, Modifier.PROTECTED);
    }

    static Stream<TypeElement> classes(Element owner) {
        return ElementFilter.typesIn(owner.getEnclosedElements()).stream().filter(JavaLibrary::isVisible);
    }

    static String flags(Element element) {
        return (has(element, Modifier.PROTECTED) ? "protected " : "") + (has(element, Modifier.STATIC) ? "static " : "")
            + (has(element, Modifier.ABSTRACT) ? "abstract " : "") + (has(element, Modifier.FINAL) ? "const " : "")
            + (ELEMENTS.isDeprecated(element) || RARE_METHODS.contains(name(element)) ? "rare " : "");
    }

    /** A base that is not public gives way to its own bases, and its members become those of the class. */
    static void gather(TypeMirror type, Set<String> bases, List<Element> members) {
        members.addAll(TYPES.asElement(type).getEnclosedElements());
        for (TypeMirror base : TYPES.directSupertypes(type)) {
            if (!isVisible(TYPES.asElement(base))) gather(base, bases, members);
            else if (!base.toString().equals("java.lang.Object")) bases.add(spell(base));
        }
    }

    static void printClass(TypeElement type, String indent, String rare) throws Exception {
        Set<String> bases = new LinkedHashSet<>(), signatures = new HashSet<>();
        List<Element> members = new ArrayList<>();
        gather(type.asType(), bases, members);
        String kind = type.getKind().isInterface() ? "interface " : type.getKind() == ElementKind.ENUM ? "enum " : "";
        System.out.println(indent + flags(type).replace(rare, "") + rare + kind + "class " + name(type) + generics(type)
            + (bases.isEmpty() ? "" : " : " + String.join(", ", bases)));
        if (kind.isEmpty() && ElementFilter.constructorsIn(type.getEnclosedElements()).stream().noneMatch(JavaLibrary::isVisible)) {
            System.out.println(indent + "\tprivate new()");
        }
        for (Element member : members.stream().filter(JavaLibrary::isVisible).toList()) {
            if (member instanceof TypeElement nested) {
                // Swing has hundreds of these, and only its own code extends them.
                if (has(nested, Modifier.PUBLIC)) printClass(nested, indent + "\t", "");
                else System.out.println(indent + "\tprotected rare open class " + name(nested));
            } else if (member instanceof ExecutableElement method) {
                boolean isConstructor = method.getKind() == ElementKind.CONSTRUCTOR;
                if (isConstructor && method.getEnclosingElement() != type) continue;
                ExecutableType seen = (ExecutableType) TYPES.asMemberOf((DeclaredType) type.asType(), method);
                if (!signatures.add(name(method) + joined(seen.getParameterTypes(), it -> TYPES.erasure(it).toString()))) continue;
                System.out.println(indent + "\t" + flags(method) + (isConstructor ? "new" : "fn " + name(method)) + generics(method)
                    + "(" + parameters(method, seen) + ")" + (isConstructor ? "" : " -> " + spell(seen.getReturnType()))
                    + (seen.getThrownTypes().isEmpty() ? "" : " throws " + joined(seen.getThrownTypes(), JavaLibrary::spell)));
            } else if (member.getKind().isField()) {
                String constant = member.getKind() == ElementKind.ENUM_CONSTANT ? "enum " : "";
                System.out.println(indent + "\t" + flags(member) + constant + "var " + name(member) + ": " + spell(member.asType()));
            }
        }
    }

    static <T> String joined(List<T> all, Function<T, String> spelling) {
        return all.stream().map(spelling).collect(Collectors.joining(", "));
    }

    static String generics(Parameterizable owner) {
        return owner.getTypeParameters().isEmpty() ? "" : "<" + joined(owner.getTypeParameters(), JavaLibrary::name) + ">";
    }

    static String parameters(ExecutableElement method, ExecutableType seen) throws Exception {
        String key = signature(name(method), method.getParameters().stream().map(it -> it.asType().toString()));
        List<String> names = parameterNames(ELEMENTS.getOutermostTypeElement(method)).get(key), all = new ArrayList<>();
        for (TypeMirror type : seen.getParameterTypes()) {
            boolean isRest = method.isVarArgs() && all.size() == seen.getParameterTypes().size() - 1;
            all.add((isRest ? "*" : "") + (names == null ? "" : names.get(all.size()) + ": ")
                + spell(isRest ? ((ArrayType) type).getComponentType() : type));
        }
        return String.join(", ", all);
    }

    /** The same for a method in a class file and in its source. */
    static String signature(String name, Stream<String> types) {
        return name + types.map(it -> it.replace("...", "[]").replaceAll("<.*>|\\w+\\.", "")).toList();
    }

    static Map<String, List<String>> parameterNames(TypeElement type) throws Exception {
        if (PARAMETER_NAMES.containsKey(type.toString())) return PARAMETER_NAMES.get(type.toString());
        String text = Files.readString(sources.getPath(ELEMENTS.getModuleOf(type).toString(), type.toString().replace('.', '/') + ".java"));
        JavaFileObject file = SimpleJavaFileObject.forSource(URI.create("string:///Source.java"), text);
        Map<String, List<String>> names = new HashMap<>();
        new TreeScanner<Void, Void>() {
            @Override
            public Void visitMethod(MethodTree method, Void nothing) {
                names.putIfAbsent(signature(method.getName().toString(), method.getParameters().stream().map(it -> it.getType().toString())),
                    method.getParameters().stream().map(it -> it.getName().toString()).toList());
                return null;
            }
        }.scan(((JavacTask) JAVAC.getTask(null, null, null, null, null, List.of(file))).parse(), null);
        PARAMETER_NAMES.put(type.toString(), names);
        return names;
    }

    static String spell(TypeMirror type) {
        return switch (type) {
            case ArrayType array -> spell(array.getComponentType()) + "[]";
            case WildcardType any when any.getExtendsBound() != null -> "const " + spell(any.getExtendsBound());
            case WildcardType any -> any.getSuperBound() == null ? "?" : spell(any.getSuperBound()) + "&";
            case DeclaredType declared -> {
                Element element = declared.asElement(), owner = element.getEnclosingElement();
                if (!isVisible(element)) yield "?";
                boolean isNear = owner == home || owner.toString().equals("java.lang")
                    && classes(home).noneMatch(it -> name(it).equals(name(element)));
                yield (isNear && !NESTED.contains(name(element)) ? name(element) : element.toString())
                    + (declared.getTypeArguments().isEmpty() ? "" : "<" + joined(declared.getTypeArguments(), JavaLibrary::spell) + ">");
            }
            default -> type.toString();
        };
    }
}
