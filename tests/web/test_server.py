"""The real server, on a port of its own."""

import socket
from urllib.parse import urlsplit

import pytest

from bagdad.web.server import listening


def test_it_listens_on_the_loopback_address_with_a_new_key_each_time(bank):
    with listening(bank, 0) as one, listening(bank, 0) as other:
        addresses = [urlsplit(server.address) for server in (one, other)]
        assert [address.hostname for address in addresses] == ["127.0.0.1"] * 2
        assert addresses[0].query != addresses[1].query
        assert len(addresses[0].query) > 40


def test_a_port_in_use_is_refused_plainly_and_a_missing_bank_is_created(run, bank):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        outcome = run("serve --no-browser --port", taken.getsockname()[1], status=1)
    assert "is in use" in outcome.err
    assert "Created the bank" in outcome.err
    assert bank.exists()


@pytest.mark.parametrize("port", ["-1", "70000", "x"])
def test_a_port_must_be_one(run, port):
    run("serve --no-browser --port", port, status=2)
