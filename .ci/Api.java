import static java.util.stream.Collectors.joining;

import java.io.File;
import java.io.IOException;
import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.Member;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.RecordComponent;
import java.lang.reflect.Type;
import java.lang.reflect.TypeVariable;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;

/**
 * Prints what the libraries promise to users' sources and binaries, one promise a line. Adding to
 * the API only adds lines, so a build is compatible with a release if it prints all of its lines.
 */
final class Api {
  private static final int VISIBLE = Modifier.PUBLIC | Modifier.PROTECTED;

  /** A top-level type whose Javadoc says this may gain abstract methods. */
  private static final String EXEMPTION = "Not for implementing";

  /** Every type has these, whether or not it overrides them. */
  private static final Set<String> OF_OBJECT =
      Set.of("toString()", "hashCode()", "equals(java.lang.Object)");

  /** Takes the folders of the modules, whose classes must be on the class path. */
  public static void main(String[] modules) throws IOException, ClassNotFoundException {
    var lines = new TreeSet<String>();
    for (String module : modules) {
      for (String name : classNames(Path.of(module, "target", "classes"))) {
        Class<?> type = Class.forName(name, false, Api.class.getClassLoader());
        if (isVisible(type)) {
          promises(type, module).forEach(promise -> lines.add(name + ": " + promise));
        }
      }
    }
    lines.forEach(System.out::println);
  }

  /** The Spark example is not in its library's jar. */
  private static List<String> classNames(Path classes) throws IOException {
    try (Stream<Path> files = Files.walk(classes)) {
      return files
          .map(file -> classes.relativize(file).toString().replace(File.separatorChar, '.'))
          .filter(name -> name.endsWith(".class") && !name.matches(".*\\.(internal|example)\\..*"))
          .map(name -> name.substring(0, name.lastIndexOf('.')))
          .toList();
    }
  }

  private static List<String> promises(Class<?> type, String module) throws IOException {
    var promises = new ArrayList<String>();
    String kind = type.isInterface() ? "interface" : "class";
    promises.add(
        words(
            Modifier.toString(type.getModifiers() & (VISIBLE | Modifier.STATIC)),
            kind + variables(type.getTypeParameters()),
            "in " + module));
    supertypes(type)
        .filter(parent -> parent != Object.class && isVisible(raw(parent)))
        .forEach(parent -> promises.add("is a " + parent.getTypeName()));
    if (type.isRecord()) {
      Stream<String> names = Stream.of(type.getRecordComponents()).map(RecordComponent::getName);
      promises.add("has the components " + names.collect(joining(", ")));
    }
    boolean constructible = Stream.of(type.getDeclaredConstructors()).anyMatch(Api::isVisible);
    if (constructible && !Modifier.isAbstract(type.getModifiers())) {
      promises.add("is concrete");
    }
    boolean open =
        (type.isInterface() || constructible)
            && !Modifier.isFinal(type.getModifiers())
            && !type.isSealed()
            && !isExempt(type, module);
    if (open) {
      // One line for them all, so that a new one breaks it.
      promises.add("a subtype must implement only " + abstractMethods(type));
    }
    members(type).forEach(member -> promises.add(declaration(member, open)));
    return promises;
  }

  private static boolean isExempt(Class<?> type, String module) throws IOException {
    Path source = Path.of(module, "src/main/java", type.getName().replace('.', '/') + ".java");
    return !type.isMemberClass()
        && Files.readString(source).replaceAll("[\\s*]+", " ").contains(EXEMPTION);
  }

  private static List<String> abstractMethods(Class<?> type) {
    return Stream.concat(Stream.of(type.getMethods()), Stream.of(type.getDeclaredMethods()))
        .filter(method -> Modifier.isAbstract(method.getModifiers()))
        .map(Api::signature)
        .distinct()
        .sorted()
        .toList();
  }

  /** With those that it inherits from our own types, so that a member may move up. */
  private static Stream<Member> members(Class<?> type) {
    Stream<Member> inheritable =
        Stream.concat(Stream.of(type), supertypes(type).map(Api::raw))
            .filter(owner -> owner.getName().startsWith("dev.conjugo."))
            .flatMap(
                owner ->
                    Stream.<Member>concat(
                        Stream.of(owner.getDeclaredFields()),
                        Stream.of(owner.getDeclaredMethods())
                            .filter(method -> !OF_OBJECT.contains(signature(method)))));
    return Stream.concat(Stream.of(type.getDeclaredConstructors()), inheritable)
        .filter(Api::isVisible);
  }

  /** Whether a method is final matters only where users may override it. */
  private static String declaration(Member member, boolean open) {
    int shown = VISIBLE | Modifier.STATIC | (open || member instanceof Field ? Modifier.FINAL : 0);
    String modifiers = Modifier.toString(member.getModifiers() & shown);
    if (member instanceof Field field) {
      return words(modifiers, field.getGenericType().getTypeName(), field.getName());
    }
    var code = (Executable) member;
    String thrown =
        Stream.of(code.getGenericExceptionTypes())
            .map(Type::getTypeName)
            .sorted()
            .collect(joining(", "));
    return words(
        modifiers,
        variables(code.getTypeParameters()),
        code instanceof Method method ? method.getGenericReturnType().getTypeName() : "",
        signature(code),
        thrown.isEmpty() ? "" : "throws " + thrown);
  }

  private static String signature(Executable code) {
    String parameters = names(code.getGenericParameterTypes(), ", ");
    return "%s(%s)"
        .formatted(
            code instanceof Method ? code.getName() : "new",
            code.isVarArgs() ? parameters.replaceFirst("\\[]$", "...") : parameters);
  }

  private static String variables(TypeVariable<?>[] variables) {
    return variables.length == 0
        ? ""
        : Stream.of(variables)
            .map(variable -> variable.getName() + " extends " + names(variable.getBounds(), " & "))
            .collect(joining(", ", "<", ">"));
  }

  private static Stream<Type> supertypes(Class<?> type) {
    return Stream.concat(
            Stream.ofNullable(type.getGenericSuperclass()), Stream.of(type.getGenericInterfaces()))
        .flatMap(parent -> Stream.concat(Stream.of(parent), supertypes(raw(parent))));
  }

  private static Class<?> raw(Type type) {
    return (Class<?>) (type instanceof ParameterizedType generic ? generic.getRawType() : type);
  }

  private static boolean isVisible(Class<?> type) {
    return (type.getModifiers() & VISIBLE) != 0
        && !type.getName().contains(".internal.")
        && (!type.isMemberClass() || isVisible(type.getDeclaringClass()));
  }

  private static boolean isVisible(Member member) {
    return (member.getModifiers() & VISIBLE) != 0 && !member.isSynthetic();
  }

  private static String names(Type[] types, String separator) {
    return Stream.of(types).map(Type::getTypeName).collect(joining(separator));
  }

  private static String words(String... words) {
    return Stream.of(words).filter(word -> !word.isEmpty()).collect(joining(" "));
  }
}
