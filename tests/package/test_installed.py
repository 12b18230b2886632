"""The package and `cmake --install`, with the checkout gone."""
import re
import shutil
import stat

import pytest

from harness.bench import ROOT
from harness.bmgw import Gateway
from products import OWN_SITES, run

both_ways = pytest.mark.parametrize("prefix", ["deb", "install"], indirect=True)
UNIT = "lib/systemd/system/batterytop.service"


@both_ways
def test_demo_runs_with_an_installed_theme(bench, prefix):
    console = bench.console("--theme", str(prefix / "share/batterytop/themes/light.ini"), demo=True)
    console.wait_for("DEMO", "Hall UPS A")
    console.press("q")
    assert console.wait_for_exit() == 0


@both_ways
def test_real_site_is_served_and_can_be_attached_to(bench):
    gateway = Gateway().add_string(1)
    bench.add(gateway, name="Hall Z")
    scada = bench.serve().scada
    gateway.set_cell(1, 3, alarm=2)
    scada.wait_for(101, 307, [2])
    assert bench.status().severities() == {"bmgw/s1/c3/voltage_low": "critical"}
    bench.console().wait_for("Hall Z", "voltage low")


def test_package_depends_on_its_libraries_and_adduser(products):
    depends = run("dpkg-deb", "--field", products.deb, "Depends").strip().split(", ")
    for name in ("libc", "libmodbus", "libiniparser", "libjansson", "libsqlite3", "libncursesw",
                 "libmicrohttpd", "adduser"):
        assert any(re.match(rf"{name}[-\d]*( |$)", each) for each in depends), (name, depends)


def test_example_is_the_one_conffile_and_is_valid(products, bench):
    example = products.deb_root / "etc/batterytop/sites.ini"
    assert (products.control / "conffiles").read_text() == "/etc/batterytop/sites.ini\n"
    assert example.read_bytes() == (ROOT / "sites.ini").read_bytes()
    assert bench.run_bare("check", "-c", example).returncode == 0


def test_package_is_roots_and_readable_by_all(products):
    rows = [row.split() for row in run("dpkg-deb", "--contents", products.deb).splitlines()]
    assert {(row[0], row[1]) for row in rows if row[-1] != "./usr/bin/batterytop"} == {
        ("drwxr-xr-x", "root/root"), ("-rw-r--r--", "root/root")}
    for script in ("postinst", "prerm", "postrm"):
        assert stat.S_IMODE((products.control / script).stat().st_mode) & stat.S_IXUSR


@both_ways
def test_manual_and_licence_are_there(prefix):
    folder = prefix / "share/doc/batterytop"
    assert "Permission is hereby granted" in (folder / "copyright").read_text()
    assert ({page.name for page in folder.glob("docs/*.md")}
            == {page.name for page in ROOT.glob("docs/*.md")})


@both_ways
def test_alert_rules_are_there(prefix):
    assert "BatterytopNoContact" in (prefix / "share/batterytop/alerts.yml").read_text()


def test_install_keeps_an_existing_sites_ini(products):
    assert (products.used_destdir / "etc/batterytop/sites.ini").read_text() == OWN_SITES
    for root in (products.destdir, products.prefix):
        assert "[device " in (root / "etc/batterytop/sites.ini").read_text()


def test_manifest_lists_all_but_sites_ini_and_all_may_read_it(products):
    paths = list(products.destdir.rglob("*"))
    files = {f"/{path.relative_to(products.destdir)}" for path in paths if path.is_file()}
    assert set(products.manifest) == files - {"/etc/batterytop/sites.ini"}
    assert [path for path in paths if not path.stat().st_mode & stat.S_IROTH] == []


def test_no_folder_is_empty(products):
    assert [path for path in products.deb_root.rglob("*")
            if path.is_dir() and not any(path.iterdir())] == []


def test_unit_names_the_program_where_it_will_be(products):
    assert 'ExecStart="/usr/bin/batterytop" ' in (products.deb_root / "usr" / UNIT).read_text()
    assert 'ExecStart="/usr/local/bin/batterytop" ' in (
        products.destdir / "usr/local" / UNIT).read_text()


def test_systemd_accepts_the_unit_and_rates_it_confined(products, tmp_path):
    # This one names a program that exists. Unknown settings are only warnings, hence `quiet`.
    unit = shutil.copy(products.prefix / UNIT, tmp_path)
    run("systemd-analyze", "verify", unit, env={"MANPATH": str(products.prefix / "share/man")},
        quiet=True)
    run("systemd-analyze", "security", "--offline=true", "--threshold=30", unit)


@both_ways
def test_binary_is_hardened(prefix):
    elf = run("readelf", "--wide", "--segments", "--dynamic", "--dyn-syms",
              prefix / "bin/batterytop")
    for mark in (r"\(FLAGS_1\).* PIE", "GNU_RELRO", "BIND_NOW", r"GNU_STACK.* RW ",
                 "__stack_chk_fail", "printf_chk"):
        assert re.search(mark, elf), mark
    assert not re.search("RPATH|RUNPATH|TEXTREL", elf)


def test_no_file_names_the_checkout(products):
    files = [path for root in (products.deb_root, products.control, products.destdir)
             for path in root.rglob("*") if path.is_file()]
    assert files
    assert [path for path in files if bytes(products.checkout) in path.read_bytes()] == []
