import ipaddress
import os
import socket

import pytest

from benchmarks.cases import CASES

os.environ["HEATPLAN_BASEMAP"] = "off"
os.environ["NO_PROXY"] = os.environ["no_proxy"] = "localhost,127.0.0.1"


@pytest.fixture(autouse=True)
def only_loopback(monkeypatch):
    look_up = socket.getaddrinfo

    def guarded(host, *arguments, **options):
        assert host in (None, "localhost") or ipaddress.ip_address(host).is_loopback, f"a test reached for {host}"
        return look_up(host, *arguments, **options)

    monkeypatch.setattr(socket, "getaddrinfo", guarded)


@pytest.fixture
def cases():
    if not CASES.is_dir():
        pytest.skip("the reference cases are not at ../shared/cases")
    return CASES
