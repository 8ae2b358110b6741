"""How our processes are set up, to start quickly and to give the same bytes on every run."""

import atexit
import gc

# A sum split over threads is added in another order, and its last digits move.
ONE_THREAD = {
    "OMP_NUM_THREADS": "1",
    "OPENBLAS_NUM_THREADS": "1",
    "MKL_NUM_THREADS": "1",
    "VECLIB_MAXIMUM_THREADS": "1",
}

STAGE_ENVIRONMENT = {
    **ONE_THREAD,
    "PYTHONHASHSEED": "0",
    "MPLBACKEND": "agg",
    "SOURCE_DATE_EPOCH": "946684800",
    "TZ": "UTC",
    # Pango shapes and breaks text by the language of the locale.
    "LC_ALL": "C",
    "LANGUAGE": "en",
    "PANGO_LANGUAGE": "en",
    "PYTHONUTF8": "1",
}


def collect_garbage_seldom() -> None:
    """For a short process: most of what it allocates is modules, which live to its end."""
    gc.set_threshold(200_000, 20, 100)
    atexit.register(gc.freeze)
