"""A network switch that delays, loses and cuts, for kernels without netem. It makes the devices port0, port1 and so on.

    switch.py PORTS RULES

The node behind port N has the address 10.74.0.1N. The JSON file RULES is read ten times a second, and may hold "delay" (seconds each
way), "loss" (a share of the packets) and "cuts" (pairs of ports). A dropped packet tells its sender nothing.
"""
import fcntl
import heapq
import json
import os
import random
import select
import struct
import sys
import time

TUNSETIFF, IFF_TUN, IFF_NO_PI = 0x400454CA, 0x0001, 0x1000


def open_port(number: int) -> int:
    device = os.open("/dev/net/tun", os.O_RDWR)
    fcntl.ioctl(device, TUNSETIFF, struct.pack("16sH", f"port{number}".encode(), IFF_TUN | IFF_NO_PI))
    return device


def main() -> None:
    ports = [open_port(number) for number in range(int(sys.argv[1]))]
    chance = random.Random(1)
    waiting: list[tuple[float, int, bytes]] = []
    rules, rules_due = {}, 0.0
    while True:
        now = time.monotonic()
        if now >= rules_due:
            with open(sys.argv[2], encoding="utf-8") as file:
                rules, rules_due = json.load(file), now + 0.1
        while waiting and waiting[0][0] <= now:
            _, target, packet = heapq.heappop(waiting)
            os.write(ports[target], packet)

        for device in select.select(ports, [], [], waiting[0][0] - now if waiting else 0.1)[0]:
            packet = os.read(device, 65536)
            source, target = ports.index(device), packet[19] - 10
            if packet[0] >> 4 != 4 or not 0 <= target < len(ports):
                continue
            is_cut = any({source, target} == set(pair) for pair in rules.get("cuts", []))
            if not is_cut and chance.random() >= rules.get("loss", 0):
                heapq.heappush(waiting, (time.monotonic() + rules.get("delay", 0), target, packet))


main()
