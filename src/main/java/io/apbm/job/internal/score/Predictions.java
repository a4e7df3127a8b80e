package io.apbm.job.internal.score;

import io.apbm.job.internal.prepare.RowEncoder;
import io.apbm.job.internal.prepare.ScoringData;
import io.apbm.job.internal.read.SourceRow;
import io.apbm.job.internal.read.Table;
import io.apbm.job.internal.support.FreeNames;
import io.apbm.job.internal.support.Location;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.AtomicType;
import org.apache.spark.sql.types.BinaryType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/** The input's own columns, then the predicted label and the probabilities. */
public final class Predictions {
  /** What predictions are written as. */
  public enum Format {
    CSV,
    PARQUET
  }

  private final Dataset<Row> rows;
  private final List<String> added;

  public Predictions(SparkSession spark, SavedModel saved, ScoringData.Unlabelled data) {
    Table table = data.table();
    // A LIBSVM row's features are no column that a table could show.
    int kept = table.kind() == Table.Kind.LIBSVM ? 1 : table.names().size();
    FreeNames names = new FreeNames(List.of());
    List<StructField> fields = new ArrayList<>();
    for (int column = 0; column < kept; column++) {
      fields.add(field(names.take(table.names().get(column)), table.types().get(column)));
    }
    List<String> classes = saved.schema().classes();
    fields.add(field(names.take("prediction"), DataTypes.StringType));
    fields.add(field(names.take("probability"), DataTypes.DoubleType));
    classes.forEach(
        name -> fields.add(field(names.take("probability_" + name), DataTypes.DoubleType)));
    added = fields.stream().skip(kept).map(StructField::name).toList();

    Scorer scorer = new Scorer(saved.model());
    RowEncoder encoder = data.encoder();
    JavaRDD<Row> scored =
        table
            .rows()
            .filter(row -> !row.skipped())
            .map(row -> score(row, kept, encoder.encode(row), scorer, classes));
    rows = spark.createDataFrame(scored, new StructType(fields.toArray(StructField[]::new)));
  }

  private static StructField field(String name, DataType type) {
    return DataTypes.createStructField(name, type, true);
  }

  private static Row score(
      SourceRow row, int kept, Vector features, Scorer scorer, List<String> classes) {
    double[] logs = scorer.logProbabilities(features);
    int predicted = scorer.predict(features);
    Object[] cells = Arrays.copyOf(row.cells(), kept + 2 + logs.length);
    cells[kept] = classes.get(predicted);
    cells[kept + 1] = Math.exp(logs[predicted]);
    for (int index = 0; index < logs.length; index++) {
      cells[kept + 2 + index] = Math.exp(logs[index]);
    }
    return RowFactory.create(cells);
  }

  public List<String> addedColumns() {
    return added;
  }

  /** Writes a folder of part files, in parallel. */
  public void writeFolder(Location folder, Format format) {
    write(rows, folder, format);
  }

  /** Writes one file, from a single task and in the input's order. */
  public void writeFile(Location file, Format format) throws IOException {
    Location parts = file.parent().child("parts");
    write(rows.coalesce(1), parts, format);
    String part =
        parts.childNames().stream()
            .filter(name -> name.startsWith("part-"))
            .findFirst()
            .orElseThrow();
    parts.child(part).moveTo(file);
  }

  private static void write(Dataset<Row> rows, Location folder, Format format) {
    if (format == Format.PARQUET) {
      rows.write().option("maxRecordsPerFile", 0).parquet(folder.uri());
      return;
    }
    rows.select(
            Arrays.stream(rows.schema().fields()).map(Predictions::forCsv).toArray(Column[]::new))
        .write()
        .option("maxRecordsPerFile", 0)
        .option("header", true)
        .option("escape", "\"")
        .option("emptyValue", "")
        .option("ignoreLeadingWhiteSpace", false)
        .option("ignoreTrailingWhiteSpace", false)
        .csv(folder.uri());
  }

  private static Column forCsv(StructField field) {
    Column column = functions.col("`" + field.name().replace("`", "``") + "`");
    if (field.dataType() instanceof BinaryType) {
      return functions.hex(column).as(field.name());
    }
    return field.dataType() instanceof AtomicType
        ? column
        : column.cast(DataTypes.StringType).as(field.name());
  }
}
