package io.apbm.ml.internal.input;

import java.io.Serializable;
import org.apache.spark.ml.param.Param;
import scala.Function1;
import scala.reflect.ClassTag;
import scala.reflect.ClassTag$;
import scala.runtime.AbstractFunction1;

/**
 * Makes params that hold text. Spark 4.0.0 added a last argument to the constructors of {@link
 * Param} and 4.0.1 took it away again (SPARK-52259), so no one call links on all versions.
 */
public final class TextParams {
  private TextParams() {}

  public static Param<String> of(String parent, String name, String doc) {
    return of(parent, name, doc, new AnyText());
  }

  @SuppressWarnings("unchecked")
  public static Param<String> of(
      String parent, String name, String doc, Function1<String, Object> isValid) {
    try {
      return new Param<>(parent, name, doc, isValid);
    } catch (NoSuchMethodError withClassTag) {
      try {
        return Param.class
            .getConstructor(
                String.class, String.class, String.class, Function1.class, ClassTag.class)
            .newInstance(parent, name, doc, isValid, ClassTag$.MODULE$.apply(String.class));
      } catch (ReflectiveOperationException otherSpark) {
        throw new IllegalStateException("This version of Spark is not supported.", otherSpark);
      }
    }
  }

  private static final class AnyText extends AbstractFunction1<String, Object>
      implements Serializable {
    private static final long serialVersionUID = 1L;

    @Override
    public Object apply(String value) {
      return value != null;
    }
  }
}
