"""The man pages and the shell completion, against each program's --help."""

import os
import pty
import re
import subprocess

import pytest
from consumer import run
from project import ROOT

COMMANDS = ["bmpsan", "bmpsan check", "bmpsan sanitize", "bmpsan inspect",
            "bmpsan explain", "bmpsan-server"]


def options(prefix, command):
    name, *rest = command.split()
    text = run(prefix / "bin" / name, *rest, "--help")
    found = set(re.findall(r"^ +(?:-\w, )?(--[\w-]+)", text, re.MULTILINE))
    assert "--help" in found
    return found


def test_every_program_is_tested_here(prefix):
    assert {path.name for path in (prefix / "bin").iterdir()} == {
        command.split()[0] for command in COMMANDS}


def described(page, pattern):
    text = page.read_text().replace("\\-", "-")
    terms = re.findall(r"^\.T[PQ]\n(.*)", text, re.MULTILINE)
    return set(re.findall(pattern, " ".join(terms)))


@pytest.mark.parametrize("name", [e for e in COMMANDS if " " not in e])
def test_the_man_page_describes_every_option_and_no_other(prefix, name):
    page = prefix / f"share/man/man1/{name}.1"
    assert described(page, r"--[\w-]+") == {
        option for command in COMMANDS if command.split()[0] == name
        for option in options(prefix, command)}


def test_the_icap_page_has_the_settings_of_the_manual(prefix):
    settings = re.findall(r"^\| `([a-z-]+)` \| `",
                          (ROOT / "docs/icap.md").read_text(), re.MULTILINE)
    assert described(prefix / "share/man/man5/bmpsan-icap.5",
                     r"bmpsan\.([\w-]+)") == set(settings) != set()


def test_the_man_pages_are_well_formed(prefix):
    run("mandoc", "-T", "lint", "-W", "warning",
        *prefix.glob("share/man/*/*"))


def bash(line, prefix, **how):
    script = """
        source /usr/share/bash-completion/bash_completion
        COMP_LINE=$1 COMP_POINT=${#1}
        read -ra COMP_WORDS <<<"$1"
        [[ $1 == *' ' ]] && COMP_WORDS+=('')
        COMP_CWORD=$((${#COMP_WORDS[@]} - 1))
        source "$2/share/bash-completion/completions/$COMP_WORDS"
        read -r _ _ function _ < <(complete -p "$COMP_WORDS")
        "$function" "$COMP_WORDS"
        printf '%s\\n' "${COMPREPLY[@]}"
    """
    return run("bash", "-c", script, "bash", line, prefix, **how).split()


def fish(line, prefix, **how):
    script = """
        set fish_complete_path $argv[2]/share/fish/vendor_completions.d
        complete -C $argv[1] | cut -f1
    """
    return run("fish", "-c", script, line, prefix, **how).split()


def zsh(line, prefix, cwd, **environment):
    """zsh completes only in its line editor, which needs a terminal."""
    (environment["HOME"] / ".zshrc").write_text("""
        fpath=($PREFIX_TO_TEST/share/zsh/site-functions $fpath)
        autoload compinit && compinit -u
        insert-all() { _main_complete; compstate[insert]=all }
        zle -C insert-all complete-word insert-all
        zle-line-init() {
          LBUFFER=$LINE_TO_TEST
          zle insert-all
          print -r -- $BUFFER >~/completed
          exit
        }
        zle -N zle-line-init
    """)
    ours, theirs = pty.openpty()
    with open(ours), open(theirs):
        subprocess.run(
            ["setsid", "--ctty", "--wait", "zsh", "-d", "-i"], cwd=cwd,
            stdin=theirs, stdout=theirs, stderr=theirs, timeout=300,
            env={**environment, "TERM": "vt100", "PREFIX_TO_TEST": prefix,
                 "LINE_TO_TEST": line})
    words = (environment["HOME"] / "completed").read_text().split()
    return words[line.count(" "):]


@pytest.fixture(params=[bash, fish, zsh], scope="module")
def complete(request, prefix, tmp_path_factory):
    """Gives what a shell offers at the end of a line."""
    home, cwd = tmp_path_factory.mktemp("home"), tmp_path_factory.mktemp("cwd")
    (cwd / "folder").mkdir()
    (cwd / "file.bmp").touch()
    return lambda line: {word.rstrip("=/") for word in request.param(
        line, prefix, cwd=cwd, HOME=home,
        PATH=f"{prefix}/bin:{os.environ['PATH']}")}


@pytest.mark.parametrize("command", COMMANDS)
def test_completes_every_option(complete, prefix, command):
    assert complete(command + " --") == options(prefix, command)


@pytest.mark.parametrize("line, expected", [
    ("bmpsan ", {"check", "sanitize", "inspect", "explain"}),
    ("bmpsan check --deny rle-run", {"rle-run-into-padding",
                                     "rle-run-overrun"}),
    ("bmpsan-server --allow trail", {"trailing-data"}),
    ("bmpsan-server --listen ", set()),
    ("bmpsan explain not-b", {"not-bmp"}),
    ("bmpsan check --strict f", {"file.bmp", "folder"}),
    ("bmpsan sanitize --out-dir f", {"folder"}),
    ("bmpsan check --member ", set()),
    ("bmpsan check --preset ", {"documents", "upload"}),
])
def test_completes_commands_and_values(complete, line, expected):
    assert complete(line) == expected
