"""Each link in the manual leads somewhere, and each command in it exists."""

import re

import pytest
from project import ROOT

PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")])


def links(page):
    """Gives the file and the anchor of each link within the project."""
    return [((page.parent / path).resolve() if path else page, anchor)
            for path, anchor in re.findall(
                r"\]\((?!https?:)([^#)]*)#?([^)]*)\)", page.read_text())]


def anchors(page):
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-")
            for heading in re.findall(r"(?m)^#+ (.*)", page.read_text())}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_somewhere(page):
    for target, anchor in links(page):
        assert target.exists()
        assert not anchor or anchor in anchors(target)


def test_the_readme_leads_to_every_page():
    readme = ROOT / "README.md"
    assert set(PAGES) - {readme} <= {target for target, _ in links(readme)}


def test_every_command_of_the_dev_script_that_is_named_exists():
    commands = ROOT / "tools/maintain/commands"
    for page in {*PAGES, ROOT / ".ci/run"} - {ROOT / "CHANGELOG.md"}:
        for name, second in re.findall(r"tools/dev ([a-z-]+) ?([a-z-]*)",
                                       page.read_text()):
            assert ((commands / f"{name}.sh").exists()
                    or (commands / name / f"{second}.sh").exists()), page
