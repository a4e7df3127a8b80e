import pickle

import numpy as np
import pandas as pd
import pytest

import spark_apbm

pytestmark = pytest.mark.classic


def visits():
    """The log-odds are 1.5 on a Sunday in Tokyo, 2 for the code -9, and else 0."""
    random = np.random.default_rng(0)
    hours = pd.to_timedelta(random.integers(0, 24 * 700, 4000), unit="h")
    frame = pd.DataFrame(
        {
            "when": pd.Timestamp("2023-01-01", tz="UTC") + hours,
            "months": random.choice([-9, *range(9)], 4000),
            "shop": random.choice(["a", "b"], 4000),
        }
    )
    sunday = frame.when.dt.tz_convert("Asia/Tokyo").dt.day_of_week == 6
    truth = 1.5 * sunday + 2 * (frame.months == -9)
    return frame.assign(label=random.random(4000) < 1 / (1 + np.exp(-truth)))


def test_effects_take_pythons_own_values_and_come_back_as_frames(spark):
    frame = visits()
    fit = spark_apbm.train(
        frame,
        curves="auto",
        pairs=[("months", "shop")],
        knots={"months": np.array([0, 4, 8])},
        special_codes={"months": -9},
        time_zone="Asia/Tokyo",
        quiet=True,
    )
    effects = fit.effects.set_index(["effect", "level"]).sort_index()
    days, months = effects.loc["when (weekday)"], effects.loc["months"]
    assert days.log_odds.Sunday - days.log_odds.Saturday == pytest.approx(1.5, abs=0.3)
    assert months.log_odds["exactly -9"] - months.log_odds["4"] == pytest.approx(2, abs=0.4)
    assert months.rows["exactly -9"] == (frame.months == -9).sum()
    assert sorted(months.value.dropna()) == [-9, 0, 4, 8]
    assert (days.lower < days.log_odds).all()
    assert "months x shop" in set(fit.importance.name)

    copy = pickle.loads(pickle.dumps(fit))
    pd.testing.assert_frame_equal(copy.effects, fit.effects)
    rows = frame.head(50)
    stock = copy.model.transform(spark.createDataFrame(rows)).collect()
    expected = fit.predict(rows).probability_true.tolist()
    assert [row.probability[1] for row in stock] == pytest.approx(expected, abs=1e-12)
