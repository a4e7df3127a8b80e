"""Takes the measurements of docs/performance.md on one build, one after another.

    python src/test/python/bench_all.py INPUTS OUTPUT [SECTION ...]

INPUTS holds what that page lists. Each section writes OUTPUT/SECTION.txt, and is passed over if
that file exists, so a run that was stopped goes on. All sections take several hours.
"""

import csv
import shlex
import subprocess
import sys
from pathlib import Path

HERE = Path(__file__).resolve().parent
APBM = HERE.parents[2] / "jobs/apbm"
SLOW_LINK = (
    "ip link set lo up mtu 9000 && tc qdisc add dev lo root tbf rate 1gbit burst 256kb latency 50ms"
)
HEADER = "data\tregParam\telasticNetParam\tstandardization\n"


def sections(inputs, output):
    """The commands of each section. They are made lazily, since some read an earlier result."""

    def bench(name, flags, master="local[2]"):
        common = [APBM, "bench", "--master", master, "--driver-memory", "14g", "--overwrite"]
        return [*common, "--output", output / name, *shlex.split(flags)]

    def on(table):
        return shlex.join(["--cases", str(inputs / f"{table}.tsv")])

    def listed(name, *cases):
        table = output / f"{name}.tsv"
        table.write_text(HEADER + "".join(case.replace(" ", "\t") + "\ttrue\n" for case in cases))
        return shlex.join(["--cases", str(table), "--data", str(inputs / "data")])

    def script(name, *args):
        return [sys.executable, HERE / f"bench_{name}.py", *args]

    def libsvm(name):
        return inputs / f"data/{name}.libsvm.gz"

    def text():
        yield bench("text", "--only text --max-iter 300")
        yield bench("text-rows", "--only text.*elastic --measure rows --repeats 1")
        (rows,) = (output / "text-rows/text").glob("part-*")
        yield from liblinear("text", lambda _: rows)

    def liblinear(name, file_of):
        with open(output / name / "bench.tsv") as table:
            for row in csv.DictReader(table, delimiter="\t"):
                data, *settings = row["case"].split()
                params = dict(setting.split("=") for setting in settings)
                penalty = params["regParam"], params.get("elasticNet", "0")
                yield script("peers", "liblinear", file_of(data), *penalty, row["optimum"])

    def one_core():
        cases = listed(
            "one-core", "a9a 1e-4 0", "a9a 1e-3 1", "amazon_access 1e-2 0", "reuters 1e-3 1",
            "ijcnn1 1e-4 0", "insteval 1e-4 0",
        )  # fmt: skip
        yield bench("one-core", cases, "local[1]")
        yield from liblinear("one-core", libsvm)

    def network():
        cases = listed("link", "a9a 1e-3 0", "amazon_access 1e-3 0.5", "reuters 1e-3 0")
        flags = f"{cases} --repeats 1 --executor-memory 2g"
        command = shlex.join(map(str, bench("link", flags, "local-cluster[2,1,2048]")))
        yield ["unshare", "--net", "sh", "-c", f"{SLOW_LINK} && {command}"]

    def folds():
        cases = listed("folds", "flights 3e-3 0", "flights 5e-4 1")
        yield script("peers", "glmnet", libsvm("flights"), "3e-3", "0")
        yield script("peers", "glmnet", libsvm("flights"), "5e-4", "1")
        yield bench("folds", f"{cases} --measure folds --values 20")

    public, hard = ("cases", "hard-cases"), ("shapes", "weak")
    outrun = "--measure outrun --partitions 200"
    return {
        "public": (bench(name, on(name)) for name in public),
        "shapes": [bench("shapes", on("shapes") + " --max-iter 430")],
        "weak": [bench("weak", on("weak") + " --max-iter 430 --repeats 3")],
        "untuned": [bench("untuned", on("untuned"))],
        "regret": [bench("regret", "--measure regret --problems 3000 3099")],
        "regret-public": (bench(f"regret-{t}", on(t) + " --measure regret") for t in hard),
        "one-core": one_core(),
        "partitions": [bench("partitions", f"{on('cases')} {outrun}")],
        "partitions-weak": [bench("partitions-weak", f"{on('weak')} {outrun} --patience 4")],
        "network": network(),
        "large": [bench("large", "--only ^(?!text) --max-iter 400")],
        "clicks": [bench("clicks", "--only clicks --partitions 32 --max-iter 400")],
        "text": text(),
        "job": [bench("job", "--measure job --repeats 2")],
        "scoring": [
            script("tables", "pipeline", "frames"),
            script("row", inputs / "Telco-Customer-Churn.csv", "Churn"),
        ],
        "curves": [
            script("effects", *sorted(inputs.glob("effects/*.csv"))),
            script("tables", "curves", "jobs"),
        ],
        "pass": [bench("pass", "--measure pass --repeats 5")],
        "path": [bench("path", listed("path", "a9a 1e-4 0.5") + " --measure path")],
        "folds": folds(),
        "ablation": [
            bench("ablation", f"{on('cases')} --only E-4$ --measure ablation --max-iter 300")
        ],
    }


def main(inputs, output, *wanted):
    output = Path(output).resolve()
    output.mkdir(parents=True, exist_ok=True)
    known = sections(Path(inputs).resolve(), output)
    failed = [name for name in wanted if name not in known]
    for name, commands in known.items():
        result = output / f"{name}.txt"
        if (wanted and name not in wanted) or result.exists():
            continue
        print(name, flush=True)
        unfinished = result.with_suffix(".unfinished")
        with open(unfinished, "w") as log:
            run = (subprocess.run(line, stdout=log, stderr=log).returncode for line in commands)
            succeeded = not any(run)
        if succeeded:
            unfinished.rename(result)
        else:
            failed.append(name)
    return f"Not measured: {', '.join(failed)}. See {output}." if failed else None


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
