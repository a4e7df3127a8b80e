package io.apbm.plan.internal;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;

/**
 * Chooses among the plans of a {@link Ladder} as a fit goes. It forecasts the seconds that the
 * present plan still needs from its {@link Pace}, and buys a richer one that would finish sooner.
 * All seconds are modelled, so that a fit can be repeated.
 */
public final class Climb {
  /** The passes that a digit is taken to need in the plainest plan, until some were seen. */
  private static final double USUAL_PASSES = 7;

  /** The relative gap at which a warm start is taken to be. */
  private static final double WARM_GAP = Price.NEAR;

  /** Gains fall ever more slowly, so a forecast is raised by this factor. */
  private static final double SLOWING = 1.3;

  /**
   * A plan is bought only if it looks better by this factor, since one of many forecasts is bound
   * to be high.
   */
  private static final double MARGIN = 1.25;

  /**
   * Early forecasts are poor, so a fit buys a plan only once it has spent this share of the price.
   */
  private static final double RENT = 0.3;

  /** A plan is given up once a digit costs this many times what it did in the plan before. */
  private static final double DISAPPOINTING = 3;

  /** The steps that it gets before that. */
  private static final int FAIR_TRIAL = 16;

  /** The steps after which a working set has about its final size. */
  private static final int STEPS_TO_GROW = 6;

  /** The relative gap of a fit that looks done. */
  private static final double REACHED = 1e-7;

  /** A proof may take this many times as long as the fit so far. */
  static final double WORTH_OF_A_PROOF = 3;

  /** The steps that a richer plan gets beyond twice its forecast, before maxIter ends the fit. */
  private static final int SPARE_STEPS = 20;

  private final Ladder ladder;
  private final List<Pace.Mark> marks = new ArrayList<>();

  /** The kinds of plan that the fit has had, none of which is bought again. */
  private final Set<String> tried = new HashSet<>();

  private Offer present;

  /** The seconds of a digit in the plainest plan, when the fit left it. */
  private double plainSeconds = Double.POSITIVE_INFINITY;

  /**
   * What the plainest plan was expected to take, while the fit is in one that it bought on a guess.
   */
  private double secondsToBeat = Double.POSITIVE_INFINITY;

  private int stepsLeft;
  private int passes;
  private double spent;
  private int rises;

  /** Chooses the first plan. */
  public Climb(Ladder ladder, int stepsLeft, Optional<double[]> warmStart) {
    this.ladder = ladder;
    this.stepsLeft = stepsLeft;
    present = ladder.plainest();
    Pace usual = new Pace(warmStart.isPresent() ? WARM_GAP : 1, USUAL_PASSES);
    double needed = stepsNeeded(usual);
    Optional<Offer> richer = purchase(usual, warmStart);
    richer.ifPresent(this::take);
    if (richer.isPresent()
        && warmStart.isEmpty()
        && !isPressed(needed, present.price().steps(1, ladder.goal()))) {
      secondsToBeat = needed * ladder.plainest().price().secondsOfAStep();
    }
  }

  public Plan plan() {
    return present.plan();
  }

  public int rises() {
    return rises;
  }

  /** The cost of the fit so far, in passes of the present plan. */
  public double passesSpent() {
    return spent / present.price().secondsOfAStep();
  }

  /** Counts a pass. */
  void countPass() {
    passes++;
    spent += present.price().secondsOfAStep();
  }

  /** Counts an outer step whose gain says nothing. */
  void skip() {
    stepsLeft--;
  }

  /**
   * Counts an outer step that has reached this point and value of the objective. It may change the
   * plan.
   */
  void afterStep(double[] point, double value) {
    stepsLeft--;
    marks.add(new Pace.Mark(value, passes));
    if (marks.size() <= STEPS_TO_GROW && isDearerThanGuessed(point)) {
      // It may be bought again at its true price.
      tried.clear();
      take(because(ladder.plainest(), "the working set has grown far beyond its guess"));
      return;
    }
    Pace pace = Pace.of(marks).orElse(null);
    if (pace == null || marks.size() % (1 + marks.size() / 12) != 0) {
      return;
    }
    Optional<Offer> richer = purchase(pace, Optional.of(point));

    if (richer.isPresent()) {
      plainSeconds = present.equals(ladder.plainest()) ? secondsOfADigit(pace) : plainSeconds;
      take(richer.get());
    } else if (marks.size() >= FAIR_TRIAL
        && secondsOfADigit(pace) > DISAPPOINTING * plainSeconds
        && pace.digitsTo(ladder.goal()) > 1
        && pace.gap() > Math.sqrt(ladder.goal())) {
      plainSeconds = Double.POSITIVE_INFINITY;
      take(because(ladder.plainest(), "the richer metric gained less for its cost"));
    }
  }

  private boolean isDearerThanGuessed(double[] point) {
    return Double.isFinite(secondsToBeat)
        && ladder.richer().apply(Optional.of(point)).stream()
            .anyMatch(
                offer ->
                    offer.plan().kind().equals(plan().kind())
                        && offer.price().seconds(1, ladder.goal()) > DISAPPOINTING * secondsToBeat);
  }

  /** Takes the next plainer plan, if there is one. */
  void fallBack(String why) {
    plainSeconds = Double.POSITIVE_INFINITY;
    plan().fallback(why).ifPresent(plainer -> take(new Offer(plainer, ladder.plainest().price())));
  }

  /**
   * For a fit that has reached the optimum and cannot prove it: takes the richer plan that is
   * cheapest from here, if any.
   */
  boolean riseForProof(double[] point) {

    Optional<Offer> cheapest =
        untried(Optional.of(point)).stream()
            .filter(
                offer ->
                    offer.price().seconds(REACHED, ladder.goal())
                        < WORTH_OF_A_PROOF * passes * present.price().step())
            .min(
                Comparator.comparingDouble(offer -> offer.price().seconds(REACHED, ladder.goal())));
    cheapest.ifPresent(offer -> take(because(offer, "the gap could not be proven without it")));
    return cheapest.isPresent();
  }

  private Optional<Offer> purchase(Pace pace, Optional<double[]> point) {
    double gap = pace.gap();
    double goal = ladder.goal();
    double needed = stepsNeeded(pace);
    List<Offer> offers =
        untried(point).stream()
            .sorted(Comparator.comparingDouble(offer -> offer.price().seconds(gap, goal)))
            .toList();
    for (Offer offer : offers) {
      Price price = offer.price();
      double steps = price.steps(gap, goal);
      // While the present plan gains its digits more cheaply, waiting costs nothing.
      boolean pays =
          MARGIN * price.seconds(gap, goal) < needed * present.price().secondsOfAStep()
              && (gap <= Price.NEAR || price.secondsOfAFarDigit() <= secondsOfADigit(pace))
              && (passes == 0 || spent >= RENT * price.seconds(gap, goal));
      boolean inTime =
          2 * steps < stepsLeft
              || offers.stream().noneMatch(other -> other.price().steps(gap, goal) < steps);
      if (inTime && (pays || isPressed(needed, steps))) {
        return Optional.of(
            because(
                offer,
                !pays
                    ? "maxIter leaves too few steps for a plainer metric"
                    : passes == 0
                        ? String.format(
                            Locale.ROOT,
                            "measuring it costs only about %.1f passes",
                            price.measurement() / present.price().step())
                        : String.format(
                            Locale.ROOT,
                            "the plainer metric would need about %.0f more steps",
                            needed)));
      }
    }
    return Optional.empty();
  }

  /**
   * By the present plan. The first digits come fastest, so no forecast is below its usual figure.
   */
  private double stepsNeeded(Pace pace) {
    return pace.digitsTo(ladder.goal())
        * Math.max(SLOWING * pace.passes(), present.price().nearSteps());
  }

  /**
   * Whether maxIter forces the rise from a plan that needs so many steps to one that needs so few.
   */
  private boolean isPressed(double many, double few) {
    return 2 * many > stepsLeft && stepsLeft < 2 * few + SPARE_STEPS;
  }

  /** Those that are richer than the present plan. */
  private List<Offer> untried(Optional<double[]> point) {
    return ladder.richer().apply(point).stream()
        .filter(
            offer ->
                !tried.contains(offer.plan().kind())
                    && offer.price().nearSteps() < present.price().nearSteps())
        .toList();
  }

  private static Offer because(Offer offer, String reason) {
    return new Offer(offer.plan().from(offer.plan().source(), reason), offer.price());
  }

  private void take(Offer offer) {
    tried.add(offer.plan().kind());
    rises += passes > 0 && offer.price().nearSteps() < present.price().nearSteps() ? 1 : 0;
    present = offer;
    marks.clear();
    secondsToBeat = Double.POSITIVE_INFINITY;
  }

  private double secondsOfADigit(Pace pace) {
    return pace.passes() * present.price().secondsOfAStep();
  }
}
