"""Fits the two networks by which `auto` rates steps and orderings. docs/orderings.md has the method.

python3 scripts/ratings survey BIN SEEDS survey.jsonl --count 12000
python3 scripts/ratings fit src/ordering/forecast survey.jsonl
"""

import argparse
import json
import os
import subprocess
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

from groups import read_groups
from network import Network, regret
from problems import Problem, problems

# A problem that takes longer to survey is left out.
SECONDS = 1.0


def survey_one(binary: str, problem: Problem) -> str:
    command = [binary, "order", "-", "--threads", "1", "--timeout", str(SECONDS)]
    environment = {"CADLIFT_TUNING": "survey", "RUST_LOG": "survey=info"}
    text = "\n".join(problem.polynomials)
    done = subprocess.run(
        command, input=text, env=environment, capture_output=True, text=True, check=False
    )
    lines = [line for line in done.stderr.splitlines() if line.endswith("}")]
    if done.returncode != 0 or not lines:
        return ""
    rows = [json.loads(line[line.index("{") :]) for line in lines]
    return json.dumps({**problem._asdict(), "rows": rows}, separators=(",", ":")) + "\n"


def survey(args: argparse.Namespace) -> None:
    drawn = problems(args.seeds, args.count, args.seed)
    with ThreadPoolExecutor(os.cpu_count()) as pool, args.output.open("w") as output:
        output.writelines(pool.map(partial(survey_one, args.binary), drawn))


def fit(args: argparse.Namespace) -> None:
    held = set(args.hold_out.read_text().split()) if args.hold_out else set()
    fitted, tested = read_groups(args.surveys, held)
    for name, groups in fitted.items():
        network = Network.fitted(groups, is_absolute=name == "orderings")
        (args.folder / f"{name}.f32").write_bytes(network.to_bytes())
        for label, own in ("fitted", groups), ("held out", tested[name]):
            if own:
                loss = regret(network, own)
                print(
                    f"{name}, {label}: the best rating loses {loss:.3f} bits in {len(own)} groups"
                )


def main() -> None:
    parser = argparse.ArgumentParser(description="Fits the ratings of the heuristic auto.")
    commands = parser.add_subparsers(required=True)
    surveying = commands.add_parser("survey", help="count many orderings of many problems")
    surveying.add_argument("binary")
    surveying.add_argument("seeds", type=Path, help="a folder of files, a polynomial on each line")
    surveying.add_argument("output", type=Path)
    surveying.add_argument("--count", type=int, default=12000, help="problems beside the seeds")
    surveying.add_argument("--seed", type=int, default=0)
    surveying.set_defaults(run=survey)
    fitting = commands.add_parser("fit", help="write steps.f32 and orderings.f32")
    fitting.add_argument("folder", type=Path)
    fitting.add_argument("surveys", type=Path, nargs="+")
    fitting.add_argument("--hold-out", type=Path, help="names of seeds to test on instead")
    fitting.set_defaults(run=fit)
    args = parser.parse_args()
    args.run(args)


main()
