"""The slave as collectd's modbus plugin reads it."""
from harness import daemons
from harness.ports import HOST
from harness.wait import wait_until

# By name: address, collectd's type, the command, and the value that the gateway was given.
POINTS = {
    "voltage": (2, "Int32", "ReadHolding", 5406),
    "current": (4, "Int32", "ReadInput", -8410),
    "resistance": (302, "Int32", "ReadHolding", 70000),
    "temperature": (304, "Int16", "ReadHolding", -55),
    "alarm": (307, "Uint16", "ReadInput", 0x8002),
    "packed": (51003, "Int16", "ReadHolding", 11020),
}


def test_collectd_reads_every_type(bench, site):
    site.gateway.set_string(1, current=-8410)
    site.gateway.set_cell(1, 3, voltage=11020, resistance=70000, temperature=-55, alarm=0x8002)
    port = site.serve().scada.port
    data = "".join(f'<Data "{name}">\nRegisterBase {address}\nRegisterType {kind}\n'
                   f'RegisterCmd {command}\nType gauge\nInstance "{name}"\n</Data>\n'
                   for name, (address, kind, command, _) in POINTS.items())
    collect = "".join(f'Collect "{name}"\n' for name in POINTS)
    config = bench.folder / "collectd.conf"
    config.write_text(f"""Hostname "scada"
FQDNLookup false
Interval 0.2
BaseDir "{bench.folder}"
PluginDir "{daemons.packaged("usr/lib/collectd/modbus.so").parent}"
TypesDB "{daemons.packaged("usr/share/collectd/types.db")}"
LoadPlugin csv
LoadPlugin modbus
<Plugin csv>
DataDir "stderr"
</Plugin>
<Plugin modbus>
{data}<Host "plant">
Address "{HOST}"
Port "{port}"
<Slave 101>
Instance "s1"
{collect}</Slave>
</Host>
</Plugin>
""")
    log = daemons.start(bench, "usr/sbin/collectd", "-f", "-C", config)

    def collected() -> dict[str, float]:
        lines = [line.split() for line in log.read_text().split("\n")[:-1]]
        return {words[1].split("gauge-")[1]: float(words[-1].split(":")[1])
                for words in lines if words[:1] == ["PUTVAL"]}

    wait_until(lambda: len(collected()) == len(POINTS), lambda: f"values in:\n{log.read_text()}")
    assert collected() == {name: point[-1] for name, point in POINTS.items()}
