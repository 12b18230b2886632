"""The slave of the running program. Each driver's tests cover the values that it serves."""
import socket
import struct

from harness.bmgw import BLOCKS_MV, Gateway
from harness.bmss import Sensor
from harness.ports import HOST, free_port
from harness.scada import ILLEGAL_ADDRESS, ILLEGAL_FUNCTION, NO_SUCH_UNIT, Scada
from harness.wait import PATIENCE_S


def test_rules_of_the_map(bench):
    server = bench.add(Sensor())
    scada = bench.serve().scada
    scada.wait_for(101, 51001, BLOCKS_MV)
    assert scada.ask(101, 100, 125, function=4) == scada.read(101, 100, 125)
    assert scada.read(101, 500, 125) == [0] * 125
    assert scada.read(32, 0, 6) == scada.read(132, 0, 6) == [0] * 6
    assert [scada.ask(unit, 0) for unit in (33, 100, 133, 247)] == [NO_SUCH_UNIT] * 4
    assert scada.ask(101, 60000) == ILLEGAL_ADDRESS
    assert scada.write(101, 9, 1) == scada.write(101, 9, 1, 2) == ILLEGAL_FUNCTION
    assert server.writes() == []


def test_requests_a_byte_at_a_time_or_two_at_once(bench):
    bench.add(Sensor())
    scada = bench.serve().scada
    scada.wait_for(101, 51001, BLOCKS_MV)
    requests = [struct.pack(">HHHBBHH", cell, 0, 6, 101, 3, 100 * cell + 1, 1) for cell in (1, 2)]
    replies = [struct.pack(">HHHBBBH", cell, 0, 5, 101, 3, 2, BLOCKS_MV[cell - 1])
               for cell in (1, 2)]
    with socket.create_connection((HOST, scada.port), PATIENCE_S) as client:
        client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        with client.makefile("rb") as incoming:
            for byte in requests[0]:
                client.sendall(bytes([byte]))
                # Another client's whole exchange parts the bytes, and must not be held up.
                assert scada.read(101, 10) == [4]
            assert incoming.read(11) == replies[0]
            client.sendall(b"".join(requests))
            assert incoming.read(22) == b"".join(replies)


def test_parallel_strings_make_one_ups(bench):
    for name, voltage, current, soc in [("a", 5400, -1000, 80), ("b", 5410, -1500, 90)]:
        sensor = Sensor()
        sensor.set(voltage=voltage, current=current, soc=soc)
        bench.add(sensor, name, serve_ups=5)
    assert [(ups["number"], ups["voltage_v"], ups["current_a"], ups["soc_pct"])
            for ups in bench.status().ups] == [(5, 54.05, -25, 85)]
    scada = bench.serve().scada
    scada.wait_for(5, 0, [1, 0, 5405, -1, -2500, 85])
    assert scada.read_units(range(101, 103), 0, 1) == [5, 5]


def test_each_site_has_its_own_slave_numbers_and_word_order(bench):
    yard = Scada(free_port())
    bench.sections["site yard"] = {"listen": f"{HOST}:{yard.port}", "word_order": "low_first"}
    bench.add(Gateway().add_string(2, ups=3), site="plant", serve_ups=11, serve_string=41)
    bench.add(Sensor([2250] * 24), site="yard")
    plant = bench.serve().scada
    plant.wait_for(142, 0, [13, 1, 0, 5406])
    plant.wait_for(13, 0, [1, 0, 5406])
    yard.wait_for(101, 0, [1, 1, 5400, 0])
    assert (plant.read(101, 0, 4), yard.ask(142, 0)) == ([0] * 4, NO_SUCH_UNIT)
