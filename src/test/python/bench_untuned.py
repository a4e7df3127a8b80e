"""Makes the data sets that play no part in tuning, and the table of their cases.

    python src/test/python/bench_untuned.py INPUTS [ROOT]

It needs pandas, scikit-learn and Rscript, and Debian's r-cran-dslabs and fortunes, installed or
unpacked under ROOT.
"""

import gzip
import io
import subprocess
import sys
from pathlib import Path

import pandas as pd
import scipy.sparse
from sklearn.datasets import dump_svmlight_file
from sklearn.feature_extraction.text import CountVectorizer
from sklearn.preprocessing import OneHotEncoder

PENALTIES = ["1e-2\t0", "3e-3\t0.9"]


def dslabs(root, expression):
    database = root / "usr/lib/R/site-library/dslabs/data/Rdata"
    script = f"invisible(lazyLoad(commandArgs(TRUE))); write.csv({expression}, row.names = FALSE)"
    return pd.read_csv(io.BytesIO(subprocess.check_output(["Rscript", "-e", script, database])))


def tissues(root):
    table = dslabs(root, "with(tissue_gene_expression, data.frame(y, x))")
    return table.drop(columns="y").to_numpy(), table.y.factorize()[0]


def movies(root):
    table = dslabs(root, "movielens")
    ids = OneHotEncoder().fit_transform(table[["userId", "movieId", "year"]])
    genres = table.genres.str.get_dummies("|").to_numpy(float)
    return scipy.sparse.hstack([ids, genres], "csr"), (table.rating >= 4).to_numpy(int)


def fortunes(root):
    files = (root / "usr/share/games/fortunes").iterdir()
    largest = sorted((f for f in files if not f.suffix), key=lambda f: -f.stat().st_size)[:10]
    rows = [
        (text, label)
        for label, file in enumerate(largest)
        for text in file.read_text("latin-1").split("\n%\n")
        if text.strip()
    ]
    texts, labels = zip(*rows, strict=True)
    return CountVectorizer().fit_transform(texts), labels


def main(inputs, root="/"):
    data = Path(inputs) / "data"
    data.mkdir(parents=True, exist_ok=True)
    cases = ["data\tregParam\telasticNetParam\tstandardization\n"]
    for make in tissues, movies, fortunes:
        x, y = make(Path(root))
        print(make.__name__, x.shape)
        with gzip.open(data / f"{make.__name__}.libsvm.gz", "wb") as file:
            dump_svmlight_file(x, y, file, zero_based=False)
        cases += [f"{make.__name__}\t{penalty}\ttrue\n" for penalty in PENALTIES]
    (Path(inputs) / "untuned.tsv").write_text("".join(cases))


if __name__ == "__main__":
    main(*sys.argv[1:])
