"""Drives the real program from outside: pymodbus below it, mbpoll and tmux above. See bench.py.

The devices here follow the vendors' register tables and share nothing with the drivers.
"""
