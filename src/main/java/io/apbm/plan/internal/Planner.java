package io.apbm.plan.internal;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Lays out the plans that suit a problem, each with its price. */
public final class Planner {
  /** A measurement of curvature that costs more passes than this is not offered. */
  static final double MOST_PASSES = 60;

  /**
   * With more coefficients the metric is only a rough model, and an exact subproblem doubles the
   * time and saves no passes.
   */
  private static final int LARGEST_EXACT_SUBPROBLEM = 3000;

  private final Shape shape;
  private final CostModel cost;
  private final BlockPlanner blocks;
  private final WorkingSetPlanner sets;
  private final double tol;

  /** For a fit that must prove this relative gap. */
  public Planner(Shape shape, Resources resources, double tol) {
    this.shape = shape;
    this.tol = tol;
    cost = new CostModel(shape, resources);
    blocks = new BlockPlanner(shape, cost);
    sets = new WorkingSetPlanner(shape, cost, resources.taskBytes());
  }

  public Ladder ladder() {
    Offer plainest = offerOf(blocks.plainest(), true);
    List<Offer> dense = blocks.richer().stream().map(each -> offerOf(each, false)).toList();
    if (!shape.isProvableByCuts()) {
      // The proof, and the search for separation, rest on the whole Hessian.
      Optional<Offer> whole =
          dense.stream()
              .filter(
                  offer ->
                      offer.plan().isWhole()
                          && offer.price().measurement() <= MOST_PASSES * cost.pass())
              .findFirst();
      if (whole.isPresent()) {
        return new Ladder(
            new Offer(
                whole.get().plan().from(Plan.Source.BLOCKS, "a proof needs it"),
                whole.get().price()),
            point -> List.of(),
            goal());
      }
    }
    return new Ladder(
        plainest,
        point ->
            Stream.concat(dense.stream(), setAt(point, dense, plainest.plan()).stream()).toList(),
        goal());
  }

  private Optional<Offer> setAt(Optional<double[]> point, List<Offer> others, Plan fallback) {
    if (others.stream()
        .anyMatch(
            offer ->
                offer.plan().isWhole()
                    && offer.price().secondsOfAFarDigit() <= CHEAP * cost.pass())) {
      return Optional.empty();
    }
    WorkingSetPlanner.PricedSet set = sets.at(point);
    // Without an L1 term or bounds a dense set holds every coefficient, and is only a Hessian
    // without a factor.
    boolean useless = set.plan().dense() && shape.penalty().isNone();
    return set.fits() && !useless ? Optional.of(offerOf(set, fallback)) : Optional.empty();
  }

  /**
   * A whole Hessian that gains a digit for at most so many passes, with the solves of its steps,
   * leaves a working set nothing to save.
   */
  private static final double CHEAP = 8;

  /** Without a ridge the proven gap is about the square root of the true one. */
  private double goal() {
    return Math.max(
        1e-15,
        !shape.penalty().hasL1() ? tol / 10 : shape.hasRidge() ? tol / 100 : tol * tol / 100);
  }

  /** One plan of each kind that fits the memory, whatever it costs, for the benchmark to force. */
  public List<Plan> everyPlan() {
    Plan diagonal = offerOf(blocks.diagonal(false), true).plan();
    Plan plainest = offerOf(blocks.plainest(), true).plan();
    Stream<Plan> withBlocks =
        Stream.concat(blocks.richer().stream(), blocks.sparseHead().stream())
            .map(each -> offerOf(each, false).plan());
    List<Plan> others =
        List.of(
            offerOf(sets.at(Optional.empty()), plainest).plan(),
            plainest,
            diagonal,
            diagonal.from(Plan.Source.SECANTS, ""));
    Map<String, Plan> byKind = new LinkedHashMap<>();
    Stream.concat(withBlocks, others.stream())
        .forEach(plan -> byKind.putIfAbsent(plan.kind(), plan.from(plan.source(), "it is forced")));
    return List.copyOf(byKind.values());
  }

  private Offer offerOf(BlockPlanner.Blocks laidOut, boolean plainest) {
    Plan plan =
        new Plan(
            Plan.Source.BLOCKS,
            laidOut.plan(),
            WorkingSetPlan.NONE,
            !plainest && shape.dimension() <= LARGEST_EXACT_SUBPROBLEM,
            blocks.hessianPasses(laidOut.plan()),
            "no richer metric is yet known to pay");
    return new Offer(plan, blocks.priceOf(laidOut, plainest));
  }

  private static Offer offerOf(WorkingSetPlanner.PricedSet set, Plan fallback) {
    return new Offer(
        new Plan(
            Plan.Source.WORKING_SET,
            fallback.blocks(),
            set.plan(),
            false,
            fallback.hessianPasses(),
            ""),
        set.price());
  }
}
