package io.apbm.model.internal;

import static io.apbm.model.internal.message.UsageException.refuseIf;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonSubTypes;
import com.fasterxml.jackson.annotation.JsonTypeInfo;
import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import io.apbm.model.internal.message.Text;
import io.apbm.model.internal.message.UsageException;
import java.io.IOException;
import java.io.InputStream;
import java.lang.reflect.Array;
import java.lang.reflect.Constructor;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.RecordComponent;
import java.lang.reflect.Type;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Reads JSON into records by Jackson's annotations, since its own binder is too large for the
 * scorer's jar. An absent list is empty, an absent boolean false, and anything else may be absent
 * only where {@link JsonInclude} leaves it out.
 *
 * @param subtypes by name, besides those that {@link JsonSubTypes} lists
 */
record JsonRecords(Map<String, Class<?>> subtypes) {
  /** As maps, lists, doubles, texts and booleans. */
  static @Nullable Object tree(InputStream in) throws IOException {
    try (JsonParser parser = new JsonFactory().createParser(in)) {
      return parser.nextToken() == null ? null : tree(parser);
    }
  }

  private static @Nullable Object tree(JsonParser parser) throws IOException {
    if (parser.isExpectedStartObjectToken()) {
      Map<String, @Nullable Object> fields = new LinkedHashMap<>();
      for (String key = parser.nextFieldName(); key != null; key = parser.nextFieldName()) {
        parser.nextToken();
        fields.put(key, tree(parser));
      }
      return fields;
    }
    if (parser.isExpectedStartArrayToken()) {
      List<@Nullable Object> items = new ArrayList<>();
      while (parser.nextToken() != JsonToken.END_ARRAY) {
        items.add(tree(parser));
      }
      return items;
    }
    return switch (parser.currentToken()) {
      case VALUE_NUMBER_INT, VALUE_NUMBER_FLOAT -> parser.getDoubleValue();
      case VALUE_TRUE, VALUE_FALSE -> parser.getBooleanValue();
      case VALUE_STRING -> parser.getText();
      default -> null;
    };
  }

  /** A fault is refused with its path, such as effects[2].input. */
  <T> T read(Map<?, ?> tree, Class<T> type) {
    return type.cast(bind(tree, type, ""));
  }

  private Object bind(@Nullable Object json, Type type, String path) {
    if (type instanceof ParameterizedType generic) {
      Type[] arguments = generic.getActualTypeArguments();
      if (generic.getRawType() == List.class) {
        return items(json, arguments[0], path);
      }
      Map<String, Object> values = new LinkedHashMap<>();
      Map<?, ?> fields = as(Map.class, json == null ? Map.of() : json, path, "an object");
      fields.forEach(
          (key, value) -> values.put((String) key, bind(value, arguments[1], path + "." + key)));
      return values;
    }
    Class<?> wanted = (Class<?>) type;
    if (wanted.isArray()) {
      List<Object> items = items(json, wanted.getComponentType(), path);
      Object array = Array.newInstance(wanted.getComponentType(), items.size());
      IntStream.range(0, items.size()).forEach(at -> Array.set(array, at, items.get(at)));
      return array;
    }
    boolean isPlain = wanted.isPrimitive() || wanted.isEnum() || wanted == String.class;
    return isPlain
        ? plain(json, wanted, path)
        : recordOf(as(Map.class, json, path, "an object"), wanted, path);
  }

  private List<Object> items(@Nullable Object json, Type type, String path) {
    List<?> items = as(List.class, json == null ? List.of() : json, path, "a list");
    // Millions of numbers would each get a path.
    return IntStream.range(0, items.size())
        .mapToObj(
            at ->
                bind(
                    items.get(at),
                    type,
                    items.get(at) instanceof Number ? path : path + "[" + at + "]"))
        .toList();
  }

  private static Object plain(@Nullable Object json, Class<?> type, String path) {
    if (type == boolean.class) {
      return json != null && as(Boolean.class, json, path, "true or false");
    }
    if (!type.isPrimitive()) {
      String text = as(String.class, json, path, "a text");
      return type.isEnum()
          ? named(
              text,
              Stream.of(type.getEnumConstants())
                  .collect(Collectors.toMap(Object::toString, one -> one)),
              path)
          : text;
    }
    // JSON has no such numbers, so Jackson writes them as text.
    boolean isInWords = json instanceof String text && text.matches("NaN|-?Infinity");
    double number =
        isInWords
            ? Double.parseDouble(String.valueOf(json))
            : as(Number.class, json, path, "a number").doubleValue();
    if (type == double.class) {
      return number;
    }
    refuseIf(
        number != (type == int.class ? (int) number : Math.rint(number)),
        "{} must be a whole number.",
        path);
    return type == int.class ? (Object) (int) number : (Object) (long) number;
  }

  private Object recordOf(Map<?, ?> fields, Class<?> declared, String path) {
    String prefix = path.isEmpty() ? "" : path + ".";
    Class<?> type = declared.isRecord() ? declared : subtypeOf(declared, fields, prefix);
    RecordComponent[] components = type.getRecordComponents();
    @Nullable Object[] values = new Object[components.length];
    for (int at = 0; at < values.length; at++) {
      RecordComponent part = components[at];
      Object json = fields.get(part.getName());
      boolean isLeftOut = json == null && part.getAccessor().isAnnotationPresent(JsonInclude.class);
      values[at] = isLeftOut ? null : bind(json, part.getGenericType(), prefix + part.getName());
    }
    try {
      Constructor<?> canonical =
          type.getDeclaredConstructor(
              Stream.of(components).map(RecordComponent::getType).toArray(Class<?>[]::new));
      canonical.setAccessible(true);
      return canonical.newInstance(values);
    } catch (ReflectiveOperationException refused) {
      throw new UsageException(
          path + ": " + Text.firstLine(Objects.requireNonNullElse(refused.getCause(), refused)),
          refused);
    }
  }

  private Class<?> subtypeOf(Class<?> declared, Map<?, ?> fields, String prefix) {
    String key = declared.getAnnotation(JsonTypeInfo.class).property();
    JsonSubTypes listed = declared.getAnnotation(JsonSubTypes.class);
    Map<String, Class<?>> known =
        listed == null
            ? subtypes
            : Stream.of(listed.value())
                .collect(Collectors.toMap(JsonSubTypes.Type::name, JsonSubTypes.Type::value));
    return named(as(String.class, fields.get(key), prefix + key, "a text"), known, prefix + key);
  }

  private static <T> T named(String name, Map<String, T> known, String path) {
    T found = known.get(name);
    if (found == null) {
      throw UsageException.of(
          "{} is '{}', and must be one of '{}'.", path, name, new TreeSet<>(known.keySet()));
    }
    return found;
  }

  private static <T> T as(Class<T> type, @Nullable Object json, String path, String inWords) {
    if (json == null || !type.isInstance(json)) {
      throw UsageException.of("{} must be {}.", path, inWords);
    }
    return type.cast(json);
  }
}
