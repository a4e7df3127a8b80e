import os
import signal
import threading

import pytest

from spark_apbm import ApbmLogisticRegression, RegularizationPath, train
from support import wait_until

pytestmark = pytest.mark.classic


ENDLESS = {"method": "agd", "rho": 1e9, "maxIter": 10**6, "tol": 0}
TRAINERS = {
    "fit": lambda rows: ApbmLogisticRegression(**ENDLESS).fit(rows),
    "path": lambda rows: RegularizationPath(ApbmLogisticRegression(**ENDLESS)).fit(rows),
    "table": lambda rows: train(rows, **ENDLESS),
}


@pytest.mark.parametrize("trainer", TRAINERS)
def test_an_interrupt_stops_the_fit_and_frees_its_cache(
    spark, two_classes, trainer, request, capsys
):
    context = spark.sparkContext
    tracker = context.statusTracker()
    group = request.node.name

    def interrupt():
        wait_until(lambda: len(tracker.getJobIdsForGroup(group)) > 3)
        if trainer == "table":
            wait_until(lambda: ", objective 0.6" in capsys.readouterr().err)
        os.kill(os.getpid(), signal.SIGINT)

    def fits():
        threads = spark._jvm.Thread.getAllStackTraces().keySet().toString()
        return threads.count("apbm-")

    context.setJobGroup(group, "a fit to interrupt")
    threading.Thread(target=interrupt, daemon=True).start()
    with pytest.raises(KeyboardInterrupt):
        TRAINERS[trainer](two_classes)
    context._jsc.clearJobGroup()
    assert fits() == 0
    assert "APBM" not in context._jsc.getPersistentRDDs().toString()
    assert ApbmLogisticRegression().fit(two_classes).numFeatures == 3
