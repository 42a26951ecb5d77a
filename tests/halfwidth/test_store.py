import math

import pytest

from analysis import ColumnMapping, InputError, saved
from halfwidth.keeping import Keeping
from halfwidth.ui.session import NOT_KEPT
from halfwidth.ui.store import IDLE_SECONDS, Store

FILE = [("run.csv", b"Time,Wait\n" + b"".join(b"%d,%d\n" % (n, n * 7 % 11) for n in range(10_000)))]
ROOM_FOR_TWO = 0.8  # MB
PICTURE = b"\x89PNG\r\n\x1a\n" + bytes(300_000)  # about the size of a study of FILE


class Server:
    def __init__(self, **terms):
        self.now, self.open = 0.0, set()
        self.store = Store(Keeping(**terms), self.open.__contains__, lambda: self.now)

    def arrive(self, name, files=FILE):
        self.open.add(name)
        tab = self.store.open(name)
        tab.session.add_files(files)
        return tab

    def wait(self, seconds, leaving=None):
        self.store.tidy()
        self.open.discard(leaving)
        self.now += seconds
        self.store.tidy()


def test_only_its_own_key_finds_a_study():
    server = Server()
    tab, other = server.arrive("a"), server.arrive("b")
    assert len(tab.key) >= 40
    assert server.store.resume(tab.key, "c", same_tab=True) is tab is not other
    assert server.store.resume(tab.key[:-1], "c", same_tab=True) is None


def test_a_duplicate_has_its_own_key_and_settings_and_costs_no_more_memory():
    server = Server(megabytes=ROOM_FOR_TWO)
    tab = server.arrive("a")
    tab.session.settings["key_measures"] = ["Wait"]
    twins = [server.store.resume(tab.key, "gone", same_tab=False) for _ in range(3)]
    twins[0].session.settings["key_measures"].clear()
    server.wait(1)
    assert tab.session.settings == twins[1].session.settings == {"key_measures": ["Wait"]}
    assert all(twin.session.has_files and twin.key != tab.key for twin in twins)


def test_of_two_that_come_back_as_the_same_tab_the_second_gets_a_copy():
    server = Server()
    tab = server.arrive("a")
    server.wait(1, leaving="a")
    turn = tab.turn
    first, second = (server.store.resume(tab.key, name, True, turn) for name in "bc")
    assert first is tab
    second.session.clear()
    assert tab.session.has_files
    assert server.store.resume(tab.key, "reloaded", True, tab.turn) is tab


def kept(tab):
    return {name: len(each.content) for name, each in tab.session.refusals.items() if each.content}


@pytest.mark.parametrize("leaving", [None, "a"])
def test_refused_files_are_kept_only_in_room_that_is_free(leaving):
    server = Server(megabytes=ROOM_FOR_TWO)
    owner = server.arrive("a")
    server.wait(10, leaving)
    other = server.arrive("b", [("large.png", PICTURE * 3), ("small.png", PICTURE)])
    assert kept(other) == {"small.png": len(PICTURE)}
    message = other.session.refusals["large.png"].message
    assert ("picture" in message, message.endswith(NOT_KEPT)) == (True, True)
    server.wait(10)
    assert owner.session.has_files


def test_refused_files_make_way_for_a_study_before_any_study_does():
    server = Server(megabytes=ROOM_FOR_TWO)
    absent, other = server.arrive("a"), server.arrive("b", [("a.png", PICTURE)])
    server.wait(10, leaving="a")
    assert kept(other)
    assert server.arrive("c").session.has_files
    assert (absent.session.has_files, kept(other)) == (True, {})


def test_only_a_tab_that_is_alone_keeps_refused_files_past_the_cap():
    server = Server(megabytes=0.1)
    first = server.arrive("a", [("a.png", PICTURE)])
    server.wait(10)
    assert kept(first)
    assert not kept(server.arrive("b", [("b.png", PICTURE + b"b")]))


def test_a_study_that_finds_no_room_is_not_kept_as_a_refused_file():
    server = Server(megabytes=ROOM_FOR_TWO / 2)
    study = saved.dump(server.arrive("a").session.workspace, {})
    other = server.arrive("b", [("study.halfwidth", study)])
    other.session.read_again(*FILE[0], ColumnMapping())
    assert "full" in other.session.refusals["run.csv"].message
    assert "run.csv" not in kept(other)


def test_a_failed_mapping_of_a_loaded_file_costs_nothing():
    server = Server(megabytes=0.65)
    first, second = map(server.arrive, "ab")
    server.wait(10, leaving="a")
    second.session.read_again(*FILE[0], ColumnMapping(time="Clock"))
    server.wait(10)
    assert (first.session.has_files, list(kept(second))) == (True, ["run.csv"])


def test_the_hour_runs_from_leaving_and_not_from_the_last_click():
    server = Server(minutes=60)
    tab = server.arrive("a")
    server.wait(10_000)
    server.wait(3599, leaving="a")
    assert tab.session.has_files
    server.wait(2)
    assert not tab.session.has_files
    assert "away for over an hour" in tab.session.problem


def test_the_longest_absent_goes_first():
    server = Server(megabytes=ROOM_FOR_TWO)
    early, late = server.arrive("early"), server.arrive("late")
    server.wait(10, leaving="late")
    server.wait(10**6, leaving="early")
    assert late.session.has_files
    assert server.arrive("new").session.has_files
    assert (early.session.has_files, late.session.has_files) == (True, False)
    assert "cap of 0.8 MB" in late.session.problem


def test_an_upload_is_refused_rather_than_clear_a_tab_in_use():
    server = Server(megabytes=ROOM_FOR_TWO)
    idle, busy, third = map(server.arrive, "abc")
    assert [tab.session.has_files for tab in (idle, busy, third)] == [True, True, False]
    assert "full" in third.session.problem
    server.wait(IDLE_SECONDS + 1)
    busy.session.touch()
    third.session.add_files(FILE)
    assert [tab.session.has_files for tab in (idle, busy, third)] == [False, True, True]


def test_a_study_that_is_alone_may_pass_the_cap():
    server = Server(megabytes=0.01)
    tab = server.arrive("a")
    server.wait(10, leaving="a")
    assert tab.session.has_files


def test_the_terms_follow_the_host_and_the_environment(monkeypatch):
    minutes = [
        Keeping.on(host).minutes for host in ("127.0.0.1", "::1", "localhost", "0.0.0.0", "")
    ]
    assert minutes == [math.inf] * 3 + [60] * 2
    monkeypatch.setenv("HALFWIDTH_KEEP_MINUTES", "5")
    assert Keeping.on("127.0.0.1").minutes == 5
    for bad in ("lots", "0", "nan"):
        monkeypatch.setenv("HALFWIDTH_MEMORY_MB", bad)
        with pytest.raises(InputError, match="HALFWIDTH_MEMORY_MB must be a number"):
            Keeping.on("127.0.0.1")


def test_undo_keeps_removed_files_only_in_room_that_is_free():
    server = Server(megabytes=ROOM_FOR_TWO)
    session = server.arrive("a").session
    for number in range(4):
        session.record()
        session.clear()
        session.add_files([(f"run{number}.csv", FILE[0][1])])
    session.record()
    assert len(session.history.parts | set(session.workspace.parts)) == 2
    session.undo()
    assert [part.name for part in session.workspace.parts] == ["run2.csv"]


def test_a_study_that_the_server_lets_go_is_not_held_by_undo():
    server = Server(minutes=1)
    session = server.arrive("a").session
    session.record()
    server.wait(120, leaving="a")
    session.record()
    assert (session.has_files, session.history.parts) == (False, set())
