"""What a reviewer asks for, against statsmodels, SciPy and closed forms."""

import json

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
import statsmodels.formula.api as smf
from pyspark.errors import IllegalArgumentException
from scipy import stats
from scipy.special import expit

import spark_apbm

pytestmark = [
    pytest.mark.classic,
    pytest.mark.filterwarnings("ignore::statsmodels.tools.sm_exceptions.SpecificationWarning"),
]

FORMULA = "y ~ born + debt + C(region, Treatment('west'))"
OPTIONS = {"features": ["born", "debt", "region"], "reference": {"region": "west"}, "label": "y"}
DIGITS = {"rel": 1e-6}


def loans(rows=1500, seed=0):
    """A customer's rows share some of their risk. Ids differ only beyond a double's digits."""
    random = np.random.default_rng(seed)
    customer = random.integers(0, 150, rows)
    frame = pd.DataFrame(
        {
            "born": random.integers(1950, 2000, rows) + 0.0,
            "debt": random.exponential(size=rows) * (random.random(rows) < 0.3),
            "region": np.array(["east", "north", "north", "south", "west"])[customer % 5],
            "customer": 2**60 + customer,
            "w": random.integers(1, 6, rows),
            "base": random.normal(0.5, 1, rows),
        }
    )
    risk = (frame.born - 1975) / 20 + frame.debt + (frame.region == "east") + np.sin(customer)
    return frame.assign(y=(random.random(rows) < expit(risk - 1)).astype(int))


def assert_like(fit, peer, factor=1):
    """The peer has the levels before the numbers."""
    order = [0, 4, 5, 1, 2, 3]
    assert fit.coefficients.estimate.tolist() == pytest.approx(peer.params.values[order], **DIGITS)
    assert fit.coefficients.std_error.tolist() == pytest.approx(
        factor * peer.bse.values[order], **DIGITS
    )
    expected = peer.wald_test_terms(scalar=True).table.iloc[[2, 3, 1]]
    tests = fit.column_tests
    assert tests.column.tolist() == ["born", "debt", "region"]
    assert tests.degrees_of_freedom.tolist() == [1, 1, 3]
    assert tests.chi_squared.tolist() == pytest.approx(expected.statistic.tolist(), **DIGITS)
    assert tests.p_value.tolist() == pytest.approx(expected.pvalue.tolist(), rel=1e-5)


@pytest.mark.parametrize("more", [{}, {"weight": "w"}, {"weight": "w", "offset": "base"}], ids=str)
def test_column_tests_and_criteria(spark, more):
    frame = loans()
    given = {
        "freq_weights": frame.w if more else None,
        "offset": frame.base if "offset" in more else None,
    }
    peer = smf.glm(FORMULA, frame, family=sm.families.Binomial(), **given).fit(tol=1e-12)
    fit = spark_apbm.train(frame, **OPTIONS, **more, quiet=True)
    criteria = [fit.report["criteria"][key] for key in ("deviance", "nullDeviance", "aic", "bic")]
    assert criteria == pytest.approx(
        [peer.deviance, peer.null_deviance, peer.aic, peer.bic_llf], **DIGITS
    )
    if "offset" not in more:
        assert_like(fit, peer)


@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize("errors", [{"robust": True}, {"cluster": "customer"}], ids=str)
def test_sandwich_errors(spark, weighted, errors):
    frame = loans()
    model = smf.glm(
        FORMULA, frame, family=sm.families.Binomial(), var_weights=frame.w if weighted else None
    )
    clustered = {"cov_type": "cluster", "cov_kwds": {"groups": frame.customer - 2**60}}
    peer = model.fit(tol=1e-12, **(clustered if "cluster" in errors else {"cov_type": "HC0"}))
    rows = spark.createDataFrame(frame).repartition(5) if weighted else frame
    fit = spark_apbm.train(rows, **OPTIONS, **errors, weight="w" if weighted else None, quiet=True)
    assert_like(fit, peer)
    assert fit.report["inference"]["clusters"] == (150 if "cluster" in errors else 0)


def test_sandwich_errors_of_grouped_rows_and_of_three_classes(spark):
    frame = loans()
    grouped = frame.assign(
        y=np.random.default_rng(1).binomial(frame.w, 0.3 + 0.4 * frame.y) / frame.w
    )
    peer = smf.glm(FORMULA, grouped, family=sm.families.Binomial(), var_weights=frame.w)
    fit = spark_apbm.train(grouped, **OPTIONS, trials="w", robust=True, quiet=True)
    assert_like(fit, peer.fit(tol=1e-12, cov_type="HC0"))

    three = frame.assign(y=frame.y + (frame.base > 1))
    groups = {"groups": frame.customer - 2**60}
    peer = smf.mnlogit(FORMULA, three).fit(disp=0, cov_type="cluster", cov_kwds=groups)
    fit = spark_apbm.train(three, **OPTIONS, cluster="customer", quiet=True)
    expected = peer.bse.values[[0, 4, 5, 1, 2, 3]].T.ravel()
    assert fit.coefficients.std_error.tolist() == pytest.approx(expected, **DIGITS)
    assert fit.report["criteria"]["nullDeviance"] == pytest.approx(-2 * peer.llnull, rel=1e-5)
    assert fit.column_tests.degrees_of_freedom.tolist() == [2, 2, 6]


def test_a_cluster_for_each_of_many_rows_gives_the_robust_errors(spark):
    """Keys of 31 bits would join some of them."""
    frame = loans(150_000).assign(customer=lambda own: "c" + own.index.astype(str))
    robust = spark_apbm.train(frame, **OPTIONS, robust=True, quiet=True)
    clustered = spark_apbm.train(frame, **OPTIONS, cluster="customer", quiet=True)
    assert clustered.report["inference"]["clusters"] == len(frame)
    expected = robust.coefficients.std_error * np.sqrt(len(frame) / (len(frame) - 6))
    assert clustered.coefficients.std_error.tolist() == pytest.approx(expected.tolist(), rel=1e-9)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"robust": True, "reg_param": 0.1}, "`robust` goes with standard errors"),
        ({"cluster": "customer", "curves": "auto"}, "`cluster` does not go with"),
        ({"cluster": "gappy"}, "row 3: the cluster 'gappy' is missing"),
        ({"reference": {"region": "centre"}}, "'centre' is none of the levels"),
        ({"reference": {"born": "1975"}}, "'born', which is not among .* categories"),
        ({"reference": "declared"}, "declares the order"),
        ({"lower_bound": {"dept": 0}}, "Did you mean 'debt'"),
        ({"lower_bound": {"debt": 1}, "upper_bound": {"debt": 0}}, "'debt' is above its upper"),
    ],
    ids=str,
)
def test_options_that_cannot_be_met_are_refused(spark, options, words):
    frame = loans(100).assign(gappy=lambda own: own.w.mask(own.index == 2))
    with pytest.raises(IllegalArgumentException, match=words):
        spark_apbm.train(frame, label="y", features=OPTIONS["features"], quiet=True, **options)


def test_declared_references_and_named_bounds(spark):
    frame = loans()[["born", "debt", "region", "y"]]
    frame["region"] = pd.Categorical(frame.region, ["unused", "south", "east", "north", "west"])
    bounds = {"upper_bound": {"debt": 0.5}, "lower_bound": {"region = west": 2}}
    fit = spark_apbm.train(frame, label="y", reference="declared", quiet=True, **bounds)
    terms = fit.coefficients.set_index("term")
    assert set(terms.reference) == {"", "south"}
    assert terms.estimate[["debt", "region = west"]].tolist() == pytest.approx([0.5, 2])


@pytest.fixture(scope="module")
def fit(spark):
    frame = loans(4000)[["born", "debt", "region", "y"]]
    return spark_apbm.train(frame, label="y", curves="auto", pairs=["born:region"], quiet=True)


def test_effects_have_an_aic_from_their_degrees_of_freedom_and_no_p_values(fit):
    criteria, freedom = fit.report["criteria"], 1 + fit.importance.degrees_of_freedom.sum()
    scored = fit.predict(loans(4000))
    deviance = -2 * np.log(np.where(scored.y, scored.probability_1, scored.probability_0)).sum()
    assert criteria["aic"] == pytest.approx(deviance + 2 * freedom)
    assert fit.column_tests.empty
    assert fit.coefficients.p_value.isna().all()


def test_the_figures_of_an_evaluation(fit):
    rows = loans(1000, seed=1).assign(born=lambda own: own.born.clip(1951, 1998) + own.index / 1e6)
    figures, scored = fit.evaluate(rows, by="region"), fit.predict(rows)
    bad, good = (scored.probability_1[scored.y == label].to_numpy() for label in (1, 0))
    assert figures.ks == pytest.approx(stats.ks_2samp(bad, good).statistic)
    wins = (bad[:, None] > good) + (bad[:, None] == good) / 2
    assert figures.gini == pytest.approx(2 * wins.mean() - 1)
    error = np.hypot(stats.sem(wins.mean(axis=0)), stats.sem(wins.mean(axis=1)))
    assert list(figures.auc_interval.values()) == pytest.approx(
        stats.norm.interval(0.95, wins.mean(), error)
    )
    tenths = scored.sort_values("probability_1", ascending=False).y.to_numpy().reshape(10, -1)
    assert figures.lift.lift.tolist() == pytest.approx(tenths.mean(axis=1) / scored.y.mean())
    assert figures.calibration.observed.tolist() == pytest.approx(tenths.mean(axis=1)[::-1])
    north = figures.segments.set_index("segment").loc["north"]
    with pytest.warns(spark_apbm.FitWarning, match="far from training"):
        alone = fit.evaluate(rows[rows.region == "north"])
    assert (north.rows, north.log_loss, north.ks) == pytest.approx(
        (alone.rows, alone.log_loss, alone.ks)
    )
    assert "<h2>Segments</h2>" in figures.html
    assert not figures.stability.moved.any()
    copies = fit.evaluate(rows.loc[rows.index.repeat(rows.w)])
    weighted = fit.evaluate(rows, weight="w")
    assert weighted.auc_interval == pytest.approx(copies.auc_interval)
    pd.testing.assert_frame_equal(weighted.lift, copies.lift)


def test_the_stability_index_is_of_exact_counts(fit):
    training, rows = loans(4000), loans(1000, seed=2)
    assert fit.evaluate(training).stability.psi.tolist() == pytest.approx([0] * 4, abs=1e-12)
    rows = rows.assign(
        region=rows.region.replace("east", "north"), debt=rows.debt.mask(rows.index < 300)
    )
    with pytest.warns(spark_apbm.FitWarning) as caught:
        figures = fit.evaluate(rows)
    assert '"missing" has 30% of the rows, against 0%' in " ".join(
        str(one.message) for one in caught
    )
    shares = pd.concat(
        [own.region.value_counts(normalize=True) for own in (rows, training)], axis=1
    )
    now, then = shares.fillna(1e-4).to_numpy().T
    found = figures.stability.set_index("name")
    assert found.psi["region"] == pytest.approx(((now - then) * np.log(now / then)).sum())
    assert found.moved[["born", "debt", "region"]].tolist() == [False, True, True]


def test_small_shifts_of_many_columns_show_in_the_score(spark):
    random = np.random.default_rng(0)
    frame = pd.DataFrame(random.normal(size=(3000, 9))).add_prefix("x")
    fit = spark_apbm.train(
        frame.assign(label=random.logistic(size=3000) < frame.sum(axis=1)), quiet=True
    )
    with pytest.warns(spark_apbm.FitWarning, match="The score is far from training") as caught:
        fit.predict(frame + 0.3)
    assert len(caught) == 1


@pytest.mark.filterwarnings("ignore::spark_apbm.FitWarning")
def test_contributions_are_the_effects_and_reasons_their_largest(fit):
    cells = fit.effects.query("effect == 'born x region' and level_2 != '(average)'").dropna(
        subset="value"
    )
    rows = pd.DataFrame({"born": cells.value, "region": cells.level_2, "debt": 3.0})
    scored = fit.predict(rows, contributions=True, reasons=4)
    assert scored["contribution_born x region"].tolist() == pytest.approx(cells.log_odds.tolist())
    for name in ("born", "debt", "region"):
        nodes = fit.effects.query("effect == @name and level not in ['(average)', '(missing)']")
        nodes = nodes[~nodes.level.str.startswith("near")]
        own = rows.iloc[[0] * len(nodes)].assign(
            **{name: (nodes.level if name == "region" else nodes.value).values}
        )
        found = fit.predict(own, contributions=True)[f"contribution_{name}"]
        assert found.tolist() == pytest.approx(nodes.log_odds.tolist())
    averages = fit.predict(loans(4000), contributions=True).filter(like="contribution_").mean()
    assert averages.tolist() == pytest.approx([fit.effects.log_odds[0], 0, 0, 0, 0], abs=1e-4)

    half = scored["contribution_born x region"] / 2
    columns = pd.DataFrame(
        {name: scored[f"contribution_{name}"] + half * (name != "debt") for name in rows}
    )
    assert scored.reason_1.tolist() == columns.abs().idxmax(axis=1).tolist()
    assert scored.reason_4.isna().all()
    against = fit.predict(rows, reasons=1, reasons_for=0)
    assert against.reason_1_log_odds.fillna(0).tolist() == pytest.approx(
        (-columns).max(axis=1).clip(0).tolist()
    )


def test_an_edited_line_is_still_against_its_mean(spark, tmp_path):
    rows = loans()[["debt", "y"]]
    spark_apbm.train(rows, label="y", quiet=True).save(tmp_path / "fit")
    path = tmp_path / "fit" / "model" / "apbm-schema.json"
    file = json.loads(path.read_text())
    file["coefficients"][0]["values"] = [5]
    path.write_text(json.dumps(file))
    found = spark_apbm.load(path).predict(rows, contributions=True).contribution_debt
    assert found.tolist() == pytest.approx((5 * (rows.debt - rows.debt.mean())).tolist())


def test_an_edited_file_scores_as_edited_and_loses_its_reports(fit, tmp_path):
    fit.save(tmp_path / "fit")
    path = tmp_path / "fit" / "model" / "apbm-schema.json"
    file, row = json.loads(path.read_text()), loans(1).assign(born=1949)
    path.write_text(json.dumps(file, sort_keys=True))
    assert spark_apbm.load(tmp_path / "fit").report["proven"]

    file["coefficients"][0]["values"][0] += 0.001
    path.write_text(json.dumps(file))
    edited = spark_apbm.load(tmp_path / "fit")
    before, after = (
        own.predict(row, contributions=True).contribution_born[0] for own in (fit, edited)
    )
    assert after - before == pytest.approx(0.001, abs=1e-4)
    assert edited.report == {}
    assert edited.effects.lower.isna().all()
    assert "edited" in repr(edited)

    file["effects"][0]["axis"]["knots"]["at"].reverse()
    path.write_text(json.dumps(file))
    with pytest.raises(
        IllegalArgumentException, match=r"effects\[0\].axis.knots: knots must .* rise"
    ):
        spark_apbm.load(tmp_path / "fit")
