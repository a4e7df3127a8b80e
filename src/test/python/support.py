import contextlib
import os
import signal
import socket
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pyspark
from pyspark.ml.linalg import Vectors

CONNECT = os.environ.get("APBM_TEST_CONNECT", "")
PROJECT = Path(__file__).parents[3]
SPARK_HOME = Path(pyspark.__file__).parent
PATIENCE_SECONDS = 300

# These runs are short, and so gain nothing from the optimising compiler.
QUICK_JVM = "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC"

# The unpenalised fit of `four_rows`, as R's glm gives it.
SLOPE, INTERCEPT, OBJECTIVE = 0.908184, -2.270461, 0.586871634


def random_rows(classes):
    random = np.random.default_rng(classes)
    x = random.normal(size=(120, 3))
    scores = x @ random.normal(size=(3, classes)) + random.gumbel(size=(120, classes))
    return [(float(np.argmax(s)), Vectors.dense(row)) for s, row in zip(scores, x)]


def environment(**more):
    """Without what this process's own Spark has put there."""
    kept = {
        k: v for k, v in os.environ.items() if not k.startswith(("SPARK_", "PYSPARK_", "APBM_"))
    }
    ours = {"SPARK_LOCAL_IP": "127.0.0.1", "SPARK_SUBMIT_OPTS": QUICK_JVM}
    return {**kept, **ours, "PYSPARK_PYTHON": sys.executable, **more}


def run(folder, *command, **variables):
    """The output of a process that succeeds."""
    done = subprocess.run(
        list(map(str, command)),
        cwd=folder,
        env=environment(**variables),
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        timeout=PATIENCE_SECONDS,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


@contextlib.contextmanager
def connect_server(folder, *flags):
    """Gives the address of a server on loopback. Only the flags can tell it of the jar."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    settings = {
        "spark.connect.grpc.binding.address": "127.0.0.1",
        "spark.connect.grpc.binding.port": port,
        "spark.sql.shuffle.partitions": 2,
        "spark.ui.enabled": "false",
    }
    command = [SPARK_HOME / "sbin" / "start-connect-server.sh", "--wait", "--master", "local[2]"]
    command += flags
    command += [f"--conf={key}={value}" for key, value in settings.items()]
    variables = environment(
        SPARK_HOME=str(SPARK_HOME), SPARK_LOG_DIR=str(folder), SPARK_PID_DIR=str(folder)
    )
    # Not the quick JVM: without the optimising compiler, a fit of curves takes minutes.
    variables["SPARK_SUBMIT_OPTS"] = "-XX:+UseSerialGC"
    log = folder / "server.log"
    with log.open("w") as out:
        server = subprocess.Popen(
            command, cwd=folder, env=variables, stdout=out, stderr=out, start_new_session=True
        )

    def listens():
        assert server.poll() is None, log.read_text()
        with socket.socket() as client:
            return client.connect_ex(("127.0.0.1", port)) == 0

    try:
        wait_until(listens)
        yield f"sc://127.0.0.1:{port}"
    finally:
        with contextlib.suppress(ProcessLookupError):
            os.killpg(server.pid, signal.SIGKILL)
        server.wait()
