"""Another wall clock for the program, through libfaketime."""
from pathlib import Path


def faked(*settings: str) -> list[str]:
    """A launcher for `Bench.serve`. The monotonic clock stays true."""
    library = next(Path("/usr/lib").glob("*/faketime/libfaketimeMT.so.1"))
    return ["env", f"LD_PRELOAD={library}", "FAKETIME_DONT_FAKE_MONOTONIC=1", "NO_FAKE_STAT=1",
            "ASAN_OPTIONS=exitcode=99:verify_asan_link_order=0", "TZ=UTC", *settings]
