package io.apbm.table;

import io.apbm.optim.Progress;
import io.apbm.table.internal.options.Spelling;
import io.apbm.table.internal.options.TableOption;
import io.apbm.table.internal.options.TableParams;
import io.apbm.table.internal.stock.StockPipeline;
import io.apbm.table.internal.train.TableTraining;
import io.apbm.table.internal.train.Watcher;
import java.util.List;
import org.apache.spark.ml.Estimator;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.param.DoubleParam;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.DefaultParamsReader;
import org.apache.spark.ml.util.DefaultParamsWritable;
import org.apache.spark.ml.util.Identifiable;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Logistic regression on a table as it is, with text, numbers, blanks and ids. It decides what each
 * column is, and gives a stock {@link PipelineModel} that encodes and scores such rows. {@link
 * TableFit#of} has its coefficients and reports.
 *
 * <p>Its params are the flags of {@code apbm train}, and {@code explainParams()} lists them.
 *
 * <pre>{@code
 * PipelineModel model = new TableLogisticRegression().setLabelCol("Churn").option("folds", 5).fit(table);
 * TableFit.of(model).coefficients().show();
 * }</pre>
 */
public final class TableLogisticRegression extends Estimator<PipelineModel>
    implements DefaultParamsWritable {
  private static final long serialVersionUID = 1L;
  private static final Logger LOG = LoggerFactory.getLogger(TableLogisticRegression.class);

  private final String uid;
  private final Param<?>[] declared;

  /** With no option set. */
  public TableLogisticRegression() {
    this(Identifiable.randomUID("tablelogreg"));
  }

  /** With this identifier, as Spark needs to load and copy an estimator. */
  public TableLogisticRegression(String uid) {
    this.uid = uid;
    declared = TableParams.declare(this);
  }

  /** A reader of saved estimators. */
  public static MLReader<TableLogisticRegression> read() {
    return new DefaultParamsReader<>();
  }

  /** Loads a saved estimator. */
  public static TableLogisticRegression load(String path) {
    return read().load(path);
  }

  /** Sets the column to predict, of text, numbers or booleans. The default is "label". */
  public TableLogisticRegression setLabelCol(String value) {
    return option(TableOption.LABEL.param(), value);
  }

  /**
   * Sets any option.
   *
   * @param name of its param or its flag, such as "regParam" or "reg-param"
   * @param value a number, a text or a boolean; an array or a collection for several; a map for
   *     penaltyFactor; null to unset it
   */
  public TableLogisticRegression option(String name, @Nullable Object value) {
    return Spelling.PARAMS.explaining(
        () -> {
          TableParams.set(this, name, value);
          return this;
        });
  }

  /** The strength of the penalty, for a grid. {@link #getParam} gives any other param. */
  public DoubleParam regParam() {
    return (DoubleParam) getParam(TableOption.REG_PARAM.param());
  }

  /** The L1 share of the penalty, for a grid. */
  public DoubleParam elasticNetParam() {
    return (DoubleParam) getParam(TableOption.ELASTIC_NET_PARAM.param());
  }

  @Override
  public Param<?>[] params() {
    return declared.clone();
  }

  @Override
  public String uid() {
    return uid;
  }

  /** Reads the rows once. What is dropped or changed in reading them is logged. */
  @Override
  public PipelineModel fit(Dataset<?> dataset) {
    return TableTraining.of(this, dataset, new Log()).pipeline().setParent(this);
  }

  /** Checks the options, and adds rawPrediction, probability, prediction and predictedLabel. */
  @Override
  public StructType transformSchema(StructType schema) {
    Spelling.PARAMS.explaining(
        () -> new TableTraining(TableParams.optionsOf(this), Spelling.PARAMS));
    return StockPipeline.outputOf(schema);
  }

  @Override
  public TableLogisticRegression copy(ParamMap extra) {
    return copyValues(new TableLogisticRegression(uid), extra);
  }

  private static final class Log implements Watcher {
    @Override
    public void onStep(String name) {
      LOG.debug(name);
    }

    @Override
    public void onRead(List<String> lines) {
      LOG.info(lines.get(0));
      lines.stream().skip(1).forEach(LOG::warn);
    }

    @Override
    public void onPass(Progress pass) {
      LOG.debug("{}", pass);
    }
  }
}
