package io.apbm.model;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * The small jar's side of bench_row.py. It prints a row's microseconds and its mean probability.
 */
public final class ScorerBenchmark {
  private static final int ROUNDS = 11;
  private static final int ROWS_OF_A_ROUND = 100_000;

  private ScorerBenchmark() {}

  /** Takes a model, and a file of its columns' cells with tabs between them. */
  public static void main(String[] args) throws IOException {
    TableScorer scorer = TableScorer.load(Path.of(args[0]));
    List<List<String>> lines =
        Files.readAllLines(Path.of(args[1])).stream()
            .map(line -> List.of(line.split("\t", -1)))
            .toList();
    List<String> names = lines.get(0);
    List<Map<String, String>> rows =
        lines.stream()
            .skip(1)
            .map(
                cells ->
                    IntStream.range(0, names.size())
                        .boxed()
                        .collect(Collectors.toMap(names::get, cells::get)))
            .toList();
    String positive = scorer.classes().get(1);
    int count = rows.size() * (1 + ROWS_OF_A_ROUND / rows.size());
    double[] micros = new double[ROUNDS];
    double sum = 0;
    for (int round = 0; round < ROUNDS; round++) {
      long began = System.nanoTime();
      for (int row = 0; row < count; row++) {
        sum += scorer.score(rows.get(row % rows.size())).probabilities().get(positive);
      }
      micros[round] = (double) (System.nanoTime() - began) / 1e3 / count;
    }
    Arrays.sort(micros);
    System.out.println(micros[ROUNDS / 2] + " " + sum / count / ROUNDS);
  }
}
