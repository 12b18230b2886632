"""One build of a fresh clone, packed and installed in every way, after which the clone is gone."""
import os
import shutil
import subprocess
from collections.abc import Mapping
from pathlib import Path

from harness.bench import ROOT

OWN_SITES = "; Somebody's own file.\n"


def run(*command: object, cwd: Path | None = None, env: Mapping[str, str] | None = None,
        quiet: bool = False) -> str:
    """Its output. With `quiet`, anything on stderr is a failure too."""
    # A strict umask must not reach what is installed.
    done = subprocess.run(list(map(str, command)), cwd=cwd, capture_output=True, encoding="utf-8",
                          env={**os.environ, "LC_ALL": "C.UTF-8", **(env or {})}, umask=0o077,
                          stdin=subprocess.DEVNULL, timeout=600)
    assert done.returncode == 0 and not (quiet and done.stderr), done.stdout + done.stderr
    return done.stdout


def _clone(folder: Path) -> Path:
    """Clones a commit of the working tree, so that edits are tested and no .git is needed."""
    origin = folder / "origin"
    git = ("git", f"--git-dir={origin}", f"--work-tree={ROOT}", "-c", "user.name=test",
           "-c", "user.email=")
    alone = {"GIT_CONFIG_GLOBAL": os.devnull, "GIT_CONFIG_NOSYSTEM": "1"}
    run("git", "init", "--bare", origin, env=alone)
    run(*git, "add", "--all", cwd=ROOT, env=alone)
    run(*git, "commit", "--message=The working tree", cwd=ROOT, env=alone)
    run("git", "clone", f"file://{origin}", folder / "checkout", env=alone)
    shutil.rmtree(origin)
    return folder / "checkout"


class Products:
    def __init__(self, folder: Path) -> None:
        self.checkout = _clone(folder)
        self.deb_root = folder / "deb"
        self.control = folder / "control"
        self.prefix = folder / "a prefix"
        self.destdir = folder / "destdir"
        # Like `destdir`, but it had a sites.ini before.
        self.used_destdir = folder / "used"

        build = self.checkout / "build"
        # The least optimising that fortifies and debugging data that holds paths, for speed.
        run("cmake", "-B", build, "-G", "Ninja", "-DBUILD_TESTING=OFF",
            "-DCMAKE_C_FLAGS_RELWITHDEBINFO=-Og -g1", cwd=self.checkout)
        run("nice", "cmake", "--build", build, "--parallel", os.cpu_count() or 1)

        run("cpack", "-G", "DEB", "-B", folder, cwd=build)
        [self.deb] = folder.glob("*.deb")
        run("dpkg-deb", "--extract", self.deb, self.deb_root)
        run("dpkg-deb", "--control", self.deb, self.control)

        (self.used_destdir / "etc/batterytop").mkdir(parents=True)
        (self.used_destdir / "etc/batterytop/sites.ini").write_text(OWN_SITES)
        for destdir in (self.used_destdir, self.destdir):
            run("cmake", "--install", build, env={"DESTDIR": str(destdir)})
        self.manifest = (build / "install_manifest.txt").read_text().splitlines()
        run("cmake", "--install", build, "--prefix", self.prefix.name, cwd=folder,
            env={"DESTDIR": ""})
        shutil.rmtree(self.checkout)
