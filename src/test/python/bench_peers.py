"""Times solvers for one machine, on a LIBSVM file of two classes that is read beforehand.

    python src/test/python/bench_peers.py liblinear FILE REG_PARAM L1_SHARE OPTIMUM
    python src/test/python/bench_peers.py glmnet FILE REG_PARAM L1_SHARE

It needs scikit-learn, and liblinear-official or an Rscript with glmnet.
"""

import statistics
import subprocess
import sys
import tempfile
import time

import numpy as np
import scipy.io
import scipy.sparse
from sklearn.datasets import load_svmlight_file

TARGET = 1e-6
PATIENCE_SECONDS = 60

# The grid is that of `bench --values 20`.
FOLDS_IN_R = """
suppressMessages(library(glmnet))
args <- commandArgs(TRUE)
x <- as(Matrix::readMM(paste0(args[1], "/x.mtx")), "CsparseMatrix")
y <- scan(paste0(args[1], "/y"), quiet = TRUE)
grid <- as.numeric(args[2]) * 200^seq(1, 0, length.out = 20)
took <- c()
for (run in 1:3) {
  set.seed(0)
  took[run] <- system.time(fit <- cv.glmnet(
    x, y, family = "binomial", alpha = as.numeric(args[3]), lambda = grid, nfolds = 5))[["elapsed"]]
}
cat("cv.glmnet", median(took), "s; least loss", min(fit$cvm) / 2, "\\n")
"""


def liblinear(x, y, reg_param, l1_share, optimum):
    """Tightens the tolerance by powers of ten until the gap is met, and times that setting."""
    from liblinear.liblinearutil import parameter, problem, train

    assert l1_share in (0, 1), "LIBLINEAR has no elastic net"
    rows = x.shape[0]
    means = np.asarray(x.mean(axis=0)).ravel()
    variances = (np.asarray(x.multiply(x).mean(axis=0)).ravel() - means**2) * rows / (rows - 1)
    used = np.flatnonzero(variances > 0)
    x = (x[:, used] @ scipy.sparse.diags(variances[used] ** -0.5)).tocsr()
    signs = np.where(y > 0, 1.0, -1.0)
    data = problem(signs, x, bias=1)

    def run(tolerance):
        flags = f"-q -s {6 if l1_share else 0} -c {1 / rows / reg_param} -B 1 -R -e {tolerance}"
        began = time.perf_counter()
        model = train(data, parameter(flags))
        seconds = time.perf_counter() - began
        weights, intercept = model.get_decfun(model.get_labels().index(1))
        weights = np.array(weights)
        loss = np.logaddexp(0, -signs * (x @ weights + intercept)).mean()
        penalty = np.abs(weights).sum() if l1_share else weights @ weights / 2
        return seconds, (loss + reg_param * penalty) / optimum - 1

    for digits in range(2, 11):
        seconds, gap = run(10.0**-digits)
        if gap <= TARGET or seconds > PATIENCE_SECONDS:
            break
    if seconds < PATIENCE_SECONDS / 2:
        seconds = statistics.median([seconds] + [run(10.0**-digits)[0] for _ in range(2)])
    print(f"LIBLINEAR {seconds:.3g} s; gap {gap:.2g} at -e 1e-{digits}")


def glmnet(x, y, reg_param, l1_share):
    with tempfile.TemporaryDirectory() as folder:
        scipy.io.mmwrite(f"{folder}/x.mtx", x)
        np.savetxt(f"{folder}/y", y > 0, fmt="%d")
        command = ["Rscript", "-e", FOLDS_IN_R, folder, str(reg_param), str(l1_share)]
        subprocess.run(command, check=True)


if __name__ == "__main__":
    peer = {"liblinear": liblinear, "glmnet": glmnet}[sys.argv[1]]
    peer(*load_svmlight_file(sys.argv[2]), *map(float, sys.argv[3:]))
