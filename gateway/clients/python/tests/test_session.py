"""The package against other hosts, and its failures."""

import json
import os
import subprocess
from xml.etree import ElementTree

import pytest

from goldkey import drive
from goldkey.drive import Condition, Region, Style

pytest_plugins = ["pytester"]


def test_a_command_is_typed_to_and_its_status_read(goldkey):
    session = goldkey.connect('exec:printf "Name? "; read name; echo "Hello, $name"; exit 3')
    assert session.wait("Name? ").cursor == (1, 7)
    session.type("Ada\n")
    session.wait(Condition.pattern(r"^Hello, \w+$") | Condition.text("Error"))
    assert session.wait_end() == 3
    assert session.screen().lines[:2] == ("Name? Ada", "Hello, Ada")
    with pytest.raises(drive.Ended, match="exit status 3"):
        session.press("RETURN")


def test_columns_and_styles_allow_for_wide_characters(goldkey, tmp_path):
    session = goldkey.connect(r"exec:printf '端末 \033[1;31mred\033[m <&>'", terminal="xterm")
    screen = session.expect(Condition.attribute("bold", Region(1, 6, 1, 8)))
    assert screen.text_in(Region(1, 6, 1, 8)) == "red"
    assert (screen.style(1, 5), screen.style(1, 6)) == (Style(), Style(frozenset({"bold"}), 1))
    assert "端末 red" in screen
    session.wait_end()
    session.save_svg(tmp_path / "a.svg")
    assert (
        "".join(ElementTree.parse(tmp_path / "a.svg").getroot().itertext()).strip() == "端末red<&>"
    )


def test_a_timeout_has_the_screen_and_the_session_goes_on(goldkey):
    session = goldkey.connect("exec:echo here; cat")
    session.wait("here")
    with pytest.raises(drive.Timeout, match=r'(?s)"here" is on the screen.*1 \|here'):
        session.wait(~Condition.text("here"), timeout=0.05)
    with pytest.raises(drive.Invalid, match="is not a key"):
        session.press("RETRUN")
    session.press("CTRL-D")
    assert session.wait_end() == 0


@pytest.mark.parametrize(
    ("target", "options", "kind", "words"),
    [
        ("vax", {}, drive.Invalid, "a target is"),
        ("exec:true", {"terminal": "vt10"}, drive.Invalid, "did you mean vt100"),
        ("exec:true", {"rows": 999}, drive.Invalid, "--rows"),
        ("exec:true", {"password": "x"}, drive.Invalid, "only SSH"),
        ("serial:/no/such/port", {}, drive.ConnectError, "/no/such/port"),
    ],
)
def test_a_failure_to_connect_is_explained(target, options, kind, words):
    with pytest.raises(kind, match=words):
        drive.connect(target, **options)


def test_a_missing_binary_is_explained(monkeypatch, tmp_path):
    monkeypatch.setenv("GOLDKEY_BINARY", str(tmp_path / "goldkey"))
    with pytest.raises(drive.ConnectError, match="GOLDKEY_BINARY"):
        drive.connect("exec:true")


def test_ssh_checks_the_key_and_the_password(goldkey, tmp_path):
    def run(*arguments, **more):
        command = [os.environ["GOLDKEY_BINARY"], "--state", goldkey.state, *arguments]
        subprocess.run(command, check=True, capture_output=True, text=True, **more)

    run("new", tmp_path / "app")
    run("user", "add", "ann", input="open sesame\n")
    gateway = goldkey.serve(tmp_path / "app", login=True)
    target = gateway.ssh.replace("//", "//ann@")
    with pytest.raises(drive.HostKeyError, match="SHA256:"):
        goldkey.connect(target, state=tmp_path / "elsewhere")
    with pytest.raises(drive.SignInError, match="refused"):
        goldkey.connect(target, password="wrong")
    session = goldkey.connect(target, password="open sesame")
    session.type("Ada\tvt0220\t3\t1.5\n")
    session.wait_ready()
    assert json.loads(gateway.output)["records"]["ORDER"]["CUSTOMER"] == "Ada"


def test_a_gateway_that_cannot_start_says_why(goldkey, tmp_path):
    with pytest.raises(drive.ConnectError, match="nowhere"):
        goldkey.serve(tmp_path / "nowhere")


def test_a_failed_test_shows_the_screen_but_no_password(pytester, monkeypatch):
    monkeypatch.setenv("SECRET", "swordfish")
    pytester.makepyfile("""
        import os

        def test_it(goldkey):
            session = goldkey.connect("exec:read line; echo Goodbye")
            session.type_password(os.environ["SECRET"] + "\\n")
            session.wait_end()
            session.type_password(os.environ["SECRET"])
    """)
    result = pytester.runpytest_subprocess()
    result.assert_outcomes(failed=1)
    result.stdout.re_match_lines([r".*Goldkey screen 1", r".*1 \|\*{9} ", r".*2 \|Goodbye"])
    assert "swordfish" not in result.stdout.str()


def test_a_screen_stays_as_it_was_taken_whatever_it_shows(goldkey):
    session = goldkey.connect("exec:cat")
    awkward = '\\,"screen":{},"lines":[]'
    session.type(awkward)
    first = session.wait(awkward)
    session.type(" more")
    session.wait("more")
    with pytest.raises(drive.Timeout) as raised:
        session.wait(~Condition.text(awkward), timeout=0.05)
    assert raised.value.screen.lines[0] == awkward + " more"
    assert (first.lines[0], first.cursor) == (awkward, (1, len(awkward) + 1))
