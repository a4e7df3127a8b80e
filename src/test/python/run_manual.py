"""Follows the README and the manual as a newcomer would, in a clean folder and a new environment.

It runs every shell block, and then the Python examples. It takes about a quarter of an hour:

    python src/test/python/run_manual.py
"""

import os
import re
import shutil
import subprocess
import tempfile
import venv
from pathlib import Path

PROJECT = Path(__file__).resolve().parents[3]


def script_of(page):
    blocks = re.findall(r"```sh\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)
    return "".join(["set -euo pipefail\n", *blocks])


def main():
    tracked = subprocess.check_output(["git", "ls-files"], cwd=PROJECT, text=True).splitlines()
    with tempfile.TemporaryDirectory() as scratch:
        copy, python = Path(scratch, "spark-apbm"), Path(scratch, "python")
        for name in tracked:
            (copy / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(PROJECT / name, copy / name)
        venv.create(python, with_pip=True)
        ours = ("SPARK_", "PYSPARK_", "APBM_", "PYTHONPATH")
        variables = {key: value for key, value in os.environ.items() if not key.startswith(ours)}
        variables["PATH"] = f"{python / 'bin'}{os.pathsep}{variables['PATH']}"
        variables["SPARK_LOCAL_IP"] = "127.0.0.1"
        pages = [copy / "README.md", *sorted(copy.glob("docs/*.md"))]
        scripts = {page.name: script_of(page) for page in pages}
        scripts["the Python examples"] = (
            "pip install -qr src/test/python/requirements.txt"
            " && pytest -q src/test/python/test_manual.py"
        )
        for name, script in scripts.items():
            print(f"== {name}", flush=True)
            subprocess.run(["bash", "-c", script], cwd=copy, env=variables, check=True)
    print("All ran without an error.")


if __name__ == "__main__":
    main()
