package io.apbm;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import io.apbm.job.internal.command.Commands;
import java.lang.reflect.Executable;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.apache.spark.annotation.Private;
import picocli.CommandLine;

/**
 * The public surface as lines, each of which some program may rely on: types, members and flags.
 */
public final class PublicApi {
  private PublicApi() {}

  /** Prints the lines, to be stored at a release. */
  public static void main(String[] args) {
    lines().forEach(System.out::println);
  }

  static Set<String> lines() {
    Set<String> lines = new TreeSet<>();
    new ClassFileImporter()
            .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
            .importPackages("io.apbm")
            .stream()
            // The plugin's interface is not on the tests' classpath. The Python tests load it by
            // name.
            .filter(type -> !type.getName().matches(".*\\.(internal|connect)\\..*|.*package-info"))
            .map(JavaClass::reflect)
            .filter(type -> Modifier.isPublic(type.getModifiers()))
            .filter(type -> !type.isAnnotationPresent(Private.class))
            .forEach(
                type -> describe(type).forEach(line -> lines.add(type.getName() + ": " + line)));
    for (Class<?> command : Commands.class.getAnnotation(CommandLine.Command.class).subcommands()) {
      CommandLine.Model.CommandSpec spec = new CommandLine(command).getCommandSpec();
      for (CommandLine.Model.OptionSpec option : spec.options()) {
        for (String name : option.names()) {
          String flag = "apbm " + spec.name() + " " + name;
          lines.add(flag + " takes " + option.arity());
          lines.add(flag + (option.required() ? "" : " is optional"));
          lines.add(flag + (option.negatable() ? " is negatable" : ""));
          lines.add(flag);
        }
      }
    }
    return lines;
  }

  private static List<String> describe(Class<?> type) {
    List<String> lines = new ArrayList<>(List.of(type.toGenericString()));
    Stream.concat(
            Stream.ofNullable(type.getGenericSuperclass()), Stream.of(type.getGenericInterfaces()))
        .forEach(parent -> lines.add("is a " + parent.getTypeName()));
    // A new abstract method would break a user's implementation, and a new component a pattern.
    if (type.isInterface()) {
      lines.add(
          "must implement "
              + Stream.of(type.getMethods())
                  .filter(method -> Modifier.isAbstract(method.getModifiers()))
                  .map(Executable::getName)
                  .sorted()
                  .toList());
    } else if (type.isRecord()) {
      lines.add("consists of " + Arrays.toString(type.getRecordComponents()));
    }
    Stream.<Executable>concat(
            Stream.of(type.getDeclaredConstructors()), Stream.of(type.getDeclaredMethods()))
        .filter(member -> Modifier.isPublic(member.getModifiers()))
        .forEach(member -> lines.add(member.toGenericString().replace(type.getName() + ".", "")));
    Stream.of(type.getFields()).forEach(field -> lines.add(field.toGenericString()));
    return lines;
  }
}
