package io.apbm.table.internal.export;

import ai.onnx.proto.OnnxMl.AttributeProto;
import ai.onnx.proto.OnnxMl.GraphProto;
import ai.onnx.proto.OnnxMl.ModelProto;
import ai.onnx.proto.OnnxMl.NodeProto;
import ai.onnx.proto.OnnxMl.OperatorSetIdProto;
import ai.onnx.proto.OnnxMl.TensorProto;
import ai.onnx.proto.OnnxMl.TensorProto.DataType;
import ai.onnx.proto.OnnxMl.ValueInfoProto;
import com.google.protobuf.ByteString;
import io.apbm.model.internal.Model;
import io.apbm.model.internal.cell.Input;
import io.apbm.model.internal.message.FreeNames;
import io.apbm.table.internal.batch.Piece;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import org.apache.commons.collections4.ListUtils;

/**
 * A model as an ONNX graph in doubles. A value is the name of a tensor with an element for each
 * row, or of a scalar.
 */
public final class OnnxGraph implements Target<String> {
  // Old enough for every runtime in use.
  private static final int IR_VERSION = 8;
  private static final int OPERATOR_SET = 17;
  private static final int ML_OPERATOR_SET = 2;
  private static final String ML_DOMAIN = "ai.onnx.ml";

  private static final Map<Character, String> OPERATORS =
      Map.of('+', "Add", '-', "Sub", '*', "Mul", '/', "Div", '<', "Less", '=', "Equal");

  private final GraphProto.Builder graph = GraphProto.newBuilder().setName("logistic regression");
  private final FreeNames names;
  private final Map<TensorProto, String> constants = new HashMap<>();
  private final Map<String, ValueInfoProto> inputs = new HashMap<>();

  private OnnxGraph(List<String> taken) {
    names = new FreeNames(taken);
  }

  /** With an input for each of the model's columns, and an output for each of {@code predict}. */
  public static byte[] of(Model model) {
    List<String> outputs = Formula.names(model);
    List<String> columns = model.schema().inputs().stream().map(Input::name).toList();
    OnnxGraph target = new OnnxGraph(ListUtils.union(columns, outputs));
    target.addOutputs(Formula.of(model, target), outputs.iterator(), model.schema().classes());
    columns.stream().map(target.inputs::get).forEach(target.graph::addInput);
    return ModelProto.newBuilder()
        .setIrVersion(IR_VERSION)
        .setProducerName("spark-apbm")
        .setGraph(target.graph)
        .addOpsetImport(OperatorSetIdProto.newBuilder().setDomain("").setVersion(OPERATOR_SET))
        .addOpsetImport(
            OperatorSetIdProto.newBuilder().setDomain(ML_DOMAIN).setVersion(ML_OPERATOR_SET))
        .build()
        .toByteArray();
  }

  private void addOutputs(
      Formula.Outputs<String> values, Iterator<String> outputs, List<String> classes) {
    String labels =
        constant(
            tensor(DataType.STRING).addDims(classes.size()).addAllStringData(bytesOf(classes)));
    output(
        outputs.next(),
        DataType.STRING,
        node("Gather", labels, cast(values.predicted(), DataType.INT64)));
    values.probabilities().forEach(chance -> output(outputs.next(), DataType.DOUBLE, chance));
    output(outputs.next(), DataType.INT64, cast(values.unseen(), DataType.INT64));
  }

  private void output(String name, DataType type, String value) {
    graph.addNodeBuilder().setOpType("Identity").addInput(value).addOutput(name);
    graph.addOutput(column(name, type));
  }

  private static ValueInfoProto.Builder column(String name, DataType type) {
    ValueInfoProto.Builder column = ValueInfoProto.newBuilder().setName(name);
    column
        .getTypeBuilder()
        .getTensorTypeBuilder()
        .setElemType(type.getNumber())
        .getShapeBuilder()
        .addDimBuilder()
        .setDimParam("rows");
    return column;
  }

  private String input(ValueInfoProto.Builder column, String meaning) {
    inputs.put(column.getName(), column.setDocString(meaning).build());
    return column.getName();
  }

  private static List<ByteString> bytesOf(Collection<String> texts) {
    return texts.stream().map(ByteString::copyFromUtf8).toList();
  }

  private static TensorProto.Builder tensor(DataType type) {
    return TensorProto.newBuilder().setDataType(type.getNumber());
  }

  private String constant(TensorProto.Builder tensor) {
    return constants.computeIfAbsent(
        tensor.build(),
        unused -> {
          String name = names.take("constant" + graph.getInitializerCount());
          graph.addInitializer(tensor.setName(name));
          return name;
        });
  }

  private String list(DoubleStream values) {
    List<Double> all = values.boxed().toList();
    return constant(tensor(DataType.DOUBLE).addDims(all.size()).addAllDoubleData(all));
  }

  private NodeProto.Builder newNode(String operator, String... operands) {
    String name = names.take("value" + graph.getNodeCount());
    return graph
        .addNodeBuilder()
        .setOpType(operator)
        .addAllInput(List.of(operands))
        .addOutput(name);
  }

  private String node(String operator, String... operands) {
    return newNode(operator, operands).getOutput(0);
  }

  private static AttributeProto.Builder attribute(String name, AttributeProto.AttributeType type) {
    return AttributeProto.newBuilder().setName(name).setType(type);
  }

  private static AttributeProto.Builder whole(String name, long value) {
    return attribute(name, AttributeProto.AttributeType.INT).setI(value);
  }

  private String cast(String value, DataType type) {
    return newNode("Cast", value).addAttribute(whole("to", type.getNumber())).getOutput(0);
  }

  @Override
  public String name() {
    return "ONNX";
  }

  @Override
  public String number(Input.Numbers input, boolean isDuration) {
    return input(
        column(input.name(), DataType.DOUBLE),
        (isDuration ? "A duration in seconds" : "A number") + "; NaN if it is missing.");
  }

  @Override
  public String seconds(Input.Times input) {
    return floor(
        input(
            column(input.name(), DataType.DOUBLE),
            "The seconds from 1970 on the clock of " + input.zone() + "; NaN if it is missing."));
  }

  @Override
  public String place(Input.Categories input, LevelTable table) {
    String text =
        input(
            column(input.name(), DataType.STRING),
            "A level; " + Input.MISSING_LEVEL + " if it is missing.");
    NodeProto.Builder encoder =
        newNode("LabelEncoder", text)
            .setDomain(ML_DOMAIN)
            .addAttribute(
                attribute("keys_strings", AttributeProto.AttributeType.STRINGS)
                    .addAllStrings(bytesOf(table.places().keySet())))
            .addAttribute(
                attribute("values_int64s", AttributeProto.AttributeType.INTS)
                    .addAllInts(table.places().values().stream().map(Integer::longValue).toList()))
            .addAttribute(whole("default_int64", table.unseen()));
    return cast(encoder.getOutput(0), DataType.DOUBLE);
  }

  @Override
  public String dot(Input.Vectors input, double[] coefficients) {
    ValueInfoProto.Builder rows = column(input.name(), DataType.DOUBLE);
    rows.getTypeBuilder()
        .getTensorTypeBuilder()
        .getShapeBuilder()
        .addDimBuilder()
        .setDimValue(input.size());
    return node("MatMul", input(rows, "A vector."), list(Arrays.stream(coefficients)));
  }

  @Override
  public String literal(double value) {
    return constant(tensor(DataType.DOUBLE).addDoubleData(value));
  }

  @Override
  public String operation(String left, char operator, String right) {
    return node(Objects.requireNonNull(OPERATORS.get(operator)), left, right);
  }

  @Override
  public String where(String condition, String then, String otherwise) {
    return node("Where", condition, then, otherwise);
  }

  private String isPresent(String value) {
    return operation(value, '=', value);
  }

  @Override
  public String orElse(String value, String fallback) {
    return where(isPresent(value), value, fallback);
  }

  /** By way of whole numbers, since older runtimes have no Floor for doubles. */
  @Override
  public String floor(String value) {
    String cut = cast(cast(value, DataType.INT64), DataType.DOUBLE);
    return where(
        isPresent(value),
        operation(cut, '-', cast(operation(value, '<', cut), DataType.DOUBLE)),
        value);
  }

  @Override
  public String exp(String value) {
    return node("Exp", value);
  }

  @Override
  public String greatest(List<String> values) {
    return node("Max", values.toArray(String[]::new));
  }

  @Override
  public String piecewise(String x, List<Piece> pieces, double ofMissing) {
    String across = constant(tensor(DataType.INT64).addDims(1).addInt64Data(1));
    String before =
        operation(
            node("Unsqueeze", x, across), '<', list(pieces.stream().mapToDouble(Piece::start)));
    String later =
        newNode("ReduceSum", cast(before, DataType.DOUBLE), across)
            .addAttribute(whole("keepdims", 0))
            .getOutput(0);
    String place = cast(operation(literal(pieces.size() - 1), '-', later), DataType.INT64);
    Function<ToDoubleFunction<Piece>, String> own =
        figure -> node("Gather", list(pieces.stream().mapToDouble(figure)), place);
    String rise =
        operation(operation(x, '-', own.apply(Piece::origin)), '*', own.apply(Piece::slope));
    return where(isPresent(x), operation(own.apply(Piece::base), '+', rise), literal(ofMissing));
  }

  @Override
  public String pick(double[] table, String place) {
    return node("Gather", list(Arrays.stream(table)), cast(place, DataType.INT64));
  }

  @Override
  public String shared(String role, String value) {
    return value;
  }
}
