import asyncio
import time

import trustme

from gateway.client import Client
from gateway.config import load_config
from tests.checkout import ROOT
from tests.downstream.firms import firm
from tests.downstream.venue import Cable, book_settings, carry, gateway_client
from tests.orders.rig import CALL, brief
from tests.orders.venue_messages import bulk, cross, entry
from tests.process import PASSWORD, Gateway

SPX_CALL = "SPXW221118C4000"
EFIDS = ["AAAA", "BBBB", "CCCC"]


def make_book(make_rig, comp_id="BOOK", gateways=("GATEWAY",)):
    settings = {"fix.comp_id": comp_id}
    for name in gateways:
        settings |= gateway_client(name, EFIDS)
    return make_rig(settings)


def test_two_gateways_on_one_book(make_rig):
    book = make_book(make_rig, gateways=("EAST", "WEST"))
    east, west = (make_rig(book_settings(sender=name)) for name in ("EAST", "WEST"))
    cables = [Cable(east, book), Cable(west, book)]
    buyer, seller = firm(east, "A"), firm(west, "B")
    buyer.order("o", "buy", 10, "1.00", {7928: "NF"})
    carry(*cables)
    cables[0].cut()
    seller.order("o", "sell", 4, "1.00", {7928: "NF"})
    carry(cables[1])
    assert brief(buyer.read()) == [("o", "0", None)]
    Cable(east, book)
    (bought,), (_, sold) = buyer.read(), seller.read()
    assert (bought[32], bought[9730], sold[9730], bought[880]) == ("4", "A", "R", sold[880])


def test_two_books_and_the_embedded_one(make_rig):
    books = {name: make_book(make_rig, name) for name in ("ONE", "TWO")}
    settings = book_settings("books.one", "ONE") | book_settings("books.two", "TWO")
    listed = (CALL, SPX_CALL, "ABC221118C50")
    rig = make_rig(settings | {"books.one.classes": ["XYZ"], "books.two.classes": ["SPX"]}, listed=listed)
    cables = [Cable(rig, book, name.lower()) for name, book in books.items()]
    trader = firm(rig, "A")
    answers = [trader.order(name[:3], "buy", 1, "1.00", name=name) for name in listed]
    assert [len(each) for each in answers] == [0, 0, 1]
    carry(*cables)
    held = [[order.class_name for order in book.core.store.orders.values()] for book in books.values()]
    assert held == [["XYZ"], ["SPX"]] and len(trader.read()) == 2

    cables[0].cut()
    assert brief(trader.order("x", "buy", 1, "1.00")) == [("x", "8", "book_unavailable")]
    assert trader.order("s", "buy", 1, "1.00", name=SPX_CALL) == []

    cables[1].cut()
    rig.settings |= {"books.one.classes": ["ABC"]}
    rig.restart()
    cable, trader = Cable(rig, books["ONE"], "one"), rig.firm("A")
    assert brief(trader.cancel("c1", "ABC")) == [("c1", "4", None)]
    trader.cancel("c2", "XYZ")
    carry(cable)
    assert brief(trader.read()) == [("c2", "4", None)] and books["ONE"].core.store.live_count == 0


def test_quotes_and_an_auction_with_a_response(make_rig):
    book, rig = make_book(make_rig), make_rig(book_settings() | {"clients.B.auction_notices": True})
    cable, broker, maker = Cable(rig, book), firm(rig, "A"), firm(rig, "B")
    for bid in ("0.80", "0.90"):
        bulk(maker, "Q", entry("E", bid=(5, bid), offer=(5, "1.10")))
    carry(cable)
    assert [report[297] for report in maker.read() if report.msg_type == "b"] == ["0", "0"]
    cross(broker, "1.00")
    carry(cable)
    (notice,) = maker.read()
    maker.order("answer", "sell", 10, "0.98", {9370: notice[9370]})
    carry(cable)
    book.move_clock("2022-10-12T10:00:02")
    carry(cable)
    assert [(report[11], report[31]) for report in broker.read() if 31 in report] == [("AGENCY", "0.98")]
    assert (book.core.monitor.auctions["aim"], rig.core.monitor.auctions["aim"]) == (1, 0)


def test_a_status_is_told_once_whoever_knows_first(make_rig):
    told = []
    for book_first in (True, False):
        book, rig = make_book(make_rig), make_rig(book_settings() | {"clients.A.status_messages": True})
        cable, listener = Cable(rig, book), firm(rig, "A")
        for each in (book, rig) if book_first else (rig, book):
            each.move_clock("2022-10-13T10:00")
            carry(cable)
        told.append([(report[625], report[336], report[75]) for report in listener.read()])
    alone = make_rig({"clients.A.status_messages": True})
    listener = alone.firm("A")
    alone.move_clock("2022-10-13T10:00")
    assert told == [[(report[625], report[336], report[75]) for report in listener.read()]] * 2


def wait_for_readiness(gateway, status):
    deadline = time.monotonic() + 20
    while gateway.request("GET", "/readyz")[0] != status:
        assert time.monotonic() < deadline, gateway.log
        time.sleep(0.02)


async def test_the_processes(tmp_path):
    with Gateway(tmp_path / "book", {"fix.comp_id": "BOOK"} | gateway_client("GATEWAY", EFIDS)) as book:
        settings = book_settings(address=f"127.0.0.1:{book.fix_port}")
        with Gateway(tmp_path / "gateway", settings) as gateway:
            wait_for_readiness(gateway, 200)
            assert gateway.metric("curbgate_book_connected", book="default") == 1
            address = f"127.0.0.1:{gateway.fix_port}"
            async with Client("A", PASSWORD, address=address) as trader:
                order = await trader.order("buy", 1, CALL, 1)
                book.api("POST", "/api/halts", {"class": "XYZ"})
                assert (await trader.next_notice())[340] == "1"
            async with Client("B", PASSWORD, address=address) as latecomer:
                assert (await latecomer.next_notice())[55] == "XYZ"
            for path in ("/api/books", f"/api/books/{CALL}", "/api/par"):
                assert gateway.request("GET", path)[0] == 409
            assert gateway.request("POST", f"/api/par/{order[37]}/cancel", {})[0] == 409

            book.kill()
            wait_for_readiness(gateway, 503)
            assert "no link to the book: default" in gateway.request("GET", "/readyz")[1]
            assert gateway.metric("curbgate_book_link_losses_total") == 1
            assert gateway.api("GET", "/api/status")["session"] == "rth"
            assert gateway.stop() == 0


def test_the_example_files_suit_each_other(monkeypatch):
    monkeypatch.setenv("BOOK_PASSWORD", "secret")
    broker, book = (load_config(ROOT / "config" / f"{n}.toml") for n in ("broker", "book"))
    assert (broker.book.address, broker.book.comp_id) == (book.fix.listen, book.fix.comp_id)
    efids = {efid for client in broker.clients.values() for efid in client.efids}
    assert efids == set(book.clients[broker.book.sender_comp_id].efids)


async def test_tls_to_the_book_proves_both_ends(tmp_path):
    ca, pem = trustme.CA(), {name: str(tmp_path / f"{name}.pem") for name in ("ca", "other", "book", "us")}
    ca.cert_pem.write_to_path(pem["ca"])
    trustme.CA().cert_pem.write_to_path(pem["other"])
    for name, host in (("book", "127.0.0.1"), ("us", "gateway.example")):
        ca.issue_cert(host).private_key_and_cert_chain_pem.write_to_path(pem[name])
    theirs = {"fix.tls.certificate": pem["book"], "fix.tls.key": pem["book"], "fix.tls.client_ca": pem["ca"]}
    theirs |= {"fix.comp_id": "BOOK", "clients.GATEWAY.certificate_name": "gateway.example"}
    with Gateway(tmp_path / "book", theirs | gateway_client("GATEWAY", EFIDS)) as book:
        ours = book_settings(address=f"127.0.0.1:{book.fix_port}")
        ours |= {"book.tls.certificate": pem["us"], "book.tls.key": pem["us"]}
        with Gateway(tmp_path / "wary", ours | {"book.tls.ca": pem["other"]}) as wary:
            deadline = time.monotonic() + 20
            while "the certificate is not trusted" not in wary.log:
                assert time.monotonic() < deadline, wary.log
                await asyncio.sleep(0.02)
            assert wary.request("GET", "/readyz")[0] == 503 and not book.events("logon")
        with Gateway(tmp_path / "gateway", ours | {"book.tls.ca": pem["ca"]}) as gateway:
            wait_for_readiness(gateway, 200)
            async with Client("A", PASSWORD, address=f"127.0.0.1:{gateway.fix_port}") as trader:
                await trader.order("buy", 1, CALL, 1)
            book.kill()
            wait_for_readiness(gateway, 503)
            book.start()
            wait_for_readiness(gateway, 200)
            assert book.api("GET", "/api/status")["live_orders"] == 1
            assert gateway.stop() == 0
            assert PASSWORD not in gateway.log + book.log
            assert not any(PASSWORD.encode() in file.read_bytes() for file in gateway.data_dir.rglob("*.*"))
