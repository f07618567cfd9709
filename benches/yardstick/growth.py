"""Time and peak memory of the command, against the degree and the length of the text: python growth.py BINARY

It needs GNU time, since a child of Python would start with Python's own peak.
"""

import subprocess
import sys
import time

from compare import frame_option
from workloads import dense

MIB = 2**20
DEGREES = {"curve": (300, 1000, 3000), "rect": (20, 60, 200), "tri": (20, 60, 200)}


def measure(binary: str, text: str, *options: str) -> tuple[float, float, float]:
    """Seconds, peak MiB, and MiB of JSON."""
    command = ["/usr/bin/time", "-f", "%M", binary, "net", "-f", "-", "--format", "json", *options]
    start = time.perf_counter()
    run = subprocess.run(command, input=text.encode(), capture_output=True, check=True)
    return time.perf_counter() - start, int(run.stderr) / 1024, len(run.stdout) / MIB


def main(binary: str) -> None:
    print(f"{'job':22}{'seconds':>9}{'peak MiB':>10}{'JSON MiB':>10}{'allowed':>9}")
    for shape, degrees in DEGREES.items():
        for job in (dense(shape, degree, rational, 0) for rational in (False, True) for degree in degrees):
            seconds, peak, json = measure(binary, job.text, frame_option(job))
            print(f"{job.name:22}{seconds:9.3f}{peak:10.1f}{json:10.2f}{4 * json + 20:9.1f}", flush=True)
    for name, term in {"plain": "37*t^2 + ", "latex": "\\frac{3}{7}t^{2} + ", "densest": "t+"}.items():
        for mib in (0.16, 1.6, 15.99):
            seconds, peak, _ = measure(binary, term * int(mib * MIB / len(term)) + "t")
            print(f"{f'{name}, {mib} MiB':22}{seconds:9.3f}{peak:10.1f}", flush=True)


if __name__ == "__main__":
    main(sys.argv[1])
