"""What the benchmarks of speed share: a simulated fleet, its devices, and the service as users run it."""

import os
import sys
from pathlib import Path

os.environ["OPENBLAS_NUM_THREADS"] = "1"
sys.path.insert(0, str(Path(__file__).parents[2] / "tests"))
