package io.apbm.job.internal.terminal;

import io.apbm.table.internal.frame.Session;
import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.apache.logging.log4j.Level;
import org.apache.logging.log4j.core.config.Configurator;
import org.apache.spark.SparkConf;
import org.apache.spark.SparkContext;
import org.apache.spark.SparkContext$;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataTypes;

/** Starts Spark with the settings that suit a command, unless a session is running. */
final class SparkStartup {
  private SparkStartup() {}

  static Session open(String name, boolean verbose) {
    if (SparkSession.getDefaultSession().isDefined()
        && !SparkSession.getDefaultSession().get().sparkContext().isStopped()) {
      return Session.of(SparkSession.getDefaultSession().get());
    }
    SparkConf conf = new SparkConf().setIfMissing("spark.master", "local[*]");
    if (conf.get("spark.app.name", "io.apbm.").startsWith("io.apbm.")) {
      conf.setAppName(name);
    }
    conf.setIfMissing("spark.ui.showConsoleProgress", "false");
    // Plans show a source's options in the UI and the event log, and any of them may be a password.
    conf.setIfMissing("spark.sql.redaction.options.regex", ".*");
    if (conf.get("spark.master").startsWith("local")) {
      conf.setIfMissing("spark.ui.enabled", "false");
      conf.setIfMissing("spark.driver.host", "127.0.0.1");
      conf.setIfMissing("spark.driver.bindAddress", "127.0.0.1");
    }
    if (SparkSession.class.getResource("/hive-site.xml") != null
        && SparkSession.class.getResource("/org/apache/spark/sql/hive/HiveExternalCatalog.class")
            != null) {
      // As in Spark's shells, so that --table finds the site's tables.
      conf.setIfMissing("spark.sql.catalogImplementation", "hive");
    }
    registerSparksOwnClasses(conf);
    setLogLevel(conf, verbose);
    return Session.owning(SparkContext.getOrCreate(conf));
  }

  /** Spark sends its types when it reads a Parquet schema, but registers only some of them. */
  private static void registerSparksOwnClasses(SparkConf conf) {
    if (!conf.getBoolean("spark.kryo.registrationRequired", false)) {
      return;
    }
    List<String> classes = new ArrayList<>();
    for (Field field : DataTypes.class.getFields()) {
      classes.add("org.apache.spark.sql.types." + field.getName() + "$");
    }
    Stream.of(
            "DecimalType",
            "ArrayType",
            "MapType",
            "StringType",
            "NoConstraint$",
            "DayTimeIntervalType",
            "YearMonthIntervalType")
        .forEach(type -> classes.add("org.apache.spark.sql.types." + type));
    Stream.of("ml.linalg.VectorUDT", "ml.linalg.MatrixUDT", "mllib.linalg.VectorUDT")
        .forEach(type -> classes.add("org.apache.spark." + type));
    classes.removeIf(
        name -> SparkConf.class.getResource("/" + name.replace('.', '/') + ".class") == null);
    String key = "spark.kryo.classesToRegister";
    conf.set(key, conf.get(key, "") + "," + String.join(",", classes));
  }

  /** Leaves alone a log that the user configured, and that of a driver with no terminal. */
  private static void setLogLevel(SparkConf conf, boolean verbose) {
    boolean configured =
        System.getProperty("log4j2.configurationFile") != null
            || System.getProperty("log4j.configurationFile") != null
            || conf.contains("spark.log.level")
            || conf.get("spark.submit.deployMode", "client").equals("cluster");
    if (verbose || !configured) {
      // Spark loads its default log settings on first use, which would undo a level set before.
      SparkContext$.MODULE$.log();
      Configurator.setRootLevel(verbose ? Level.INFO : Level.OFF);
    }
  }
}
