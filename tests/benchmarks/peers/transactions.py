"""Enters orders in application/, and prints how many a second.

Usage: transactions.py goldkey|pexpect PORT COUNT
"""

import socket
import sys
import time
from collections.abc import Callable

import pyte
from pexpect import fdpexpect

from goldkey import drive

# Enters an order for a customer and a part, and gives those two as the host confirmed them.
Enter = Callable[[str, str], tuple[str, str]]


def with_goldkey(port: int) -> Enter:
    session = drive.connect(f"tcp://127.0.0.1:{port}", terminal="vt100")
    session.wait("Selection:")
    session.type("order\n")
    session.wait_ready()

    def enter(customer: str, part: str) -> tuple[str, str]:
        session.type(f"{customer}\tMain Street\tMaynard\tUSA\t{part}\n")
        screen = session.expect("Taken for")
        session.press("RETURN")
        session.expect("Remarks")
        return screen.field("CUSTOMER").text, screen.field("PART").text

    return enter


def with_pexpect(port: int) -> Enter:
    line = socket.create_connection(("127.0.0.1", port))
    line.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    child = fdpexpect.fdspawn(line.detach())
    child.delaybeforesend = None
    screen = pyte.Screen(80, 24)
    stream = pyte.ByteStream(screen)

    def wait(text: str) -> list[str]:
        while True:
            stream.feed(child.read_nonblocking(65536, timeout=10))
            rows: list[str] = screen.display
            if any(text in row for row in rows):
                return rows

    wait("Selection:")
    child.send("order\r")
    wait("Remarks")

    def enter(customer: str, part: str) -> tuple[str, str]:
        child.send(f"{customer}\tMain Street\tMaynard\tUSA\t{part}\r")
        rows = wait("Taken for")
        child.send("\r")
        wait("Remarks")
        return rows[0][16:].rstrip(), rows[2][16:].rstrip()

    return enter


def main(client: str, port: int, count: int) -> None:
    enter = {"goldkey": with_goldkey, "pexpect": with_pexpect}[client](port)
    start = time.perf_counter()
    for number in range(count):
        order = (f"Customer {number}", f"VT{number % 997}")
        confirmed = enter(*order)
        if confirmed != order:
            sys.exit(f"{client} entered {order}, and read {confirmed}")
    print(count / (time.perf_counter() - start))


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]), int(sys.argv[3]))
