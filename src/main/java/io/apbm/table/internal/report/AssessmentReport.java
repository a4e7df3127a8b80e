package io.apbm.table.internal.report;

import io.apbm.ml.internal.quality.Evaluation;
import io.apbm.model.internal.message.Text;
import io.apbm.table.internal.options.Spelling;
import io.apbm.table.internal.score.Assessment;
import io.apbm.table.internal.score.Comparison;
import io.apbm.table.internal.screen.Stability;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** An evaluation as text and as a page. */
public record AssessmentReport(Assessment assessment, Spelling spelling) {
  private static final int MOST_INDICES_PRINTED = 10;
  private static final int MOST_INDICES_ON_A_PAGE = 1000;
  private static final int MOST_WITH_THEIR_BINS = 10;

  public List<String> lines() {
    List<String> lines =
        new ArrayList<>(Summary.of(assessment.figures(), assessment.classes(), spelling));
    for (List<List<String>> table :
        List.of(lift(), segments(), indices(MOST_INDICES_PRINTED), differences())) {
      if (table.size() > 1) {
        lines.add("");
        lines.addAll(Summary.aligned(table));
      }
    }
    if (assessment.comparison() != null) {
      lines.add(verdict(assessment.comparison()));
    }
    return lines;
  }

  public String html() throws IOException {
    Evaluation figures = assessment.figures();
    Html page = new Html(spelling);
    page.begin(
        "Evaluation of the model for " + Text.quote(assessment.label()),
        Summary.quality(figures, "row"));
    if (!assessment.notes().warnings().isEmpty()) {
      page.markup("<div class='verdict bad'>");
      page.list(assessment.notes().warnings());
      page.markup("</div>\n");
    }
    if (assessment.comparison() != null) {
      section(page, "Comparison", verdict(assessment.comparison()), differences());
    }
    page.element("h2", "Quality");
    page.element("p", Summary.retrieval(figures, assessment.classes()));
    new QualitySection(figures, assessment.classes()).drawOn(page, "on these rows");
    section(
        page,
        "Lift",
        "The rows in tenths, the likeliest first. Lift is the event rate over that of all rows.",
        lift());
    section(
        page,
        "Segments",
        "The figures for each value of " + Text.quote(assessment.by()) + ".",
        segments());
    section(
        page,
        "Stability",
        "The population stability index compares these rows with those of training. From 0.1 a shift is commonly called moderate, and from 0.25 major.",
        indices(MOST_INDICES_ON_A_PAGE));
    largest(MOST_WITH_THEIR_BINS)
        .filter(own -> own.moved() || own.kind().equals("score"))
        .forEach(
            own -> {
              page.element("p", "The bins of " + own.name() + ":");
              page.table(
                  1,
                  table(
                      "bin,share in training,share now,part of the index",
                      own.bins().stream()
                          .map(
                              bin ->
                                  List.of(
                                      bin.bin(),
                                      Summary.share(bin.training()),
                                      Summary.share(bin.now()),
                                      Summary.share(bin.index())))));
            });
    if (!assessment.notes().notices().isEmpty()) {
      page.element("h2", "How the rows were read");
      page.list(assessment.notes().notices());
    }
    return page.end(assessment.provenance());
  }

  private static void section(Html page, String title, String meaning, List<List<String>> table) {
    if (table.size() > 1) {
      page.element("h2", title);
      page.element("p", meaning);
      page.table(1, table);
    }
  }

  private static List<List<String>> table(String header, Stream<List<String>> rows) {
    return Stream.concat(Stream.of(List.of(header.split(","))), rows).toList();
  }

  private static String verdict(Comparison comparison) {
    return "By log loss, this model is %s the model %s."
        .formatted(
            comparison.better()
                ? "better than"
                : comparison.worse() ? "worse than" : "not clearly different from",
            comparison.against());
  }

  private List<List<String>> differences() {
    Comparison both = assessment.comparison();
    return table(
        "figure,this model,the other,difference,95% from,to",
        both == null
            ? Stream.empty()
            : Stream.of(
                cellsOf("log loss", both.logLoss()),
                cellsOf("accuracy", both.accuracy()),
                cellsOf("AUC", both.auc())));
  }

  private static List<String> cellsOf(String name, Comparison.@Nullable Difference own) {
    Evaluation.Interval ends = own == null ? null : own.interval();
    Stream<@Nullable Double> figures =
        own == null
            ? Stream.generate(() -> null)
            : Stream.of(
                own.model(),
                own.against(),
                own.difference(),
                ends == null ? null : ends.lower(),
                ends == null ? null : ends.upper());
    return Stream.concat(Stream.of(name), figures.limit(5).map(Summary::share)).toList();
  }

  private List<List<String>> lift() {
    return table(
        "decile,mean probability,event rate,lift,events so far",
        assessment.figures().lift().stream()
            .map(
                own ->
                    List.of(
                        "" + own.decile(),
                        Summary.share(own.meanProbability()),
                        Summary.share(own.eventRate()),
                        String.format(Locale.ROOT, "%.2f", own.lift()),
                        Summary.share(own.captured()))));
  }

  private List<List<String>> segments() {
    return table(
        "segment,rows,log loss,accuracy,AUC,Gini,KS,precision,recall",
        assessment.segments().stream()
            .map(
                segment -> {
                  Evaluation own = segment.figures();
                  Stream<String> figures =
                      Stream.of(
                              own.logLoss(),
                              own.accuracy(),
                              own.auc(),
                              own.gini(),
                              own.ks(),
                              own.precision(),
                              own.recall())
                          .map(Summary::share);
                  return Stream.concat(
                          Stream.of(segment.segment(), Text.whole(own.rows())), figures)
                      .toList();
                }));
  }

  /** The score, and then the columns that have moved most. */
  private Stream<Stability> largest(int count) {
    return assessment.stability().stream()
        .sorted(
            Comparator.comparingDouble(
                own -> own.kind().equals("score") ? Double.NEGATIVE_INFINITY : -own.index()))
        .limit(count);
  }

  private List<List<String>> indices(int count) {
    return table(
        "against training,stability index",
        largest(count).map(own -> List.of(own.name(), Summary.share(own.index()))));
  }
}
